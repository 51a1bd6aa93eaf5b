import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { syncFolder, writePrivateFile } from './private-files.js';

// The server creates its tables only when the file is missing, so a first start that is cut short would
// leave a file that it can never use. A marker stands beside the file until the server has worked once.

export async function discardUnfinishedDatabase(file: string): Promise<void> {
  if (existsSync(file) && !existsSync(markerFor(file))) return;
  await writePrivateFile(markerFor(file), '');
  for (const suffix of ['', '-wal', '-shm', '-journal']) await rm(file + suffix, { force: true });
}

export async function markDatabaseFinished(file: string): Promise<void> {
  await rm(markerFor(file), { force: true });
  await syncFolder(dirname(file));
}

function markerFor(file: string): string {
  return `${file}.unfinished`;
}
