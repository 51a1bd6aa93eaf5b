import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, rename, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import pMap from 'p-map';
import type { z } from 'zod';
import { parseJson } from '../../adapters/http/exact-json.js';
import { OperatorError } from '../../domain/operator-error.js';
import { manifest, MANIFEST_FILE, PLATFORM, unpack } from '../backup/archive.js';
import { claimDataFolder } from '../embedded/data-folder.js';
import { explainFileError, reasonFor } from '../embedded/failures.js';
import { OWNER_ONLY_FOLDER, syncFolder } from '../embedded/private-files.js';
import { ENCRYPTION_KEY_FILE } from '../local-files.js';
import { createProcessLog } from '../log.js';
import { runOnce } from '../serve/lifecycle.js';
import type { Settings } from '../settings.js';
import { say } from '../terminal.js';

const DRAFT = 'restoring';

/** What may be in a folder that counts as empty. The last is on every new disk. */
const HARMLESS = ['claim', DRAFT, 'lost+found'];

/** Never replaces anything: the folder that is there may be newer than the backup. */
export async function restore(settings: Settings, path: string): Promise<void> {
  const [folder, file] = [settings.TALLYSTICK_DATA_DIR, resolve(path)];
  if (!existsSync(file)) throw new OperatorError(`There is no file ${file}.`);

  await runOnce('The restore', createProcessLog(settings), async (lifecycle) => {
    lifecycle.onExit((await claimDataFolder(folder)).release);
    if ((await readdir(folder)).some((name) => !HARMLESS.includes(name)))
      throw new OperatorError(`${folder} is not empty. Move it away, or choose another --data-dir.`);

    lifecycle.step('Unpacking');
    const draft = join(folder, DRAFT);
    const discard = (): Promise<void> => rm(draft, { recursive: true, force: true });
    lifecycle.onExit(discard);
    await discard();
    await mkdir(draft, OWNER_ONLY_FOLDER).catch(explainFileError);
    await unpack(file, draft).catch((error: unknown) => {
      throw new OperatorError(`Cannot unpack ${file} (${reasonFor(error)}). Nothing was restored.`);
    });
    const { takenAt, tallystick } = await readManifest(draft, file);
    await moveInto(folder, draft).catch(explainFileError);

    say(
      `Restored ${folder} as it was at ${takenAt}, under Tallystick ${tallystick}.`,
      'Its encryption key is in the folder, so ENCRYPTION_KEY need not be set. Start it, and run: tallystick verify',
    );
  });
}

async function readManifest(draft: string, file: string): Promise<z.output<typeof manifest>> {
  const { data } = manifest.safeParse(
    parseJson(await readFile(join(draft, MANIFEST_FILE), 'utf8').catch(() => '')),
  );
  if (!data || ![ENCRYPTION_KEY_FILE, 'postgres', 'temporal'].every((name) => existsSync(join(draft, name))))
    throw new OperatorError(`${file} is not a backup of Tallystick.`);
  if (data.platform !== PLATFORM)
    throw new OperatorError(
      `${file} is from ${data.platform}, and its database does not open on ${PLATFORM}.`,
    );
  return data;
}

/** The database comes first and its key last, so that a folder that is half moved does not start. */
async function moveInto(folder: string, draft: string): Promise<void> {
  const written = await readdir(draft, { recursive: true });
  await pMap(written, (name) => syncFolder(join(draft, name)), { concurrency: 16 });
  const names = new Set(['postgres', ...(await readdir(draft))]);
  for (const name of [MANIFEST_FILE, ENCRYPTION_KEY_FILE]) names.delete(name);
  for (const name of [...names, ENCRYPTION_KEY_FILE]) await rename(join(draft, name), join(folder, name));
  await syncFolder(folder);
}
