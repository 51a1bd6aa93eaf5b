import type { Db } from '../../adapters/database/client.js';
import type { Organization } from '../../adapters/database/generated/client.js';
import type { Actor } from '../../domain/audit/actor.js';
import { fieldError } from '../../domain/errors.js';
import { changeEntity, keepAlive, orNotFound, recordCreation, refuseIfInUse } from '../entities.js';
import type { Tenant } from '../tenants/tenant.js';
import { type EntityNotes, toColumns } from './columns.js';
import { pageArguments, type PageQuery } from './page.js';

const MAX_ANCESTORS = 20;

export interface OrganizationChanges extends EntityNotes {
  legalName?: string;
  doingBusinessAs?: string;
  parentOrganizationId?: string | null;
  address?: Record<string, string | undefined>;
}

export type NewOrganization = OrganizationChanges & { legalName: string; legalDocument: string };

export function createOrganization(
  tenant: Tenant,
  actor: Actor,
  input: NewOrganization,
): Promise<Organization> {
  return tenant.db.$transaction(async (db) => {
    await checkAncestors(db, input.parentOrganizationId);
    return recordCreation(
      db,
      actor,
      'organization',
      await db.organization.create({ data: toColumns(input) }),
    );
  });
}

export function listOrganizations(tenant: Tenant, query: PageQuery): Promise<Organization[]> {
  return tenant.db.organization.findMany(pageArguments({}, query));
}

export function countOrganizations(tenant: Tenant): Promise<number> {
  return tenant.db.organization.count({ where: { deletedAt: null } });
}

export async function getOrganization(db: Db, id: string): Promise<Organization> {
  return orNotFound('organization', id, await db.organization.findUnique({ where: { id, deletedAt: null } }));
}

export function updateOrganization(
  tenant: Tenant,
  actor: Actor,
  id: string,
  changes: OrganizationChanges,
): Promise<Organization> {
  return changeEntity(tenant, actor, {
    entity: 'organization',
    id,
    action: 'UPDATE',
    read: (db) => getOrganization(db, id),
    async write(db, before) {
      await checkAncestors(db, changes.parentOrganizationId, id);
      return db.organization.update({ where: { id }, data: toColumns(changes, before) });
    },
  });
}

export function deleteOrganization(tenant: Tenant, actor: Actor, id: string): Promise<Organization> {
  return changeEntity(tenant, actor, {
    entity: 'organization',
    id,
    action: 'DELETE',
    read: (db) => getOrganization(db, id),
    async write(db) {
      refuseIfInUse('organization', {
        ledgers: await db.ledger.count({ where: { organizationId: id, deletedAt: null } }),
        'child organizations': await db.organization.count({
          where: { parentOrganizationId: id, deletedAt: null },
        }),
      });
      return db.organization.update({ where: { id }, data: { deletedAt: new Date() } });
    },
  });
}

/** Each ancestor stays locked, so two changes that race cannot close a loop between them. */
async function checkAncestors(db: Db, parentId: string | null | undefined, id?: string): Promise<void> {
  const field = 'parentOrganizationId';
  const below = parentId && id ? await generationsBelow(db, id) : 0;
  const whom = below > 0 ? 'an organization under it' : 'it';
  for (let ancestorId = parentId, depth = 1; ancestorId; depth++) {
    if (ancestorId === id)
      throw fieldError('INVALID_FIELD', field, 'would make the organization its own ancestor');
    if (depth + below > MAX_ANCESTORS)
      throw fieldError('INVALID_FIELD', field, `would give ${whom} more than ${MAX_ANCESTORS} ancestors`);
    await keepAlive(db, 'organization', ancestorId, { field });
    ancestorId = (await getOrganization(db, ancestorId)).parentOrganizationId;
  }
}

async function generationsBelow(db: Db, id: string): Promise<number> {
  const [{ depth }] = await db.$queryRaw<[{ depth: number }]>`
    WITH RECURSIVE line (id, depth) AS (
      SELECT ${id}::uuid, 0
      UNION ALL
      SELECT o.id, depth + 1 FROM line JOIN organizations o ON o.parent_organization_id = line.id
      WHERE o.deleted_at IS NULL AND depth < ${MAX_ANCESTORS}
    )
    SELECT max(depth) AS depth FROM line`;
  return depth;
}
