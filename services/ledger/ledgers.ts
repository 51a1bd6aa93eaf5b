import type { Ledger, Organization } from '../../adapters/database/generated/client.js';
import { DomainError } from '../../domain/errors.js';
import type { Tenant } from '../tenants/tenant.js';
import { pageArguments, type PageQuery } from './page.js';

export interface LedgerRef {
  organizationId: string;
  ledgerId: string;
}

export function listOrganizations(tenant: Tenant, query: PageQuery): Promise<Organization[]> {
  return tenant.db.organization.findMany(pageArguments(query));
}

export async function listLedgers(
  tenant: Tenant,
  organizationId: string,
  query: PageQuery,
): Promise<Ledger[]> {
  await requireOrganization(tenant, organizationId);
  const { where, ...page } = pageArguments(query);
  return tenant.db.ledger.findMany({ ...page, where: { ...where, organizationId } });
}

/** The ledger that holds the members' accounts: the tenant's first. */
export function membersLedger(tenant: Tenant): Promise<Ledger> {
  return tenant.db.ledger.findFirstOrThrow({ orderBy: { id: 'asc' } });
}

export async function requireLedger(tenant: Tenant, { organizationId, ledgerId }: LedgerRef): Promise<void> {
  const ledger = await tenant.cache.remember(`ledger:${ledgerId}`, () =>
    tenant.db.ledger.findUnique({ where: { id: ledgerId }, select: { organizationId: true } }),
  );
  if (ledger?.organizationId === organizationId) return;

  await requireOrganization(tenant, organizationId);
  throw new DomainError('LEDGER_NOT_FOUND', `The organization has no ledger ${ledgerId}.`);
}

async function requireOrganization(tenant: Tenant, id: string): Promise<void> {
  if ((await tenant.db.organization.count({ where: { id } })) === 0) {
    throw new DomainError('ORGANIZATION_NOT_FOUND', `There is no organization ${id}.`);
  }
}
