import type { Db } from '../../adapters/database/client.js';
import type { Portfolio } from '../../adapters/database/generated/client.js';
import type { Actor } from '../../domain/audit/actor.js';
import { changeEntity, keepAlive, orNotFound, recordCreation, refuseIfInUse } from '../entities.js';
import type { Tenant } from '../tenants/tenant.js';
import { type EntityNotes, toColumns } from './columns.js';
import { dependantsOfPortfolio } from './dependants.js';
import type { InLedger } from './ledgers.js';
import { pageArguments, type PageQuery } from './page.js';

type PortfolioChanges = EntityNotes & { name?: string; entityId?: string | null };

export function createPortfolio(
  tenant: Tenant,
  actor: Actor,
  input: PortfolioChanges & { ledgerId: string; name: string },
): Promise<Portfolio> {
  return tenant.db.$transaction(async (db) => {
    await keepAlive(db, 'ledger', input.ledgerId, { field: 'ledgerId' });
    return recordCreation(db, actor, 'portfolio', await db.portfolio.create({ data: toColumns(input) }));
  });
}

export function listPortfolios(tenant: Tenant, ledgerId: string, query: PageQuery): Promise<Portfolio[]> {
  return tenant.db.portfolio.findMany(pageArguments({ ledgerId }, query));
}

export function countPortfolios(tenant: Tenant, ledgerId: string): Promise<number> {
  return tenant.db.portfolio.count({ where: { ledgerId, deletedAt: null } });
}

export async function getPortfolio(db: Db, { ledgerId, id }: InLedger): Promise<Portfolio> {
  return orNotFound(
    'portfolio',
    id,
    await db.portfolio.findUnique({ where: { id, ledgerId, deletedAt: null } }),
  );
}

export function updatePortfolio(
  tenant: Tenant,
  actor: Actor,
  ref: InLedger,
  changes: PortfolioChanges,
): Promise<Portfolio> {
  return changeEntity(tenant, actor, {
    entity: 'portfolio',
    id: ref.id,
    action: 'UPDATE',
    read: (db) => getPortfolio(db, ref),
    write: (db, before) => db.portfolio.update({ where: { id: ref.id }, data: toColumns(changes, before) }),
  });
}

export function deletePortfolio(tenant: Tenant, actor: Actor, ref: InLedger): Promise<Portfolio> {
  return changeEntity(tenant, actor, {
    entity: 'portfolio',
    id: ref.id,
    action: 'DELETE',
    read: (db) => getPortfolio(db, ref),
    async write(db, { id }) {
      refuseIfInUse('portfolio', {
        accounts: await db.account.count({ where: { portfolioId: id, deletedAt: null } }),
        ...(await dependantsOfPortfolio(db, id)),
      });
      return db.portfolio.update({ where: { id }, data: { deletedAt: new Date() } });
    },
  });
}
