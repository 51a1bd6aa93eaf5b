import { withinTimeLimit } from '../../adapters/database/client.js';
import { Prisma } from '../../adapters/database/generated/client.js';
import { allOf, inOrderOf } from '../../adapters/database/keyset.js';
import { type Page, type Paging, readPage } from '../access/paging.js';
import type { Visitor } from '../access/visitor.js';
import { loadPlans, type SeenPlan } from '../plans/read.js';
import type { AccountScope } from './accounts.js';
import { CHANNEL, facing, type Filter, inAmountRange, inPeriod, otherParty, withLabels } from './filters.js';
import { PLAN_NUMBER, TRANSFER_KIND } from './history.js';
import { AUTHORIZATION_STATUS, loadTransactions, type SeenTransaction } from './transactions.js';

export interface TransactionQuery extends Filter, Paging {
  authorizationStatuses?: string[];
  /** By the kind of plan. */
  statuses?: Partial<Record<SeenPlan['kind'], string[]>>;
  /** Only what has moved money, with `kinds` being those of transfers. */
  asTransfers?: boolean;
}

const TRANSACTION_KIND = Prisma.sql`CASE ${TRANSFER_KIND} WHEN 'chargeback' THEN 'chargeback' WHEN 'import' THEN 'import' ELSE 'payment' END`;

const scaleOf = (row: Prisma.Sql): Prisma.Sql =>
  Prisma.sql`SELECT scale FROM assets WHERE ledger_id = ${row}.ledger_id AND code = ${row}.asset_code`;

function ofTheLedger(
  visitor: Visitor,
  scope: AccountScope,
  other: AccountScope | undefined,
  query: TransactionQuery,
): Prisma.Sql {
  const { direction, kinds, channels, authorizationStatuses, asTransfers } = query;
  const ownLeg = allOf([
    Prisma.sql`e.transaction_id = t.id AND b.account_id IN (${scope}) AND e.type <> 'RELEASE'`,
    direction && Prisma.sql`(e.type = 'CREDIT') = ${direction === 'credit'}`,
    query.amountRange && Prisma.sql`NOT e.is_fee`,
    inAmountRange(Prisma.sql`e.amount`, scaleOf(Prisma.sql`t`), query),
    facing(other),
  ]);
  return Prisma.sql`SELECT t.id, t.created_at AS date, t.number FROM transactions t WHERE ${allOf([
    Prisma.sql`EXISTS (SELECT FROM entries e JOIN balances b ON b.id = e.balance_id WHERE ${ownLeg})`,
    asTransfers
      ? Prisma.sql`t.status = 'APPROVED'`
      : Prisma.sql`t.status <> 'NOTED' AND (t.status <> 'APPROVED' OR ${PLAN_NUMBER} IS NULL)`,
    inPeriod(Prisma.sql`t.created_at`, query),
    withLabels(visitor, Prisma.sql`t`, Prisma.sql`t.route`, query),
    kinds && Prisma.sql`${asTransfers ? TRANSFER_KIND : TRANSACTION_KIND} = ANY (${kinds})`,
    channels && Prisma.sql`${CHANNEL} = ANY (${channels})`,
    authorizationStatuses && Prisma.sql`${AUTHORIZATION_STATUS} = ANY (${authorizationStatuses})`,
  ])}`;
}

function ofPlans(
  visitor: Visitor,
  scope: AccountScope,
  other: AccountScope | undefined,
  query: TransactionQuery,
): Prisma.Sql {
  const { direction, kinds, channels, statuses = {} } = query;
  const side = (own: Prisma.Sql, opposite: Prisma.Sql): Prisma.Sql =>
    allOf([Prisma.sql`${own} IN (${scope})`, other && Prisma.sql`${opposite} IN (${other})`]);
  const [from, to] = [Prisma.sql`p.from_account_id`, Prisma.sql`p.to_account_id`];
  return Prisma.sql`SELECT p.id, p.created_at, p.number FROM payment_plans p JOIN accounts payer ON payer.id = ${from} WHERE ${allOf(
    [
      Prisma.sql`${!query.asTransfers && !query.authorizationStatuses}`,
      Prisma.sql`${direction !== 'credit'} AND ${side(from, to)} OR ${direction !== 'debit'} AND ${side(to, from)}`,
      inPeriod(Prisma.sql`p.created_at`, query),
      inAmountRange(Prisma.sql`p.amount`, scaleOf(Prisma.sql`payer`), query),
      withLabels(visitor, Prisma.sql`p`, Prisma.sql`p.type`, query),
      kinds && Prisma.sql`p.kind::text = ANY (${kinds})`,
      channels && Prisma.sql`p.channel = ANY (${channels})`,
      ...Object.entries<string[] | undefined>(statuses).map(
        ([kind, wanted]) => wanted && Prisma.sql`p.kind::text <> ${kind} OR p.status = ANY (${wanted})`,
      ),
    ],
  )}`;
}

/** What the accounts of `scope` have paid, been paid, planned or asked for, newest first. */
export async function listTransactions(
  visitor: Visitor,
  scope: AccountScope,
  query: TransactionQuery,
): Promise<Page<SeenTransaction | SeenPlan>> {
  const { db } = visitor.tenant;
  const other = await otherParty(visitor, query);
  const found = Prisma.sql`(${ofTheLedger(visitor, scope, other, query)} UNION ALL ${ofPlans(visitor, scope, other, query)}) found`;
  return readPage(visitor, query, {
    async read({ skip, take }) {
      const rows = await withinTimeLimit(
        db,
        (inside) =>
          inside.$queryRaw<
            { id: string }[]
          >`SELECT id FROM ${found} ORDER BY date DESC, number DESC OFFSET ${skip} LIMIT ${take}`,
      );
      const ids = rows.map(({ id }) => id);
      const loaded = [
        ...(await loadTransactions(visitor, scope, Prisma.sql`t.id = ANY (${ids}::uuid[])`)),
        ...(await loadPlans(visitor, { id: { in: ids } })),
      ];
      return inOrderOf(ids, loaded);
    },
    async count() {
      const [row] = await withinTimeLimit(
        db,
        (inside) => inside.$queryRaw<{ count: number }[]>`SELECT count(*)::integer FROM ${found}`,
      );
      return row?.count ?? 0;
    },
  });
}
