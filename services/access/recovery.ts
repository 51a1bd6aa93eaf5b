// What a guest can ask for in another's name. Each answer, and the time that it takes, is the same whether or not they exist.
import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Member, Recovery } from '../../adapters/database/generated/client.js';
import { networkOf } from '../../adapters/http/addresses.js';
import { hashCredential, matchesCredential } from '../../adapters/secrets/credentials.js';
import { generatePassword, passwordStatusOf, type PasswordType } from '../../domain/access/password.js';
import { DomainError, fieldError } from '../../domain/errors.js';
import { type CaptchaAnswer, requireCaptcha } from '../captcha/captcha.js';
import { replaceCredential } from '../members/credentials.js';
import { recordMemberChange } from '../members/members.js';
import { findSigningIn } from './authenticate.js';
import { confirmationTypeOf, requirePassword } from './confirm.js';
import { checkNewPassword, type NewPassword, storePassword, UNBLOCKED } from './passwords.js';
import { canReach, type Medium, sendSecret } from './send-secret.js';
import { countTry, throttle } from './throttle.js';
import { memberVisitor, signedIn, type Visitor } from './visitor.js';

const HOUR_SECONDS = 3600;
const CODE_LIFETIME_MS = 15 * 60_000;
const LEAST_TIME_MS = 250;

const PER_HOUR = { callsFromAnAddress: 30, sendsToAMember: 5, guessesAtAMember: 10, wrongAnswers: 3 };

async function asGuest<Result>(
  visitor: Visitor,
  principal: string,
  work: (member?: Member) => Promise<Result>,
): Promise<Result> {
  const { tenant, address, channel } = visitor;
  await throttle(tenant, ['recovery', networkOf(address)], {
    most: PER_HOUR.callsFromAnAddress,
    seconds: HOUR_SECONDS,
  });
  const leastTime = sleep(LEAST_TIME_MS);
  try {
    const member = (await findSigningIn(visitor, { principal }, channel.name))?.member;
    return await work(member?.status === 'active' ? member : undefined);
  } finally {
    await leastTime;
  }
}

function loginTypeOf({ definitions, channel }: Visitor, member: Member): PasswordType {
  return definitions.get(
    'passwordType',
    definitions.configurationOf(member).channel(channel.name).setting('passwordType'),
  );
}

async function maySend(visitor: Visitor, member: Member, medium: Medium): Promise<boolean> {
  return (
    (await canReach(visitor, member, medium)) &&
    (await countTry(visitor.tenant, ['secrets sent', member.id], HOUR_SECONDS)) <= PER_HOUR.sendsToAMember
  );
}

/** A code is void once the address that it went to has changed. */
function hashCode({ tenant }: Visitor, { id, email, phone }: Member, code: string): string {
  return tenant.vault.fingerprint('reset code', id, email ?? '', phone ?? '', code);
}

export async function requestReset(
  visitor: Visitor,
  principal: string,
  medium: Medium,
  captcha?: CaptchaAnswer,
): Promise<void> {
  if (visitor.configuration.setting('captcha.onForgottenPassword')) await requireCaptcha(visitor, captcha);
  if (!visitor.configuration.setting('forgottenPassword.mediums').includes(medium))
    throw fieldError('INVALID_FIELD', 'sendMedium', 'is not one by which this network resets passwords');
  return asGuest(visitor, principal, async (member) => {
    const mediums =
      member && visitor.definitions.configurationOf(member).setting('forgottenPassword.mediums');
    if (!member || !mediums?.includes(medium) || !(await maySend(visitor, member, medium))) return;
    const code = String(randomInt(10 ** 7, 10 ** 8));
    const data = {
      codeHash: hashCode(visitor, member, code),
      codeExpiresAt: new Date(Date.now() + CODE_LIFETIME_MS),
    };
    await sendSecret(visitor, member, medium, ['resetCode', { code }], (db) =>
      db.recovery.upsert({
        where: { memberId: member.id },
        create: { memberId: member.id, ...data },
        update: data,
      }),
    );
  });
}

function wrongCode(): DomainError {
  return new DomainError('PASSWORD_WRONG', 'The name or the code is wrong, or the code is no longer valid.');
}

export interface Reset {
  member: Member;
  type: PasswordType;
  recovery: Recovery;
  securityQuestion?: string;
}

export function checkResetCode(visitor: Visitor, principal: string, code: string): Promise<Reset> {
  return asGuest(visitor, principal, async (member) => {
    const { tenant, definitions } = visitor;
    if (
      !member ||
      (await countTry(tenant, ['reset guesses', member.id], HOUR_SECONDS)) > PER_HOUR.guessesAtAMember
    )
      throw wrongCode();
    const where = {
      memberId: member.id,
      codeHash: hashCode(visitor, member, code),
      codeExpiresAt: { gt: new Date() },
    };
    const recovery = await tenant.db.recovery.findUnique({ where });
    if (!recovery) throw wrongCode();
    const isAsked = definitions.configurationOf(member).setting('forgottenPassword.securityQuestion');
    return {
      member,
      recovery,
      type: loginTypeOf(visitor, member),
      securityQuestion: (isAsked && recovery.securityQuestion) || undefined,
    };
  });
}

function plainAnswer(answer: string): string {
  return answer.normalize('NFKC').trim().toLowerCase();
}

/** It lifts a block that would have passed by itself, and no other. */
export async function resetPassword(
  visitor: Visitor,
  reset: NewPassword & { user: string; code: string; securityAnswer?: string },
): Promise<void> {
  const { tenant } = visitor;
  const { member, type, recovery, securityQuestion } = await checkResetCode(visitor, reset.user, reset.code);
  const [memberId, kind] = [member.id, type.name];
  if (
    securityQuestion &&
    !(await matchesCredential(plainAnswer(reset.securityAnswer ?? ''), recovery.answerHash ?? ''))
  ) {
    const keyInvalidated =
      (await countTry(tenant, ['wrong answers', memberId], HOUR_SECONDS)) >= PER_HOUR.wrongAnswers;
    if (keyInvalidated)
      await tenant.db.recovery.updateMany({ where: { memberId }, data: { codeHash: null } });
    throw new DomainError('SECURITY_ANSWER_WRONG', 'The answer is wrong.', undefined, { keyInvalidated });
  }
  const passwordStatus = passwordStatusOf(
    type,
    await tenant.db.credential.findUnique({ where: { memberId_kind: { memberId, kind } } }),
  );
  if (passwordStatus === 'disabled' || passwordStatus === 'indefinitelyBlocked' || type.mode !== 'manual')
    throw new DomainError('PASSWORD_UNUSABLE', 'Only a manager can reset this password.', undefined, {
      passwordStatus,
    });
  checkNewPassword(type, reset);

  const hash = await hashCredential(reset.newPassword);
  await tenant.db.$transaction(async (db) => {
    const { count } = await db.recovery.updateMany({
      where: { memberId, codeHash: recovery.codeHash },
      data: { codeHash: null },
    });
    if (count === 0) throw wrongCode();
    await storePassword(memberVisitor(visitor, member, visitor.channel.name), db, member, { kind, hash });
    await db.credential.updateMany({ where: { memberId, kind }, data: UNBLOCKED });
  });
}

export async function setSecurityQuestion(
  visitor: Visitor,
  given: { securityQuestion: string; securityAnswer: string; password: string },
): Promise<void> {
  const member = signedIn(visitor);
  await requirePassword(visitor, member.id, loginTypeOf(visitor, member), given.password);
  const data = {
    securityQuestion: given.securityQuestion,
    answerHash: await hashCredential(plainAnswer(given.securityAnswer)),
  };
  await visitor.tenant.db.$transaction(async (db) => {
    await db.recovery.upsert({
      where: { memberId: member.id },
      create: { memberId: member.id, ...data },
      update: data,
    });
    await recordMemberChange(db, visitor.actor, member, ['CREDENTIAL_CHANGED', 'UPDATE'], {
      kind: 'securityQuestion',
    });
  });
}

async function sendOneTime(
  visitor: Visitor,
  member: Member,
  type: PasswordType,
  medium: Medium,
): Promise<string> {
  const code = generatePassword(type, randomInt);
  const stored = { memberId: member.id, kind: type.name, hash: await hashCredential(code) };
  return sendSecret(visitor, member, medium, ['oneTimePassword', { code }], (db) =>
    replaceCredential(db, visitor.actor, stored),
  );
}

/** For a member, their channel's confirmation password. For a guest who names a user, the one to sign in with. */
export async function requestOneTimePassword(
  visitor: Visitor,
  medium: Medium,
  principal?: string,
): Promise<string[]> {
  if (!visitor.member && principal !== undefined) {
    await asGuest(visitor, principal, async (member) => {
      const type = member && loginTypeOf(visitor, member);
      if (member && type?.mode === 'otp' && (await maySend(visitor, member, medium)))
        await sendOneTime(visitor, member, type, medium);
    });
    return [];
  }
  const [member, type] = [signedIn(visitor), confirmationTypeOf(visitor)];
  if (type?.mode !== 'otp') throw new DomainError('ILLEGAL_ACTION', 'This channel has no one-time password.');
  await throttle(visitor.tenant, ['confirmations sent', member.id], {
    most: PER_HOUR.callsFromAnAddress,
    seconds: HOUR_SECONDS,
  });
  return [await sendOneTime(visitor, member, type, medium)];
}
