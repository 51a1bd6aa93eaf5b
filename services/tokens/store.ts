import type { Db } from '../../adapters/database/client.js';
import type { Token } from '../../adapters/database/generated/client.js';
import { DomainError } from '../../domain/errors.js';
import { daysAfter, isHeld, statusOf, type TokenAction } from '../../domain/tokens/status.js';
import type { TokenType } from '../../domain/tokens/value.js';
import type { Visitor } from '../access/visitor.js';
import { recordChange } from '../audit/record.js';
import { holdMembers } from '../members/lock.js';

const EVENTS: Record<TokenAction | 'create', [eventType: string, action: string]> = {
  create: ['TOKEN_CREATED', 'CREATE'],
  assign: ['TOKEN_ASSIGNED', 'ASSIGN'],
  activate: ['TOKEN_ACTIVATED', 'ACTIVATE'],
  block: ['TOKEN_BLOCKED', 'BLOCK'],
  unblock: ['TOKEN_UNBLOCKED', 'UNBLOCK'],
  cancel: ['TOKEN_CANCELED', 'CANCEL'],
  setExpiry: ['TOKEN_EXPIRY_SET', 'UPDATE'],
  setDeadline: ['TOKEN_DEADLINE_SET', 'UPDATE'],
  delete: ['TOKEN_DELETED', 'DELETE'],
};

/** What activating a token changes. An expiry date that it has already is kept. */
export function activation(
  { expiryDays }: TokenType,
  expiresAt?: Date | null,
): Pick<Token, 'stage' | 'activatedAt' | 'expiresAt'> {
  const now = new Date();
  return { stage: 'active', activatedAt: now, expiresAt: expiresAt ?? daysAfter(now, expiryDays) };
}

/** Call it before a member comes to hold a token, by any way: a later expiry date is one. */
export async function requireRoom(db: Db, type: TokenType, ownerId: string): Promise<void> {
  await holdMembers(db, ownerId);
  await requireRoomForToken(db, type, ownerId);
}

/** Returns how many more of the type the member may hold. It takes no lock. */
export async function requireRoomForToken(
  db: Db,
  { id: typeId, maxPerMember }: TokenType,
  ownerId: string,
): Promise<number> {
  const tokens = await db.token.findMany({ where: { ownerId, typeId, stage: { not: 'canceled' } } });
  const room = maxPerMember - tokens.filter(isHeld).length;
  if (room <= 0)
    throw new DomainError('TOO_MANY_ITEMS', `A member holds at most ${maxPerMember} of these tokens.`);
  return room;
}

/** The value identifies a card, so it stays out. */
export function auditToken(
  { actor, definitions }: Visitor,
  db: Db,
  change: keyof typeof EVENTS,
  token: Token,
): Promise<void> {
  const [[eventType, action], { id, typeId, ownerId, expiresAt, activationDeadline }] = [
    EVENTS[change],
    token,
  ];
  const type = definitions.get('tokenType', typeId).name;
  return recordChange(db, {
    eventType,
    action,
    resourceType: 'token',
    resourceId: id,
    actor,
    context: { type, ownerId, status: statusOf(token), expiresAt, activationDeadline },
  });
}
