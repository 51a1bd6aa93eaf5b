import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdtemp, rename, rm, stat } from 'node:fs/promises';
import { dirname, join, resolve, sep } from 'node:path';
import { openPool } from '../../adapters/database/client.js';
import { findDueScripts } from '../../adapters/database/migrate.js';
import type { Logger } from '../../adapters/logging/logger.js';
import { VERSION } from '../../adapters/package.js';
import { OperatorError } from '../../domain/operator-error.js';
import { KEYRING_MIGRATION, readKeyring } from '../../services/system/keyring.js';
import { MANIFEST_FILE, pack, PLATFORM } from '../backup/archive.js';
import { claimDataFolder } from '../embedded/data-folder.js';
import { explainFileError, reasonFor } from '../embedded/failures.js';
import { startPostgres } from '../embedded/postgres.js';
import { syncFolder, writePrivateFile } from '../embedded/private-files.js';
import { stopLeftTemporal } from '../embedded/temporal.js';
import {
  API_KEY_FILE,
  ENCRYPTION_KEY_FILE,
  OPERATOR_KEY_FILE,
  requireEncryptionKey,
} from '../local-files.js';
import { createProcessLog } from '../log.js';
import { runOnce } from '../serve/lifecycle.js';
import type { Settings } from '../settings.js';
import { say, sayProgress } from '../terminal.js';

const SERVERS = ['postgres', 'temporal'];

/** The installation must be stopped: only then are PostgreSQL and Temporal at the same moment. */
export async function backup(settings: Settings, path: string): Promise<void> {
  const [folder, file] = [settings.TALLYSTICK_DATA_DIR, resolve(path)];
  refuseWhatCannotWork(settings, file);
  const log = createProcessLog(settings);

  await runOnce('The backup', log, async (lifecycle) => {
    lifecycle.onExit((await claimDataFolder(folder)).release);
    const key = await requireEncryptionKey(settings);
    lifecycle.step('Checking that the encryption key opens the database');
    await stopLeftTemporal(folder);
    await proveKey(folder, key, log);

    lifecycle.step('Packing');
    const extras = await mkdtemp(join(folder, 'backup-')).catch(explainFileError);
    const draft = `${file}.${randomUUID()}.draft`;
    lifecycle.onExit(() =>
      Promise.all([extras, draft].map((each) => rm(each, { recursive: true, force: true }))),
    );
    const about = { tallystick: VERSION, platform: PLATFORM, takenAt: new Date().toISOString() };
    const kept = [API_KEY_FILE, OPERATOR_KEY_FILE, 'files'].filter((name) => existsSync(join(folder, name)));
    try {
      await writePrivateFile(join(extras, MANIFEST_FILE), JSON.stringify(about));
      // The key may have come from the environment, and the backup is of no use without it.
      await writePrivateFile(join(extras, ENCRYPTION_KEY_FILE), `${key.toString('base64')}\n`);
      await pack(draft, { [extras]: [MANIFEST_FILE, ENCRYPTION_KEY_FILE], [folder]: [...SERVERS, ...kept] });
      await rename(draft, file);
      await syncFolder(dirname(file));
    } catch (error) {
      throw new OperatorError(`Cannot write ${file} (${reasonFor(error)}).`);
    }

    const megabytes = ((await stat(file)).size / 1e6).toFixed(1);
    say(
      `Wrote ${file} (${megabytes} MB). It holds the encryption key, so guard it as you do the data folder.`,
    );
    if (settings.S3_BUCKET ?? settings.STORAGE_DIR)
      say(`The files in ${settings.S3_BUCKET ? 'S3_BUCKET' : 'STORAGE_DIR'} are not in it. Copy those too.`);
  });
}

function refuseWhatCannotWork(settings: Settings, file: string): void {
  const folder = settings.TALLYSTICK_DATA_DIR;
  const outside = (['DATABASE_URL', 'TEMPORAL_ADDRESS'] as const).find((name) => settings[name]);
  if (outside)
    throw new OperatorError(
      `${outside} is set, and backup is for the embedded servers. Use that server's own tools.`,
    );
  if (!existsSync(join(folder, 'postgres', 'cluster')) || !existsSync(join(folder, 'temporal')))
    throw new OperatorError(`${folder} holds no embedded installation. Give --data-dir.`);
  if (existsSync(file)) throw new OperatorError(`${file} exists already. Choose another name.`);
  if (file.startsWith(folder + sep))
    throw new OperatorError(`${file} would be lost with the data folder. Choose a place outside it.`);
}

/** This also recovers a cluster that crashed, and leaves it cleanly shut down. */
async function proveKey(dataDir: string, key: Buffer, log: Logger): Promise<void> {
  const postgres = await startPostgres({ dataDir, report: sayProgress });
  const pool = openPool({ url: postgres.url }, log);
  try {
    // A backup is taken before an upgrade, so it must not migrate.
    if (!(await findDueScripts(pool)).includes(KEYRING_MIGRATION)) await readKeyring(pool, key);
  } finally {
    await pool.end();
    await postgres.stop();
  }
}
