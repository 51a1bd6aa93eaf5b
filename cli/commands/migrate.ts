import { migrate as applyMigrations } from '../../adapters/database/migrate.js';
import { claimDataFolder } from '../embedded/data-folder.js';
import { createProcessLog } from '../log.js';
import { connectDatabase } from '../serve/connect.js';
import { runOnce } from '../serve/lifecycle.js';
import { findOrStartPostgres } from '../serve/servers.js';
import type { Settings } from '../settings.js';
import { say, sayProgress } from '../terminal.js';

export async function migrate(settings: Settings): Promise<void> {
  const log = createProcessLog(settings);
  await runOnce('The migration', log, async (lifecycle) => {
    if (!settings.DATABASE_URL)
      lifecycle.onExit((await claimDataFolder(settings.TALLYSTICK_DATA_DIR)).release);
    const url = await findOrStartPostgres(settings, lifecycle);
    const { pool } = await connectDatabase({ settings, log, lifecycle }, url);

    for (const name of await applyMigrations(pool)) sayProgress(`Applied ${name}`);
    say('The database is up to date.');
  });
}
