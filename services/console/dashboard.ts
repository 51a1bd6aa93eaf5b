import { DateTime } from 'luxon';
import { firstIdAt } from '../../adapters/database/ids.js';
import { fieldError } from '../../domain/errors.js';
import { getLedger, type LedgerRef } from '../ledger/ledgers.js';
import type { Tenant } from '../tenants/tenant.js';

/** Of transactions, and of audit events. Beyond it the oldest days are left out. */
const MAX_ROWS_COUNTED = 200_000;

export interface DayFigures {
  date: string;
  posted: number;
  held: number;
  cancelled: number;
  declined: number;
  /** In minor units. */
  volume: string;
  fees: string;
}

export interface Figures {
  /** Absent only if the ledger has no asset. */
  asset?: { code: string; scale: number };
  days: DayFigures[];
  isPartial: boolean;
}

export interface FigureQuery {
  /** Without it, the ledger's first. */
  asset?: string;
  days: number;
  timeZone: string;
}

export interface WaitingReviews {
  open: number;
  escalated: number;
  underAnHour: number;
  underADay: number;
  older: number;
  oldestAt: Date | null;
}

/** Every row that was read is in `rows`, whatever its asset. One past the bound is read, to tell whether any is left out. */
type Counted = Partial<DayFigures> & { date: string; rows: number };

export async function readFigures(tenant: Tenant, ledger: LedgerRef, query: FigureQuery): Promise<Figures> {
  await getLedger(tenant.db, ledger);
  const asset = await tenant.db.asset.findFirst({
    where: { ledgerId: ledger.ledgerId, code: query.asset, deletedAt: null },
    orderBy: { id: 'asc' },
  });
  if (!asset && query.asset !== undefined)
    throw fieldError('INVALID_QUERY_PARAMETER', 'asset', "is not one of the ledger's assets");

  const { days, timeZone } = query;
  const first = DateTime.now()
    .setZone(timeZone)
    .startOf('day')
    .minus({ days: days - 1 });
  const dates = Array.from({ length: days }, (_, day) => first.plus({ days: day }));
  // Days are told apart by their first moments, since PostgreSQL may not know a zone by the browser's name for it.
  const starts = dates.map((date) => date.startOf('day').toJSDate());
  const names = dates.map((date) => date.toFormat('yyyy-MM-dd'));
  const common = [ledger.ledgerId, asset?.code ?? '', starts, names, MAX_ROWS_COUNTED];

  const { rows: ofTransactions } = await tenant.pool.query<Counted>(
    `SELECT ($4::text[])[width_bucket(created_at, $3::timestamptz[])] AS date, count(*)::int AS rows,
       count(*) FILTER (WHERE counts AND status = 'APPROVED')::int AS posted,
       count(*) FILTER (WHERE counts AND status = 'PENDING')::int AS held,
       count(*) FILTER (WHERE counts AND status = 'CANCELED')::int AS cancelled,
       coalesce(sum(amount) FILTER (WHERE counts AND status = 'APPROVED'), 0)::text AS volume,
       coalesce(sum(fee_amount) FILTER (WHERE counts AND status = 'APPROVED'), 0)::text AS fees
     FROM (
       SELECT created_at, status, amount, fee_amount, asset_code = $2 AND parent_transaction_id IS NULL
         AND row_number() OVER (ORDER BY created_at DESC) <= $5 AS counts
       FROM transactions WHERE ledger_id = $1 AND created_at >= $6 ORDER BY created_at DESC LIMIT $5 + 1
     ) t GROUP BY 1 ORDER BY 1`,
    [...common, starts[0]],
  );
  const { rows: ofEvents } = await tenant.pool.query<Counted>(
    `SELECT ($4::text[])[width_bucket(created_at, $3::timestamptz[])] AS date, count(*)::int AS rows,
       count(*) FILTER (WHERE counts)::int AS declined
     FROM (
       SELECT created_at, event_type = 'PAYMENT_DECLINED' AND action IN ('POST', 'HOLD')
         AND context ->> 'ledgerId' = $1 AND context ->> 'asset' = $2
         AND row_number() OVER (ORDER BY id DESC) <= $5 AS counts
       FROM audit_events WHERE id >= $6 ORDER BY id DESC LIMIT $5 + 1
     ) e GROUP BY 1 ORDER BY 1`,
    [...common, firstIdAt(first.toMillis())],
  );

  const cutDays = [ofTransactions, ofEvents].flatMap(dayCutShort);
  return {
    asset: asset ?? undefined,
    isPartial: cutDays.length > 0,
    days: names
      .filter((date) => cutDays.every((cut) => date >= cut))
      .map((date) => {
        const on = (counted: Counted[]): Partial<DayFigures> =>
          counted.find((each) => each.date === date) ?? {};
        const { posted = 0, held = 0, cancelled = 0, volume = '0', fees = '0' } = on(ofTransactions);
        return { date, posted, held, cancelled, declined: on(ofEvents).declined ?? 0, volume, fees };
      }),
  };
}

function dayCutShort(counted: Counted[]): string[] {
  const rows = counted.reduce((total, day) => total + day.rows, 0);
  return rows <= MAX_ROWS_COUNTED ? [] : counted.slice(0, 1).map(({ date }) => date);
}

/** The whole tenant's, since a case may be of an outside payment, which has no ledger. */
export async function readWaitingReviews({ pool }: Tenant): Promise<WaitingReviews | undefined> {
  const { rows } = await pool.query<WaitingReviews>(
    `SELECT count(*)::int AS open, count(*) FILTER (WHERE is_escalated)::int AS escalated,
       count(*) FILTER (WHERE age < '1 hour')::int AS "underAnHour",
       count(*) FILTER (WHERE age >= '1 hour' AND age < '1 day')::int AS "underADay",
       count(*) FILTER (WHERE age >= '1 day')::int AS older, min(created_at) AS "oldestAt"
     FROM (
       SELECT is_escalated, created_at, now() - created_at AS age FROM reviews WHERE status = 'open' ORDER BY id LIMIT $1
     ) r`,
    [MAX_ROWS_COUNTED],
  );
  return rows[0];
}
