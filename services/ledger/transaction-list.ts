import { withinTimeLimit } from '../../adapters/database/client.js';
import { Prisma, type TransactionStatus } from '../../adapters/database/generated/client.js';
import { allOf } from '../../adapters/database/keyset.js';
import { routeIdOf } from '../../domain/ledger/routes.js';
import type { Tenant } from '../tenants/tenant.js';
import { type CursorPage, type CursorQuery, readCursorPage, type Slice } from './cursor.js';
import type { ListFilter } from './page.js';
import { type TransactionRecord, transactionsById } from './transactions.js';

export interface TransactionFilter extends ListFilter {
  accountId?: string;
  accountAlias?: string;
  /** Its `route`, or its `routeId`. */
  route?: string;
  status?: TransactionStatus;
  assetCode?: string;
  /** In major units. Both ends count. */
  minAmount?: string;
  maxAmount?: string;
  parentTransactionId?: string;
}

const MAX_LEGS_A_PAGE = 20_000;

const { sql, raw } = Prisma;

/** In order of `createdAt`, which a caller may have backdated. A page of huge transactions is cut short. */
export async function listTransactions(
  tenant: Tenant,
  ledgerId: string,
  query: CursorQuery & TransactionFilter,
): Promise<CursorPage<TransactionRecord>> {
  const where = await conditionsOf(tenant, ledgerId, query);
  const readPage = (limit: number): Promise<CursorPage<{ id: string; legs: number }>> =>
    readCursorPage({ ...query, limit }, (slice) =>
      withinTimeLimit(tenant.db, (db) => db.$queryRaw(sliceOf(where, slice))),
    );

  let page = await readPage(query.limit);
  const fitting = Math.max(
    1,
    Math.floor(MAX_LEGS_A_PAGE / Math.max(1, ...page.rows.map(({ legs }) => legs))),
  );
  if (fitting < page.rows.length) page = await readPage(fitting);

  const records = await transactionsById(
    tenant,
    page.rows.map(({ id }) => id),
  );
  return { ...page, rows: page.rows.flatMap(({ id }) => records.get(id) ?? []) };
}

export async function countTransactions(
  tenant: Tenant,
  ledgerId: string,
  filter: TransactionFilter,
): Promise<number> {
  const where = await conditionsOf(tenant, ledgerId, filter);
  const [row] = await withinTimeLimit(
    tenant.db,
    (db) => db.$queryRaw<{ count: bigint }[]>`SELECT count(*) FROM transactions t WHERE ${where}`,
  );
  return Number(row?.count);
}

/** A condition on the transaction `t`. */
export function hasRoute(route: string): Prisma.Sql {
  const id = routeIdOf({ route });
  return id === undefined ? sql`t.route = ${route}` : sql`(t.route = ${route} OR t.route_id = ${id}::uuid)`;
}

function sliceOf(where: Prisma.Sql, { id, orderBy, take }: Slice): Prisma.Sql {
  const place =
    id && sql`(SELECT created_at, id FROM transactions WHERE id = ${'gt' in id ? id.gt : id.lt}::uuid)`;
  const beyond = place
    ? sql`(t.created_at, t.id) ${raw(orderBy.id === 'asc' ? '>' : '<')} ${place}`
    : sql`true`;
  return sql`
    SELECT t.id, cardinality(t.sources) + cardinality(t.destinations) AS legs FROM transactions t
    WHERE ${where} AND ${beyond} ORDER BY t.created_at ${raw(orderBy.id)}, t.id ${raw(orderBy.id)} LIMIT ${take}`;
}

async function conditionsOf(
  tenant: Tenant,
  ledgerId: string,
  filter: TransactionFilter,
): Promise<Prisma.Sql> {
  const { createdBetween, metadata, route, status, assetCode, minAmount, maxAmount, parentTransactionId } =
    filter;
  const unit = sql`(SELECT 10::numeric ^ scale FROM assets WHERE ledger_id = t.ledger_id AND code = t.asset_code)`;
  const conditions = [
    sql`t.ledger_id = ${ledgerId}::uuid`,
    createdBetween && sql`t.created_at BETWEEN ${createdBetween.from} AND ${createdBetween.to}`,
    metadata && sql`t.metadata ->> ${metadata.key} = ${metadata.value}`,
    route && hasRoute(route),
    status && sql`t.status = ${status}::transaction_status`,
    status && status !== 'APPROVED' && sql`t.status <> 'APPROVED'`,
    assetCode && sql`t.asset_code = ${assetCode}`,
    minAmount && sql`t.amount >= ${minAmount}::numeric * ${unit}`,
    maxAmount && sql`t.amount <= ${maxAmount}::numeric * ${unit}`,
    parentTransactionId && sql`t.parent_transaction_id = ${parentTransactionId}::uuid`,
    await touchesAccount(tenant, ledgerId, filter),
  ];
  return allOf(conditions);
}

/** The destination of a hold has no entry until the commit, so holds are searched by their legs. */
async function touchesAccount(
  { db }: Tenant,
  ledgerId: string,
  { accountId: id, accountAlias: alias }: TransactionFilter,
): Promise<Prisma.Sql | undefined> {
  if (id === undefined && alias === undefined) return undefined;
  const account = { ledgerId, id, alias, deletedAt: alias === undefined ? undefined : null };
  const ids = (await db.balance.findMany({ where: { account }, select: { id: true } })).map(
    (balance) => balance.id,
  );
  const heldLegs = ids.map((balanceId) => JSON.stringify([{ balance_id: balanceId }]));
  return sql`t.id IN (
    SELECT transaction_id FROM entries WHERE balance_id = ANY (${ids}::uuid[])
    UNION ALL SELECT id FROM transactions WHERE held_legs IS NOT NULL AND held_legs @> ANY (${heldLegs}::text[]::jsonb[])
  )`;
}
