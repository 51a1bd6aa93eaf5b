import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import type { DatabaseAddress } from '../../domain/tenants/config.js';
import type { Logger } from '../logging/logger.js';
import type { ConnectionBudget } from './budget.js';
import { explainTimeout } from './errors.js';
import { type Prisma, PrismaClient } from './generated/client.js';

/** Prisma, inside a transaction or out of one. */
export type Db = Prisma.TransactionClient;

export interface Database {
  db: PrismaClient;
  /** The pool under `db`, for prepared statements on the payment path and for SQL that Prisma cannot express. */
  pool: pg.Pool;
  close: () => Promise<void>;
}

const CONNECTION_WAIT_MS = 5000;

// A process that freezes or is cut off would otherwise keep its locks, and with them the audit chain or a page of the
// outbox, from all the others. An operator's own value stands.
const END_ABANDONED_TRANSACTIONS = `
  SELECT set_config('idle_in_transaction_session_timeout', '2min', false)
  WHERE current_setting('idle_in_transaction_session_timeout') = '0'`;

export function openPool(
  { url, schema, maxConnections }: DatabaseAddress,
  log: Logger,
  budget?: ConnectionBudget,
): pg.Pool {
  const searchPath = schema === undefined ? '' : `SET search_path = ${pg.escapeIdentifier(schema)}`;
  const pool = new pg.Pool({
    connectionString: url,
    max: maxConnections,
    Client: budget?.Client,
    connectionTimeoutMillis: CONNECTION_WAIT_MS,
    // A connection's prepared statements and plans are worth keeping through a quiet spell.
    idleTimeoutMillis: 5 * 60_000,
    keepAlive: true,
    // Prisma reads and writes times as if the session were in UTC.
    // eslint-disable-next-line @typescript-eslint/no-misused-promises -- the pool awaits it, whatever its types say
    onConnect: (client) => client.query(`SET timezone = 'UTC'; ${END_ABANDONED_TRANSACTIONS}; ${searchPath}`),
  });
  pool.on('error', ({ message: reason }) => {
    // `end` returns before its connections have closed, and the server may be stopped in between.
    if (!pool.ending) log.warn('Lost an idle database connection', { reason });
  });
  // A connection that breaks while it is lent out fails its next query. Unheard, it would end the process.
  pool.on('connect', (client) => client.on('error', () => undefined));
  budget?.watch(pool);
  return pool;
}

export function openDatabase(address: DatabaseAddress, log: Logger, budget?: ConnectionBudget): Database {
  const pool = openPool(address, log, budget);
  const db = new PrismaClient({
    adapter: new PrismaPg(pool, { schema: address.schema }),
    transactionOptions: { maxWait: CONNECTION_WAIT_MS, timeout: 10_000 },
  });
  const close = async (): Promise<void> => {
    await db.$disconnect();
    await pool.end();
  };
  return { db, pool, close };
}

/** For a search that a caller has shaped. It ends when the caller's wait does, and so frees its connection. */
export function withinTimeLimit<Result>(
  db: PrismaClient,
  read: (db: Db) => Promise<Result>,
): Promise<Result> {
  return db
    .$transaction(async (inside) => {
      await inside.$executeRaw`SET LOCAL statement_timeout = '8s'`;
      return read(inside);
    })
    .catch(explainTimeout('statement', 'The search took more than 8 seconds. Narrow it, or try again soon.'));
}

/** Commits if `work` returns and rolls back if it throws. `mode` is what may follow BEGIN. */
export async function inTransaction<Result>(
  pool: pg.Pool,
  work: (client: pg.PoolClient) => Promise<Result>,
  mode: '' | 'ISOLATION LEVEL REPEATABLE READ READ ONLY' = '',
): Promise<Result> {
  const client = await pool.connect();
  try {
    await client.query(`BEGIN ${mode}`);
    const result = await work(client);
    await client.query('COMMIT');
    client.release();
    return result;
  } catch (error) {
    // Closing the connection rolls back, and unlike ROLLBACK it cannot fail and hide the first error.
    client.release(true);
    throw error;
  }
}

/**
 * For a page of rows that may have been inserted a moment ago. The planner has not counted them yet, and would read
 * and sort them all for every page.
 */
export function inIndexOrder<Row extends pg.QueryResultRow>(
  pool: pg.Pool,
  text: string,
  values: unknown[],
): Promise<pg.QueryResult<Row>> {
  return inTransaction(pool, async (client) => {
    await client.query(
      'SET LOCAL enable_sort = off; SET LOCAL enable_bitmapscan = off; SET LOCAL enable_seqscan = off; SET LOCAL jit = off',
    );
    return client.query<Row>(text, values);
  });
}
