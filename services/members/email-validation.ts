import type { Member } from '../../adapters/database/generated/client.js';
import { newToken } from '../../adapters/secrets/tokens.js';
import { urlOf } from '../../domain/configuration/site.js';
import { DomainError, notFound } from '../../domain/errors.js';
import { hashOf } from '../access/sessions.js';
import { throttle } from '../access/throttle.js';
import { memberVisitor, type Visitor } from '../access/visitor.js';
import { openMissingAccounts } from '../banking/open-accounts.js';
import type { Changing } from '../definitions/editing.js';
import { wakeRelay } from '../events/outbox.js';
import { canMail, queueMail } from '../mail/queue.js';
import type { Tenant } from '../tenants/tenant.js';
import { blockAccountsByStatus } from './accounts.js';
import { changeMember, MANAGING } from './change.js';
import { emailClaim, findHolder, phoneClaims, requireFree, stakeClaims } from './claims.js';
import { lockMember } from './lock.js';
import { recordMemberChange } from './members.js';

export type ValidationPurpose = 'registration' | 'emailChange';

const MAILS_TO_ONE_ADDRESS = { most: 10, seconds: 3600 };

/** So that nobody can flood a stranger's mailbox through us. Call it before the transaction. */
export function throttleMailsTo(tenant: Tenant, email: string): Promise<void> {
  return throttle(tenant, ['validation mail', email], MAILS_TO_ONE_ADDRESS);
}

/**
 * Mails a key to the address. If it is another member's, they are told so in its place, and all else is the same, so
 * that whoever asked learns nothing. Call `wakeRelay` after the commit.
 */
export async function askForValidation(changing: Changing, member: Member, email: string): Promise<void> {
  const { db, definitions } = changing;
  const configuration = definitions.configurationOf(member);
  const key = newToken();
  const expiresAt = new Date(Date.now() + configuration.setting('email.validationSeconds') * 1000);
  const data = { email, keyHash: hashOf(key), expiresAt };
  await db.emailValidation.upsert({
    where: { memberId: member.id },
    create: { ...data, memberId: member.id },
    update: data,
  });

  const mailing = { ...changing, configuration };
  const id = await findHolder(changing, member, emailClaim(email));
  if (id) {
    const holder = await db.member.findUniqueOrThrow({ where: { id } });
    return queueMail(mailing, holder, 'alreadyRegistered', { username: holder.username });
  }
  const url = urlOf(configuration);
  const topic = member.status === 'pending' ? 'validateRegistration' : 'validateEmail';
  return queueMail(mailing, { ...member, email }, topic, {
    key: url ? `${url}/api/validate/page/${key}` : key,
  });
}

/** The key is all the proof that is needed, and serves once. */
export async function validateEmail(
  visitor: Visitor,
  key: string,
  purpose?: ValidationPurpose,
): Promise<Member> {
  const { tenant } = visitor;
  const where = { keyHash: hashOf(key), expiresAt: { gt: new Date() } };
  const validated = await tenant.db.$transaction(async (db) => {
    const found = await db.emailValidation.findUnique({ where });
    const member = found && (await lockMember(db, found.memberId));
    const actual = member?.status === 'pending' ? 'registration' : 'emailChange';
    if (!member || (purpose ?? actual) !== actual || (await db.emailValidation.count({ where })) === 0)
      throw notFound('validation key', key);
    const { actor } = memberVisitor(visitor, member, visitor.channel.name);
    return acceptEmail({ ...visitor, db, actor }, member);
  });
  wakeRelay(tenant);
  return validated;
}

/** A manager vouches for the address, in place of the key. */
export async function validateEmailOf(visitor: Visitor, key: string): Promise<Member> {
  const validated = await changeMember(visitor, key, MANAGING, acceptEmail);
  wakeRelay(visitor.tenant);
  return validated;
}

/** The key that was sent before no longer serves. */
export async function resendValidation(visitor: Visitor, key: string): Promise<void> {
  await changeMember(visitor, key, MANAGING, async (changing, member) => {
    await askForValidation(changing, member, await awaitedEmail(changing, member));
    await recordMemberChange(changing.db, changing.actor, member, ['EMAIL_VALIDATION_RESENT', 'UPDATE']);
  });
  wakeRelay(visitor.tenant);
}

async function awaitedEmail({ db }: Changing, { id }: Member): Promise<string> {
  const validation = await db.emailValidation.findUnique({ where: { memberId: id } });
  if (!validation)
    throw new DomainError('ILLEGAL_ACTION', 'The user has no e-mail address that awaits validation.');
  return validation.email;
}

async function acceptEmail(changing: Changing, before: Member): Promise<Member> {
  const { db, actor, definitions } = changing;
  const email = await awaitedEmail(changing, before);
  await requireFree(changing, before, [emailClaim(email)]);
  await db.emailValidation.delete({ where: { memberId: before.id } });

  const isNew = before.status === 'pending';
  const status = isNew
    ? (definitions.find('group', before.groupId)?.initialStatus ?? 'active')
    : before.status;
  const activatedAt = isNew && status === 'active' ? new Date() : undefined;
  const member = await db.member.update({
    where: { id: before.id },
    data: { email, provedEmail: email, status, activatedAt, version: { increment: 1 } },
  });
  await recordMemberChange(db, actor, member, ['EMAIL_VALIDATED', 'UPDATE'], { after: { status } });
  if (isNew) {
    await dropTakenMobiles(changing, member);
    await openMissingAccounts(changing, member);
    await blockAccountsByStatus(changing, member);
    await welcome(changing, member);
  }
  return member;
}

/** A guest was not told that a number is another member's. */
async function dropTakenMobiles(changing: Changing, member: Member): Promise<void> {
  const phones = await changing.db.phone.findMany({ where: { memberId: member.id, isVerified: false } });
  const claims = phones.flatMap((phone) => phoneClaims({ ...phone, isForSms: false }, phone.id));
  const taken = await stakeClaims(changing, member, claims);
  await changing.db.phone.deleteMany({ where: { id: { in: taken.map(({ field }) => field) } } });
}

/** Tells a member who has just become active, where that can be done. */
export async function welcome(changing: Changing, member: Member): Promise<void> {
  const configuration = changing.definitions.configurationOf(member);
  if (member.status === 'active' && canMail(configuration, member))
    await queueMail({ ...changing, configuration }, member, 'activated', { username: member.username });
}
