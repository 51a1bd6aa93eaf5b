import type { Db } from '../../adapters/database/client.js';
import type { Member, Token } from '../../adapters/database/generated/client.js';
import { DomainError, fieldError } from '../../domain/errors.js';
import { daysAfter, isHeld } from '../../domain/tokens/status.js';
import { expectedOf, type TokenType } from '../../domain/tokens/value.js';
import { requireOver, requirePermission, type Visitor } from '../access/visitor.js';
import { locateOwner } from '../members/locate.js';
import { holdMembers } from '../members/lock.js';
import { asAGuess, findToken, fingerprintOf } from './lookup.js';
import { handlesStock, TO_MANAGE } from './read.js';
import { activation, auditToken, requireRoom } from './store.js';

export interface NewToken {
  value: string;
  activateNow?: boolean;
  /** By default, what its type says. */
  expiresAt?: Date;
  activationDeadline?: Date;
}

export type CheckedToken = Omit<Token, 'id' | 'createdAt' | 'isBlockedByManager'>;

/** Returns its id. With no `ownerKey` it is unassigned. */
export async function createToken(
  visitor: Visitor,
  typeKey: string,
  ownerKey: string | undefined,
  given: NewToken,
): Promise<string> {
  requirePermission(visitor, 'tokens:manage');
  const type = visitor.definitions.get('tokenType', typeKey);
  const owner = ownerKey === undefined ? undefined : await locateOwner(visitor, ownerKey, TO_MANAGE);
  const checked = checkToken(visitor, type, owner, given);
  // To be told that a value is taken is to learn it.
  if (
    !(await asAGuess(visitor, async () =>
      (await findToken(visitor.tenant, type, given.value)) ? undefined : true,
    ))
  )
    throw valueTaken();
  return visitor.tenant.db.$transaction((db) => insertToken(visitor, db, checked));
}

/** Only `insertToken` can tell that the value is taken, or that the member holds too many. */
export function checkToken(
  visitor: Visitor,
  type: TokenType,
  owner: Member | undefined,
  { value, activateNow, expiresAt, activationDeadline }: NewToken,
): CheckedToken {
  if (owner) requireOver(visitor, owner, TO_MANAGE);
  else if (!handlesStock(visitor))
    throw new DomainError('NOT_PERMITTED', 'Only an administrator may make a token with no user.');
  else if (activateNow) throw fieldError('INVALID_FIELD', 'activateNow', 'is only for a token with a user');
  const fingerprint = fingerprintOf(visitor.tenant, type, value);
  if (fingerprint === undefined) throw fieldError('INVALID_FIELD', 'value', expectedOf(type));

  return {
    typeId: type.id,
    ownerId: owner?.id ?? null,
    sealedValue: visitor.tenant.vault.seal(value.trim()),
    fingerprint,
    activationDeadline:
      activationDeadline ?? (activateNow ? null : daysAfter(new Date(), type.activationDays)),
    ...(activateNow
      ? activation(type, expiresAt)
      : { stage: owner ? 'pending' : 'unassigned', activatedAt: null, expiresAt: expiresAt ?? null }),
  };
}

/** `db` is a transaction. */
export async function insertToken(visitor: Visitor, db: Db, checked: CheckedToken): Promise<string> {
  const { ownerId, typeId } = checked;
  if (ownerId && isHeld(checked))
    await requireRoom(db, visitor.definitions.get('tokenType', typeId), ownerId);
  else if (ownerId) await holdMembers(db, ownerId);
  const [token] = await db.token.createManyAndReturn({ data: checked, skipDuplicates: true });
  if (!token) throw valueTaken();
  await auditToken(visitor, db, 'create', token);
  return token.id;
}

export function valueTaken(): DomainError {
  return fieldError('ALREADY_TAKEN', 'value', 'is that of another token');
}
