// Applies the migrations to a new database, and fails with the missing SQL if it differs from prisma/schema.
// That SQL is also the first draft of a new migration.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { migrate } from '../dist/adapters/database/migrate.js';
import { startPostgres } from '../dist/cli/embedded/postgres.js';
import { ROOT } from './checkout.js';

const dataDir = mkdtempSync(join(tmpdir(), 'tallystick-'));
const postgres = await startPostgres({ dataDir, report: () => {} });
try {
  const pool = new pg.Pool({ connectionString: postgres.url });
  await migrate(pool).finally(() => pool.end());

  const { status } = spawnSync(
    process.execPath,
    ['scripts/prisma-diff.js', 'db', 'prisma/schema', '--check'],
    {
      cwd: ROOT,
      stdio: 'inherit',
      env: { ...process.env, DATABASE_URL: postgres.url, IGNORE_TABLES: 'public.schema_migrations' },
    },
  );
  console.log(
    status === 0 ? 'The migrations match prisma/schema.' : 'The migrations do not match prisma/schema.',
  );
  process.exitCode = status ?? 1;
} finally {
  await postgres.stop();
  rmSync(dataDir, { recursive: true, force: true });
}
