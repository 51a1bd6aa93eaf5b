import type { Member } from '../../adapters/database/generated/client.js';
import { SYSTEM_ACTOR } from '../../domain/audit/actor.js';
import type { Editing } from '../definitions/editing.js';
import { discardImages } from '../images/images.js';
import type { Tenant } from '../tenants/tenant.js';
import { eraseCommunityDataOf } from './community-data.js';
import { lockMember } from './lock.js';
import { recordMemberChange } from './members.js';

const ERASED_NAME = 'Former member';

/** Leaves a row that says nothing of the person, since the books refer to it. Call `sweepImages` after the commit. */
export async function eraseMember({ db }: Pick<Editing, 'db'>, { id }: Member): Promise<Member> {
  const where = { memberId: id };
  await db.phone.deleteMany({ where });
  await db.address.deleteMany({ where });
  await db.emailValidation.deleteMany({ where });
  await db.credential.deleteMany({ where });
  await db.recovery.deleteMany({ where });
  await db.session.deleteMany({ where });
  await db.accessClient.deleteMany({ where });
  await db.identityLink.deleteMany({ where });
  await eraseCommunityDataOf(db, id);
  await discardImages(db, { kind: 'member', id });
  await db.$executeRaw`UPDATE accounts SET name = ${ERASED_NAME}, alias = id::text WHERE member_id = ${id}::uuid`;
  return db.member.update({
    where: { id },
    data: {
      ...{ status: 'purged', username: id, name: ERASED_NAME, email: null, phone: null, imageId: null },
      ...{ profile: {}, hiddenFields: [], channels: {}, language: null, version: { increment: 1 } },
      provedEmail: null,
    },
  });
}

/** Frees the names of those who never proved their e-mail address, the oldest first. */
export async function eraseLapsedRegistrations(tenant: Tenant, most?: number): Promise<void> {
  const where = { expiresAt: { lt: new Date() } };
  const lapsed = await tenant.db.emailValidation.findMany({
    where,
    orderBy: { expiresAt: 'asc' },
    take: most,
  });
  for (const { memberId } of lapsed)
    await tenant.db.$transaction(async (db) => {
      const member = await lockMember(db, memberId);
      const { count } = await db.emailValidation.deleteMany({ where: { ...where, memberId } });
      if (count === 0 || member.status !== 'pending') return;
      await eraseMember({ db }, member);
      await recordMemberChange(db, SYSTEM_ACTOR, member, ['REGISTRATION_LAPSED', 'DELETE']);
    });
}
