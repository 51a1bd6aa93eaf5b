import type { Db } from '../../adapters/database/client.js';
import { type OperationRoute, Prisma } from '../../adapters/database/generated/client.js';
import type { Actor } from '../../domain/audit/actor.js';
import { DomainError } from '../../domain/errors.js';
import type { AccountRule, OperationType } from '../../domain/ledger/routes.js';
import type { Metadata } from '../../domain/ledger/transfer.js';
import { changeEntity, keepAlive, orNotFound, recordCreation } from '../entities.js';
import type { Tenant } from '../tenants/tenant.js';
import { metadataAfter } from './columns.js';
import { type CursorPage, type CursorQuery, readCursorPage } from './cursor.js';
import type { InLedger } from './ledgers.js';
import { liveRows } from './page.js';

interface OperationRouteChanges {
  title?: string;
  description?: string;
  code?: string;
  /** Null lets any account use the route. */
  account?: AccountRule | null;
  accountingEntries?: Prisma.InputJsonObject;
  metadata?: Metadata;
}

export function createOperationRoute(
  tenant: Tenant,
  actor: Actor,
  input: OperationRouteChanges & { ledgerId: string; title: string; operationType: OperationType },
): Promise<OperationRoute> {
  return tenant.db.$transaction(async (db) => {
    await keepAlive(db, 'ledger', input.ledgerId, { field: 'ledgerId' });
    const data = { ...input, account: input.account ?? undefined, metadata: metadataAfter(input.metadata) };
    return recordCreation(db, actor, 'operation route', await db.operationRoute.create({ data }));
  });
}

export function listOperationRoutes(
  tenant: Tenant,
  ledgerId: string,
  query: CursorQuery,
): Promise<CursorPage<OperationRoute>> {
  return readCursorPage(query, ({ id, ...page }) =>
    tenant.db.operationRoute.findMany({ ...page, where: { ...liveRows(query), id, ledgerId } }),
  );
}

export async function getOperationRoute(db: Db, { ledgerId, id }: InLedger): Promise<OperationRoute> {
  const route = await db.operationRoute.findUnique({ where: { id, ledgerId, deletedAt: null } });
  return orNotFound('operation route', id, route);
}

/** Those that have the code, as their own or in an accounting entry. Deleted ones count, as their entries stay. */
export async function routeIdsWithCode(db: Db, ledgerId: string, code: string): Promise<string[]> {
  const routes = await db.$queryRaw<{ id: string }[]>`
    SELECT id FROM operation_routes
    WHERE ledger_id = ${ledgerId}::uuid
      AND (code = ${code} OR jsonb_path_query_array(accounting_entries, '$.*.*.code') @> to_jsonb(${code}::text))`;
  return routes.map(({ id }) => id);
}

export function updateOperationRoute(
  tenant: Tenant,
  actor: Actor,
  ref: InLedger,
  { account, metadata, ...fields }: OperationRouteChanges,
): Promise<OperationRoute> {
  return changeEntity(tenant, actor, {
    entity: 'operation route',
    id: ref.id,
    action: 'UPDATE',
    read: (db) => getOperationRoute(db, ref),
    write: (db, before) =>
      db.operationRoute.update({
        where: { id: ref.id },
        data: {
          ...fields,
          account: account === null ? Prisma.DbNull : account,
          metadata: metadataAfter(metadata, before),
        },
      }),
  });
}

export function deleteOperationRoute(tenant: Tenant, actor: Actor, ref: InLedger): Promise<OperationRoute> {
  return changeEntity(tenant, actor, {
    entity: 'operation route',
    id: ref.id,
    action: 'DELETE',
    read: (db) => getOperationRoute(db, ref),
    async write(db, { id }) {
      const use = await db.routeUse.findFirst({
        where: { operationRouteId: id, transactionRoute: { deletedAt: null } },
      });
      if (use) {
        throw new DomainError(
          'OPERATION_ROUTE_IN_USE',
          `Transaction route ${use.transactionRouteId} uses the operation route.`,
        );
      }
      return db.operationRoute.update({ where: { id }, data: { deletedAt: new Date() } });
    },
  });
}
