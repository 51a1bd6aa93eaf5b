#!/usr/bin/env node
import { existsSync } from 'node:fs';

const entry = new URL('../dist/cli/main.js', import.meta.url);
if (!existsSync(entry)) {
  console.error('tallystick: This checkout is not built. Run: npm install');
  process.exit(1);
}

const { main } = await import(entry.href);
// Everything has been stopped by now, but a library may have left a timer behind.
process.exit(await main(process.argv));
