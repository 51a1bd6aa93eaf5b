import { migrate } from '../../adapters/database/migrate.js';
import { OperatorError } from '../../domain/operator-error.js';
import { rotateKeyring } from '../../services/system/keyring.js';
import { claimDataFolder } from '../embedded/data-folder.js';
import { draftEncryptionKey, type NextKey, requireEncryptionKey } from '../local-files.js';
import { createProcessLog } from '../log.js';
import { connectDatabase } from '../serve/connect.js';
import { runOnce } from '../serve/lifecycle.js';
import { findOrStartPostgres } from '../serve/servers.js';
import type { Settings } from '../settings.js';
import { say } from '../terminal.js';

export async function rotateKey(settings: Settings, keepsDataKey: boolean): Promise<void> {
  const log = createProcessLog(settings);
  await runOnce('The rotation', log, async (lifecycle) => {
    await requireEncryptionKey(settings);
    if (!settings.DATABASE_URL || !settings.ENCRYPTION_KEY)
      lifecycle.onExit((await claimDataFolder(settings.TALLYSTICK_DATA_DIR)).release);
    // Read again under the claim, since a rotation that held it may just have replaced the file.
    const from = await requireEncryptionKey(settings);
    const next = await findNextKey(settings);
    const url = await findOrStartPostgres(settings, lifecycle);
    const { pool } = await connectDatabase({ settings, log, lifecycle }, url);
    await migrate(pool);

    lifecycle.step('Sealing the keyring with the new key');
    const result = await rotateKeyring(pool, { from, to: next.key, addsDataKey: !keepsDataKey });
    await next.adopt();
    say(
      result === 'repeat' ? 'The key was rotated already.' : 'The key is rotated.',
      settings.ENCRYPTION_KEY
        ? 'Set ENCRYPTION_KEY to the new key for every process, and unset NEW_ENCRYPTION_KEY.'
        : 'The new key is in the data folder.',
      'Take a backup now. Earlier backups open only with the key of their time.',
    );
  });
}

/** The new key is kept where the old one is. */
async function findNextKey(settings: Settings): Promise<NextKey> {
  const { ENCRYPTION_KEY: present, NEW_ENCRYPTION_KEY: key } = settings;
  if (!present && !key) return draftEncryptionKey(settings);
  if (!present)
    throw new OperatorError(
      'The key is in the data folder, where a new one is made. Unset NEW_ENCRYPTION_KEY.',
    );
  if (!key || key.equals(present)) {
    throw new OperatorError(
      'Set NEW_ENCRYPTION_KEY to another key than ENCRYPTION_KEY: try `openssl rand -base64 32`, and keep it.',
    );
  }
  return { key, adopt: () => Promise.resolve() };
}
