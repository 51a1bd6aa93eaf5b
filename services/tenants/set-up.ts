import { SYSTEM_ACTOR } from '../../domain/audit/actor.js';
import { OperatorError } from '../../domain/operator-error.js';
import { recordCreation } from '../entities.js';
import type { Tenant } from './tenant.js';

/** Gives a new database its owner, organization and ledger, and checks that an old one is this tenant's. */
export async function setUpTenant(tenant: Tenant): Promise<void> {
  const identity = await tenant.db.$transaction(async (db) => {
    const { count } = await db.tenantIdentity.createMany({
      data: { id: tenant.id, encryptionKeyId: tenant.vault.firstKeyId },
      skipDuplicates: true,
    });
    if (count > 0) {
      const organization = await db.organization.create({
        data: { legalName: tenant.slug, legalDocument: tenant.id },
      });
      await recordCreation(db, SYSTEM_ACTOR, 'organization', organization);
      await recordCreation(
        db,
        SYSTEM_ACTOR,
        'ledger',
        await db.ledger.create({ data: { organizationId: organization.id, name: 'Members' } }),
      );
    }
    return db.tenantIdentity.findFirstOrThrow();
  });

  if (identity.id !== tenant.id) {
    throw new OperatorError(
      `This database belongs to tenant ${identity.id}. Set DEFAULT_TENANT_ID to that id.`,
    );
  }
  if (identity.encryptionKeyId !== tenant.vault.firstKeyId) {
    throw new OperatorError(
      `The database of tenant ${tenant.id} was set up with another installation's keys. Check DATABASE_URL.`,
    );
  }
}
