import { withinTimeLimit } from '../../adapters/database/client.js';
import type { EntryType, Prisma } from '../../adapters/database/generated/client.js';
import { firstIdAt } from '../../adapters/database/ids.js';
import type { Actor } from '../../domain/audit/actor.js';
import { changeEntity, orNotFound } from '../entities.js';
import type { Tenant } from '../tenants/tenant.js';
import { metadataAfter } from './columns.js';
import { type CursorPage, type CursorQuery, readCursorPage } from './cursor.js';
import type { InLedger } from './ledgers.js';
import { routeIdsWithCode } from './operation-routes.js';
import { metadataMatches } from './page.js';
import { type EntryRecord, type Notes, type TransactionRecord, transactionsById } from './transactions.js';

/** An entry, as Midaz shows it. The transaction comes without its other entries. */
export interface Operation {
  entry: EntryRecord;
  transaction: TransactionRecord;
}

export interface OperationFilter {
  types?: EntryType[];
  routeId?: string;
  routeCode?: string;
}

/** In the order in which they were recorded. */
export async function listOperations(
  tenant: Tenant,
  account: InLedger,
  query: CursorQuery & OperationFilter,
): Promise<CursorPage<Operation>> {
  const { db } = tenant;
  const { types, routeId, routeCode, createdBetween, metadata } = query;
  const balances = await db.balance.findMany({ where: { accountId: account.id }, select: { id: true } });
  const dates = createdBetween && { gte: createdBetween.from, lte: createdBetween.to };
  const matches = metadata && { OR: metadataMatches(metadata) };
  const AND: Prisma.EntryWhereInput[] = [
    { balanceId: { in: balances.map(({ id }) => id) }, type: types && { in: types }, routeId },
    routeCode === undefined
      ? {}
      : { routeId: { in: await routeIdsWithCode(db, account.ledgerId, routeCode) } },
    dates
      ? {
          OR: [
            { backdatedTo: dates },
            {
              backdatedTo: null,
              id: { gte: firstIdAt(dates.gte.getTime()), lt: firstIdAt(dates.lte.getTime() + 1) },
            },
          ],
        }
      : {},
    matches ? { OR: [{ note: matches }, { note: null, ...matches }] } : {},
  ];
  const page = await readCursorPage(query, ({ id, ...slice }) =>
    withinTimeLimit(db, (inside) =>
      inside.entry.findMany({ ...slice, where: { id, AND }, select: { id: true } }),
    ),
  );
  return {
    ...page,
    rows: await operationsById(
      tenant,
      page.rows.map(({ id }) => id),
    ),
  };
}

/** `owner` is the account or the transaction under which the caller named it. */
export async function getOperation(
  tenant: Tenant,
  { ledgerId, id }: InLedger,
  owner: { accountId: string } | { transactionId: string },
): Promise<Operation> {
  const operation = (await operationsById(tenant, [id])).find(
    ({ entry, transaction }) =>
      transaction.ledgerId === ledgerId &&
      ('accountId' in owner ? entry.accountId === owner.accountId : transaction.id === owner.transactionId),
  );
  return orNotFound('operation', id, operation ?? null);
}

/** An entry never changes, so the new words are kept beside it. */
export async function updateOperation(tenant: Tenant, actor: Actor, id: string, notes: Notes): Promise<void> {
  const select = { description: true, metadata: true };
  await changeEntity(tenant, actor, {
    entity: 'operation',
    id,
    action: 'UPDATE',
    read: async (db) =>
      (await db.entryNote.findUnique({ where: { entryId: id }, select })) ??
      db.entry.findUniqueOrThrow({ where: { id }, select }),
    write(db, before) {
      const note = {
        description: notes.description,
        metadata: metadataAfter(notes.metadata ?? {}, before) ?? {},
      };
      return db.entryNote.upsert({
        where: { entryId: id },
        create: { entryId: id, ...note },
        update: note,
        select,
      });
    },
  });
}

async function operationsById(tenant: Tenant, ids: string[]): Promise<Operation[]> {
  const { rows } = await tenant.pool.query<{ entry: EntryRecord }>(
    'SELECT row_to_json(e) AS entry FROM entry_records e WHERE id = ANY ($1) ORDER BY array_position($1::uuid[], id)',
    [ids],
  );
  const transactionIds = rows.map(({ entry }) => entry.transactionId);
  const transactions = await transactionsById(tenant, transactionIds, { withEntries: false });
  return rows.flatMap(({ entry }) => {
    const transaction = transactions.get(entry.transactionId);
    return transaction ? { entry, transaction } : [];
  });
}
