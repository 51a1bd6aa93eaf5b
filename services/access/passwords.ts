import { randomInt } from 'node:crypto';
import type { Db } from '../../adapters/database/client.js';
import type { Member } from '../../adapters/database/generated/client.js';
import { hashCredential } from '../../adapters/secrets/credentials.js';
import {
  findPasswordProblem,
  generatePassword,
  type PasswordStatus,
  passwordStatusOf,
  type PasswordType,
} from '../../domain/access/password.js';
import { DomainError, fieldError } from '../../domain/errors.js';
import { replaceCredential } from '../members/credentials.js';
import { locateOwner } from '../members/locate.js';
import { recordMemberChange } from '../members/members.js';
import { refuseIfChangeIsDue } from './admit.js';
import { requirePassword } from './confirm.js';
import { type Medium, sendSecret } from './send-secret.js';
import { endSessionsOf } from './sessions.js';
import { isSelf, type Visitor } from './visitor.js';

const OF_MANAGERS = { own: false, managed: 'passwords:manage' } as const;

export const UNBLOCKED = { wrongTries: 0, blockedUntil: null };

export interface NewPassword {
  newPassword: string;
  checkConfirmation?: boolean;
  newPasswordConfirmation?: string;
}

export async function listPasswords(
  visitor: Visitor,
  userKey: string,
): Promise<{ type: PasswordType; status: PasswordStatus; date?: Date }[]> {
  const { id: memberId } = await locateOwner(visitor, userKey, { managed: 'passwords:manage' });
  const stored = await visitor.tenant.db.credential.findMany({ where: { memberId } });
  return visitor.definitions.all('passwordType').map((type) => {
    const own = stored.find(({ kind }) => kind === type.name);
    return { type, status: passwordStatusOf(type, own), date: own?.changedAt };
  });
}

export function checkNewPassword(
  type: PasswordType,
  { newPassword, checkConfirmation, newPasswordConfirmation }: NewPassword,
): void {
  if (type.mode === 'otp')
    throw new DomainError('ILLEGAL_ACTION', 'A one-time password is sent, and cannot be chosen.');
  const problem = findPasswordProblem(type, newPassword);
  if (problem !== undefined) throw fieldError('INVALID_FIELD', 'newPassword', problem);
  if ((checkConfirmation ?? newPasswordConfirmation !== undefined) && newPasswordConfirmation !== newPassword)
    throw fieldError('INVALID_FIELD', 'newPasswordConfirmation', 'differs from newPassword');
}

/** Whoever had the old password is signed out, and a code to reset it is of no more use. `db` is a transaction. */
export async function storePassword(
  visitor: Visitor,
  db: Db,
  { id: memberId }: Member,
  stored: { kind: string; hash: string; mustChange?: boolean },
): Promise<void> {
  const { actor, login } = visitor;
  await replaceCredential(db, actor, { memberId, ...stored });
  await endSessionsOf(db, memberId, login?.by === 'session' ? login.session : undefined);
  await db.recovery.updateMany({ where: { memberId }, data: { codeHash: null } });
}

export async function changePassword(
  visitor: Visitor,
  userKey: string,
  typeKey: string,
  change: NewPassword & { oldPassword?: string; forceChange?: boolean },
): Promise<void> {
  const { tenant, definitions, login } = visitor;
  const isDue = login?.changeDue !== undefined;
  const member = await locateOwner(visitor, userKey, {
    own: isDue ? undefined : 'passwords:change',
    managed: 'passwords:manage',
  });
  const type = definitions.get('passwordType', typeKey);
  const isOwn = isSelf(visitor, member);
  if (!isOwn || type.name !== visitor.channel.setting('passwordType')) refuseIfChangeIsDue(visitor);
  checkNewPassword(type, change);
  if (isOwn) await proveOwnership(visitor, member, type, change);

  const stored = {
    kind: type.name,
    hash: await hashCredential(change.newPassword),
    mustChange: !isOwn && change.forceChange,
  };
  await tenant.db.$transaction((db) => storePassword(visitor, db, member, stored));
}

/** A first password needs no old one, so a program's token must not be able to set it. */
async function proveOwnership(
  visitor: Visitor,
  { id: memberId }: Member,
  type: PasswordType,
  change: NewPassword & { oldPassword?: string },
): Promise<void> {
  const { oldPassword, newPassword } = change;
  const stored = await visitor.tenant.db.credential.findUnique({
    where: { memberId_kind: { memberId, kind: type.name } },
  });
  if (type.mode === 'generated' && !stored?.mustChange)
    throw new DomainError('ILLEGAL_ACTION', 'This password is generated, and a manager resets it.');
  if (!stored && visitor.login?.by === 'client')
    throw new DomainError('NOT_PERMITTED', 'An access client cannot set a first password.');
  if (!stored) return;
  if (oldPassword === undefined) throw fieldError('MISSING_FIELD', 'oldPassword', 'is required');
  if (oldPassword === newPassword)
    throw fieldError('INVALID_FIELD', 'newPassword', 'must differ from oldPassword');
  await requirePassword(visitor, memberId, type, oldPassword);
}

const PASSWORD_ACTIONS = {
  unblock: UNBLOCKED,
  enable: { isDisabled: false },
  disable: { isDisabled: true },
};

export async function actOnPassword(
  visitor: Visitor,
  userKey: string,
  typeKey: string,
  action: keyof typeof PASSWORD_ACTIONS,
): Promise<void> {
  const member = await locateOwner(visitor, userKey, OF_MANAGERS);
  const kind = visitor.definitions.get('passwordType', typeKey).name;
  await visitor.tenant.db.$transaction(async (db) => {
    const { count } = await db.credential.updateMany({
      where: { memberId: member.id, kind },
      data: PASSWORD_ACTIONS[action],
    });
    if (count === 0) throw new DomainError('ILLEGAL_ACTION', 'The user has no such password yet.');
    if (action === 'disable') await endSessionsOf(db, member.id);
    await recordMemberChange(db, visitor.actor, member, ['CREDENTIAL_CHANGED', action.toUpperCase()], {
      kind,
    });
  });
}

/** The manager never sees it. Unless its type is a generated one, the member must then change it. */
export async function resetAndSend(
  visitor: Visitor,
  userKey: string,
  typeKey: string,
  medium?: Medium,
): Promise<void> {
  const member = await locateOwner(visitor, userKey, OF_MANAGERS);
  const type = visitor.definitions.get('passwordType', typeKey);
  const password = generatePassword(type, randomInt);
  checkNewPassword(type, { newPassword: password });
  const stored = {
    kind: type.name,
    hash: await hashCredential(password),
    mustChange: type.mode === 'manual',
  };
  await sendSecret(
    visitor,
    member,
    medium ?? (member.email === null ? 'sms' : 'email'),
    ['newPassword', { password }],
    async (db) => {
      await storePassword(visitor, db, member, stored);
      await db.credential.updateMany({ where: { memberId: member.id, kind: type.name }, data: UNBLOCKED });
    },
  );
}
