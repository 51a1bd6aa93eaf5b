import type pg from 'pg';
import { inTransaction } from '../../adapters/database/client.js';
import type { EntryType } from '../../adapters/database/generated/client.js';
import { firstIdAt } from '../../adapters/database/ids.js';
import { fieldError } from '../../domain/errors.js';
import type { MinorUnits } from '../../domain/money/amount.js';
import type { Tenant } from '../tenants/tenant.js';

export interface BalanceState {
  available: MinorUnits;
  onHold: MinorUnits;
  /** The number of entries that make it up. */
  version: number;
}

/** Whether a backdated transaction counts from its date, or only from when it was recorded. */
export type TimeBasis = 'effective' | 'recorded';

export interface Movement {
  date: Date;
  number: string;
  transactionId: string;
  type: EntryType;
  isFee: boolean;
  description: string | null;
  route: string | null;
  /** The first few on the other side. */
  otherParties: string[];
  availableChange: MinorUnits;
  onHoldChange: MinorUnits;
}

const MAX_STATEMENT_LINES = 50_000;

/** The balance after everything up to and including `moment`. */
export async function balanceAt(
  database: pg.Pool | pg.PoolClient,
  balanceId: string,
  moment: Date,
  basis: TimeBasis,
): Promise<BalanceState> {
  const { rows } = await database.query<BalanceState>(
    `SELECT coalesce(sum(available), 0) AS available, coalesce(sum(on_hold), 0) AS "onHold",
       coalesce(sum(version), 0)::integer AS version
     FROM (
       (SELECT available_after, on_hold_after, version_after FROM entries
        WHERE balance_id = $1 AND id < $2 AND version_after IS NOT NULL ORDER BY id DESC LIMIT 1)
       UNION ALL
       SELECT available_change, on_hold_change, 1 FROM entries
       WHERE $4 AND balance_id = $1 AND backdated_to <= $3 AND created_at > $3 AND version_after IS NOT NULL
     ) parts (available, on_hold, version)`,
    [balanceId, firstIdAt(moment.getTime() + 1), moment, basis === 'effective'],
  );
  return rows[0] ?? { available: '0', onHold: '0', version: 0 };
}

/** What a balance held before `from`, and what moved it from then until `to`, by date. Both ends count. */
export function readMovements(
  { pool }: Tenant,
  balanceId: string,
  { from, to }: { from: Date; to: Date },
): Promise<{ opening: BalanceState; movements: Movement[] }> {
  const read = async (client: pg.PoolClient): Promise<{ opening: BalanceState; movements: Movement[] }> => {
    const { rows: movements } = await client.query<Movement>(
      `SELECT coalesce(e.backdated_to, e.created_at) AS date, t.number, t.id AS "transactionId", e.type,
         e.is_fee AS "isFee", coalesce(n.description, e.description, t.description) AS description, t.route,
         (CASE e.type WHEN 'CREDIT' THEN t.sources ELSE t.destinations END)[1:5] AS "otherParties",
         e.available_change AS "availableChange", e.on_hold_change AS "onHoldChange"
       FROM (
         SELECT * FROM entries
         WHERE balance_id = $1 AND version_after IS NOT NULL
           AND (backdated_to IS NULL AND id >= $2 AND id < $3 OR backdated_to BETWEEN $4 AND $5)
         LIMIT ${MAX_STATEMENT_LINES + 1}
       ) e
       JOIN transactions t ON t.id = e.transaction_id LEFT JOIN entry_notes n ON n.entry_id = e.id
       ORDER BY date, e.id`,
      [balanceId, firstIdAt(from.getTime()), firstIdAt(to.getTime() + 1), from, to],
    );
    if (movements.length > MAX_STATEMENT_LINES) {
      const problem = `and end_date must take in at most ${MAX_STATEMENT_LINES} lines`;
      throw fieldError('STATEMENT_TOO_LONG', 'start_date', problem);
    }
    return {
      movements,
      opening: await balanceAt(client, balanceId, new Date(from.getTime() - 1), 'effective'),
    };
  };
  return inTransaction(pool, read, 'ISOLATION LEVEL REPEATABLE READ READ ONLY');
}
