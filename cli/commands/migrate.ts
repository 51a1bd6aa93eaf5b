import { migrate as applyMigrations } from '../../adapters/database/migrate.js';
import { OperatorError } from '../../domain/operator-error.js';
import { claimDataFolder } from '../embedded/data-folder.js';
import { connectDatabase } from '../serve/connect.js';
import { createProcessLog } from '../serve/installation.js';
import { runUntilStopped } from '../serve/lifecycle.js';
import { findOrStartPostgres } from '../serve/servers.js';
import type { Settings } from '../settings.js';
import { say, sayProgress } from '../terminal.js';

export async function migrate(settings: Settings): Promise<void> {
  const log = createProcessLog(settings);
  const ending = await runUntilStopped(log, async (lifecycle) => {
    if (!settings.DATABASE_URL)
      lifecycle.onExit((await claimDataFolder(settings.TALLYSTICK_DATA_DIR)).release);
    const url = await findOrStartPostgres(settings, lifecycle);
    const { pool } = await connectDatabase({ settings, log, lifecycle }, url);

    for (const name of await applyMigrations(pool)) sayProgress(`Applied ${name}`);
    say('The database is up to date.');
    return 'done';
  });
  if (ending === 'interrupted') throw new OperatorError('The migration was interrupted. Run it again.');
}
