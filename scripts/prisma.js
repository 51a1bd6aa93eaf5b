// Runs the Prisma CLI (`generate`, `format`, `validate`) without its native schema engine, which it would
// download and never use. Naming any existing file as the engine skips the download.
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';

const cli = createRequire(import.meta.url).resolve('prisma/build/index.js');
const { status, stdout, stderr } = spawnSync(process.execPath, [cli, ...process.argv.slice(2)], {
  encoding: 'utf8',
  env: { ...process.env, CHECKPOINT_DISABLE: '1', PRISMA_SCHEMA_ENGINE_BINARY: process.execPath },
});
if (status !== 0) console.error(stdout, stderr);
process.exitCode = status ?? 1;
