import type { Db } from '../../adapters/database/client.js';
import type { Ledger } from '../../adapters/database/generated/client.js';
import type { Actor } from '../../domain/audit/actor.js';
import { DomainError } from '../../domain/errors.js';
import {
  changeEntity,
  keepAlive,
  orNotFound,
  recordCreation,
  refuseDuplicate,
  refuseIfInUse,
} from '../entities.js';
import type { Tenant } from '../tenants/tenant.js';
import { type EntityNotes, toColumns } from './columns.js';
import { getOrganization } from './organizations.js';
import { pageArguments, type PageQuery } from './page.js';

export interface LedgerRef {
  organizationId: string;
  ledgerId: string;
}

/** Names one entity of a ledger. */
export interface InLedger {
  ledgerId: string;
  id: string;
}

type LedgerChanges = EntityNotes & Partial<Pick<Ledger, 'name' | 'validateAccountType' | 'validateRoutes'>>;

const nameTaken = refuseDuplicate('LEDGER_NAME_TAKEN', 'name');

export function createLedger(
  tenant: Tenant,
  actor: Actor,
  input: LedgerChanges & { organizationId: string; name: string },
): Promise<Ledger> {
  return tenant.db.$transaction(async (db) => {
    await keepAlive(db, 'organization', input.organizationId, { field: 'organizationId' });
    return recordCreation(
      db,
      actor,
      'ledger',
      await db.ledger.create({ data: toColumns(input) }).catch(nameTaken),
    );
  });
}

export function listLedgers(tenant: Tenant, organizationId: string, query: PageQuery): Promise<Ledger[]> {
  return tenant.db.ledger.findMany(pageArguments({ organizationId }, query));
}

export function countLedgers(tenant: Tenant, organizationId: string): Promise<number> {
  return tenant.db.ledger.count({ where: { organizationId, deletedAt: null } });
}

export async function getLedger(db: Db, { organizationId, ledgerId: id }: LedgerRef): Promise<Ledger> {
  const ledger = await db.ledger.findUnique({ where: { id, organizationId, deletedAt: null } });
  if (!ledger) await getOrganization(db, organizationId);
  return orNotFound('ledger', id, ledger);
}

/**
 * For the payment path, and cached. A deleted ledger passes: it has no account left to pay with, but its
 * transactions can still be read, and a repeat still gets its first answer.
 */
export async function requireLedger(tenant: Tenant, ref: LedgerRef): Promise<void> {
  const { organizationId, ledgerId: id } = ref;
  const found = await tenant.cache.remember(`ledger:${organizationId}:${id}`, () =>
    tenant.db.ledger.findUnique({ where: { id, organizationId }, select: { id: true } }),
  );
  if (!found) await getLedger(tenant.db, ref);
}

/** Makes the transaction `db` the only one that is changing the ledger's packages, so that their checks hold. */
export async function lockLedger(db: Db, id: string): Promise<void> {
  await db.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended('ledger ' || ${id}, 0))`;
}

/** The ledger that holds the members' accounts: the tenant's first. */
export function membersLedger(db: Db): Promise<Ledger> {
  return db.ledger.findFirstOrThrow({ orderBy: { id: 'asc' } });
}

export function updateLedger(
  tenant: Tenant,
  actor: Actor,
  ref: LedgerRef,
  changes: LedgerChanges,
): Promise<Ledger> {
  const id = ref.ledgerId;
  return changeEntity(tenant, actor, {
    entity: 'ledger',
    id,
    action: 'UPDATE',
    read: (db) => getLedger(db, ref),
    write: (db, before) =>
      db.ledger.update({ where: { id }, data: toColumns(changes, before) }).catch(nameTaken),
  });
}

export function deleteLedger(tenant: Tenant, actor: Actor, ref: LedgerRef): Promise<Ledger> {
  const id = ref.ledgerId;
  return changeEntity(tenant, actor, {
    entity: 'ledger',
    id,
    action: 'DELETE',
    read: (db) => getLedger(db, ref),
    async write(db) {
      if (id === (await membersLedger(db)).id) {
        throw new DomainError(
          'STILL_IN_USE',
          "The first ledger is for the members' accounts, and cannot be deleted.",
        );
      }
      const where = { ledgerId: id, deletedAt: null };
      refuseIfInUse('ledger', {
        assets: await db.asset.count({ where }),
        portfolios: await db.portfolio.count({ where }),
        segments: await db.segment.count({ where }),
        'billing schedules': await db.billingSchedule.count({ where }),
      });
      return db.ledger.update({ where: { id }, data: { deletedAt: new Date() } });
    },
  });
}
