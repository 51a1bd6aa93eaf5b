import type { Db } from '../../adapters/database/client.js';
import { hashCredential, matchesCredential } from '../../adapters/secrets/credentials.js';
import { newToken } from '../../adapters/secrets/tokens.js';
import type { PasswordType } from '../../domain/access/password.js';
import { type Actor, SYSTEM_ACTOR } from '../../domain/audit/actor.js';
import {
  type Attempts,
  type CredentialKind,
  type CredentialVerdict,
  judgeGuess,
} from '../../domain/members/credential.js';
import { readDefinitions } from '../definitions/read.js';
import type { Tenant } from '../tenants/tenant.js';
import { recordMemberChange } from './members.js';

const ONE_TIME_PASSWORD_MS = 10 * 60_000;

/** A guess that has been compared but not yet counted. Nothing may act on it except `countGuess`. */
export interface ComparedGuess {
  memberId: string;
  type: PasswordType;
  matchedHash: string | undefined;
}

let decoy: Promise<string> | undefined;

/** Takes as long as a real comparison, so that the time of an answer does not tell who is a member. */
export async function compareWithNothing(guess: string): Promise<false> {
  await matchesCredential(guess, await (decoy ??= hashCredential(newToken())));
  return false;
}

/** The slow half of a check, which holds no lock and no connection. */
export async function compareGuess(
  tenant: Tenant,
  memberId: string,
  kind: CredentialKind,
  guess: string,
): Promise<ComparedGuess> {
  const type = (await readDefinitions(tenant)).get('passwordType', kind);
  const credential = await tenant.db.credential.findUnique({ where: { memberId_kind: { memberId, kind } } });
  const matches = await (credential ? matchesCredential(guess, credential.hash) : compareWithNothing(guess));
  return { memberId, type, matchedHash: matches ? credential?.hash : undefined };
}

interface Row extends Attempts {
  hash: string;
  isDisabled: boolean;
  changedAt: Date;
  spentAt: Date | null;
}

/**
 * Gives the verdict under a row lock, in the transaction `db`. Guesses that arrive at once are counted one after
 * another, so those past the last try are refused even when they are right.
 */
export async function countGuess(
  db: Db,
  { memberId, type, matchedHash }: ComparedGuess,
): Promise<CredentialVerdict> {
  const kind = type.name;
  const [row] = await db.$queryRaw<Row[]>`
    SELECT hash, wrong_tries AS "wrongTries", blocked_until AS "blockedUntil", is_disabled AS "isDisabled",
      changed_at AS "changedAt", spent_at AS "spentAt"
    FROM credentials WHERE member_id = ${memberId}::uuid AND kind = ${kind} FOR UPDATE`;
  if (!row) return 'wrong';
  if (row.isDisabled) return 'blocked';

  const now = new Date();
  const isOneTime = type.mode === 'otp';
  const isOver =
    isOneTime && (row.spentAt !== null || now.getTime() - row.changedAt.getTime() > ONE_TIME_PASSWORD_MS);
  const before = { wrongTries: row.wrongTries, blockedUntil: row.blockedUntil };
  const { verdict, attempts } = judgeGuess(before, row.hash === matchedHash && !isOver, now, type);
  const spentAt = isOneTime && verdict === 'valid' ? now : undefined;
  if (spentAt || attempts.wrongTries !== before.wrongTries || attempts.blockedUntil !== before.blockedUntil)
    await db.credential.updateMany({ where: { memberId, kind }, data: { ...attempts, spentAt } });
  if (verdict === 'just-blocked')
    await recordMemberChange(db, SYSTEM_ACTOR, { id: memberId }, ['CREDENTIAL_BLOCKED', 'BLOCK'], {
      kind,
      blockedUntil: attempts.blockedUntil,
    });
  return verdict;
}

export async function checkGuess(
  tenant: Tenant,
  memberId: string,
  kind: CredentialKind,
  guess: string,
): Promise<CredentialVerdict> {
  const compared = await compareGuess(tenant, memberId, kind, guess);
  return tenant.db.$transaction((db) => countGuess(db, compared));
}

/** `db` is a transaction. A block stays. */
export async function replaceCredential(
  db: Db,
  actor: Actor,
  {
    memberId,
    kind,
    hash,
    mustChange = false,
  }: { memberId: string; kind: CredentialKind; hash: string; mustChange?: boolean },
): Promise<void> {
  await db.credential.upsert({
    where: { memberId_kind: { memberId, kind } },
    create: { memberId, kind, hash, mustChange },
    update: { hash, mustChange, changedAt: new Date(), spentAt: null },
  });
  await recordMemberChange(db, actor, { id: memberId }, ['CREDENTIAL_CHANGED', 'UPDATE'], {
    kind,
    mustChange,
  });
}
