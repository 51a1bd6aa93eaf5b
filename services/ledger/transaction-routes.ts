import type { Db } from '../../adapters/database/client.js';
import type { OperationRoute, TransactionRoute } from '../../adapters/database/generated/client.js';
import type { Actor } from '../../domain/audit/actor.js';
import { fieldError } from '../../domain/errors.js';
import type { LegRule } from '../../domain/ledger/routes.js';
import type { Metadata } from '../../domain/ledger/transfer.js';
import { changeEntity, keepAlive, orNotFound, recordCreation } from '../entities.js';
import type { Tenant } from '../tenants/tenant.js';
import { metadataAfter } from './columns.js';
import { type CursorPage, type CursorQuery, readCursorPage } from './cursor.js';
import type { InLedger } from './ledgers.js';
import { liveRows } from './page.js';

export type TransactionRouteRecord = TransactionRoute & { uses: { operationRoute: OperationRoute }[] };

interface TransactionRouteChanges {
  title?: string;
  description?: string;
  /** Ids. They replace those that it had. */
  operationRoutes?: string[];
  metadata?: Metadata;
}

const include = { uses: { select: { operationRoute: true }, orderBy: { operationRouteId: 'asc' } } } as const;

export function createTransactionRoute(
  tenant: Tenant,
  actor: Actor,
  {
    operationRoutes,
    ...input
  }: TransactionRouteChanges & { ledgerId: string; title: string; operationRoutes: string[] },
): Promise<TransactionRouteRecord> {
  return tenant.db.$transaction(async (db) => {
    await keepAlive(db, 'ledger', input.ledgerId, { field: 'ledgerId' });
    const uses = { create: await checkedUses(db, input.ledgerId, operationRoutes) };
    const data = { ...input, uses, metadata: metadataAfter(input.metadata) };
    return recordCreation(
      db,
      actor,
      'transaction route',
      await db.transactionRoute.create({ data, include }),
    );
  });
}

export function listTransactionRoutes(
  tenant: Tenant,
  ledgerId: string,
  query: CursorQuery,
): Promise<CursorPage<TransactionRouteRecord>> {
  return readCursorPage(query, ({ id, ...page }) =>
    tenant.db.transactionRoute.findMany({ ...page, where: { ...liveRows(query), id, ledgerId }, include }),
  );
}

export async function getTransactionRoute(
  db: Db,
  { ledgerId, id }: InLedger,
): Promise<TransactionRouteRecord> {
  const route = await db.transactionRoute.findUnique({ where: { id, ledgerId, deletedAt: null }, include });
  return orNotFound('transaction route', id, route);
}

/** The rules of each of these transaction routes that exists. */
export async function legRulesOf(
  { pool }: Tenant,
  ledgerId: string,
  ids: string[],
): Promise<Map<string, LegRule[]>> {
  const { rows } = await pool.query<{ id: string; rules: LegRule[] }>({
    name: 'leg_rules',
    text: `SELECT t.id, json_agg(json_build_object('id', o.id, 'operationType', o.operation_type, 'account', o.account) ORDER BY o.id) AS rules
       FROM transaction_routes t
       JOIN route_uses u ON u.transaction_route_id = t.id JOIN operation_routes o ON o.id = u.operation_route_id
       WHERE t.ledger_id = $1 AND t.id = ANY ($2) AND t.deleted_at IS NULL GROUP BY t.id`,
    values: [ledgerId, ids],
  });
  return new Map(rows.map(({ id, rules }) => [id, rules]));
}

export function updateTransactionRoute(
  tenant: Tenant,
  actor: Actor,
  ref: InLedger,
  { operationRoutes, metadata, ...fields }: TransactionRouteChanges,
): Promise<TransactionRouteRecord> {
  return changeEntity(tenant, actor, {
    entity: 'transaction route',
    id: ref.id,
    action: 'UPDATE',
    read: (db) => getTransactionRoute(db, ref),
    async write(db, before) {
      const uses = operationRoutes && {
        deleteMany: {},
        create: await checkedUses(db, ref.ledgerId, operationRoutes),
      };
      const data = { ...fields, uses, metadata: metadataAfter(metadata, before), updatedAt: new Date() };
      return db.transactionRoute.update({ where: { id: ref.id }, data, include });
    },
  });
}

export function deleteTransactionRoute(
  tenant: Tenant,
  actor: Actor,
  ref: InLedger,
): Promise<TransactionRouteRecord> {
  return changeEntity(tenant, actor, {
    entity: 'transaction route',
    id: ref.id,
    action: 'DELETE',
    read: (db) => getTransactionRoute(db, ref),
    write: (db, { id }) =>
      db.transactionRoute.update({ where: { id }, data: { deletedAt: new Date() }, include }),
  });
}

async function checkedUses(db: Db, ledgerId: string, ids: string[]): Promise<{ operationRouteId: string }[]> {
  for (const [index, id] of ids.entries()) {
    await keepAlive(db, 'operation route', id, { field: `operationRoutes[${index}]`, ledgerId });
  }
  const routes = await db.operationRoute.findMany({ where: { id: { in: ids } } });
  for (const side of ['source', 'destination']) {
    if (!routes.some(({ operationType }) => operationType === side || operationType === 'bidirectional')) {
      throw fieldError(
        'OPERATION_ROUTES_MISSING',
        'operationRoutes',
        `needs a ${side} route, or a bidirectional one`,
      );
    }
  }
  return routes.map(({ id }) => ({ operationRouteId: id }));
}
