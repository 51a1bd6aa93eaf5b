import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';

// The package finds itself by name, which works from the sources and from dist/ alike.
const manifestPath = createRequire(import.meta.url).resolve('tallystick/package.json');

export const PACKAGE_ROOT: string = dirname(manifestPath);

export const VERSION: string = (JSON.parse(readFileSync(manifestPath, 'utf8')) as { version: string })
  .version;
