// Generates the Prisma client, compiles the sources into dist/, bundles the workflows, and builds the pages.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { BUILD, INSTALL, ROOT, run } from './checkout.js';

// npm runs `prepare` straight after an install, so `npm start` need not install again.
if (process.env.npm_lifecycle_event === 'prepare') INSTALL.write();

console.log('- Building');
rmSync(join(ROOT, 'dist'), { recursive: true, force: true });
run(process.execPath, ['scripts/prisma.js', 'generate']);
run(process.execPath, ['node_modules/@typescript/native/bin/tsc']);

const { writeWorkflowBundle } = await import('../dist/workers/bundle.js');
await writeWorkflowBundle();
run(process.execPath, ['scripts/build-pages.js']);
BUILD.write();
