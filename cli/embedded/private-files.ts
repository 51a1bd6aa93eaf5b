import { chmod, mkdir, open, rename } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';

export const OWNER_ONLY_FOLDER = 0o700;
export const OWNER_ONLY_FILE = 0o600;

/** The data folder may be open to others, so each server keeps its files in a closed one inside it. */
export async function makeServerFolder(dataDir: string, name: string): Promise<string> {
  const folder = resolve(dataDir, name);
  await mkdir(folder, { recursive: true, mode: OWNER_ONLY_FOLDER });
  await chmod(folder, OWNER_ONLY_FOLDER);
  return folder;
}

/** After a crash or a power cut, the file is either whole or as it was. */
export async function writePrivateFile(path: string, text: string): Promise<void> {
  const draft = await open(`${path}.draft`, 'w', OWNER_ONLY_FILE);
  try {
    await draft.writeFile(text);
    await draft.sync();
  } finally {
    await draft.close();
  }
  await rename(`${path}.draft`, path);
  await syncFolder(dirname(path));
}

/** Makes a rename or a removal in the folder survive a power cut. Given a file, it does so for its content. */
export async function syncFolder(path: string): Promise<void> {
  const folder = await open(path, 'r');
  try {
    await folder.sync();
  } finally {
    await folder.close();
  }
}
