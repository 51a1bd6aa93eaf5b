import type { z } from 'zod';
import type { Db } from '../../adapters/database/client.js';
import type { Member, Reference } from '../../adapters/database/generated/client.js';
import { DomainError, fieldError, refuseIfStale } from '../../domain/errors.js';
import { type Opinion, opinion } from '../../domain/references/reference.js';
import { validate } from '../../domain/validate.js';
import { isSelf, mayOver, type Visitor } from '../access/visitor.js';
import { recordChange } from '../audit/record.js';
import { wakeRelay } from '../events/outbox.js';
import { locateMember, locateOwner } from '../members/locate.js';
import { holdMembers } from '../members/lock.js';
import { raiseAlerts } from './alerts.js';
import { type FoundReference, readReference } from './read.js';

const TO_GIVE = { own: 'references:give', managed: 'references:manage' } as const;

interface Parties {
  from: Member;
  to: Member;
}

export type CheckedReference = Pick<Reference, 'fromId' | 'toId' | 'level' | 'comments' | 'date'>;

/** A manager has no say in a reference about themselves. */
export function mayEditReference(visitor: Visitor, { from, to }: Parties): boolean {
  return mayOver(visitor, from, TO_GIVE) && !isSelf(visitor, to);
}

export function mayRemoveReference(visitor: Visitor, parties: Parties): boolean {
  return mayEditReference(visitor, parties) || mayOver(visitor, parties.to, { ...TO_GIVE, own: false });
}

/** Returns its id. A pair has one reference, so a second is refused unless it `replaces` the first. */
export async function giveReference(
  visitor: Visitor,
  keys: { from: string; to: string },
  given: Opinion,
  { replaces = false } = {},
): Promise<string> {
  const from = await locateOwner(visitor, keys.from, TO_GIVE);
  const checked = checkReference(visitor, { from, to: await locateMember(visitor, keys.to) }, given);
  const id = await visitor.tenant.db.$transaction((db) =>
    insertReference(visitor, db, checked, { replaces }),
  );
  wakeRelay(visitor.tenant);
  return id;
}

export function checkReference(
  visitor: Visitor,
  parties: Parties,
  given: Opinion & { date?: Date },
): CheckedReference {
  const { from, to } = parties;
  if (from.id === to.id) throw fieldError('INVALID_FIELD', 'to', 'must be another user than the giver');
  if (!mayEditReference(visitor, parties)) throw notYours();
  const { level, comments = '' } = validate(opinion, given, 'body') as z.output<typeof opinion>;
  return { fromId: from.id, toId: to.id, level, comments, date: given.date ?? new Date() };
}

/** `db` is a transaction. It may raise an alert, so call `wakeRelay` after the commit. */
export async function insertReference(
  visitor: Visitor,
  db: Db,
  checked: CheckedReference,
  { replaces = false } = {},
): Promise<string> {
  const { fromId, toId } = checked;
  await holdMembers(db, fromId, toId);
  const before = await db.reference.findUnique({ where: { fromId_toId: { fromId, toId } } });
  if (before && !replaces) throw givenAlready();
  return save(visitor, db, checked, before);
}

export async function changeReference(
  visitor: Visitor,
  key: string,
  changes: Partial<Opinion> & { version?: number },
): Promise<void> {
  const { fromId, toId } = await readReference(visitor, key);
  await visitor.tenant.db.$transaction(async (db) => {
    await holdMembers(db, fromId, toId);
    const before = await lock(visitor, db, key);
    const { level = before.level, comments = before.comments } = changes;
    const checked = checkReference(visitor, before, { level, comments });
    refuseIfStale(changes.version, before);
    await save(visitor, db, checked, before);
  });
  wakeRelay(visitor.tenant);
}

export async function removeReference(visitor: Visitor, key: string): Promise<void> {
  await visitor.tenant.db.$transaction(async (db) => {
    const reference = await lock(visitor, db, key);
    if (!mayRemoveReference(visitor, reference)) throw notYours();
    await audit(visitor, db, 'DELETE', await db.reference.delete({ where: { id: reference.id } }));
  });
}

async function lock(visitor: Visitor, db: Db, key: string): Promise<FoundReference> {
  const { id } = await readReference(visitor, key, db);
  await db.$executeRaw`SELECT FROM member_references WHERE id = ${id}::uuid FOR UPDATE`;
  return readReference(visitor, key, db);
}

async function save(
  visitor: Visitor,
  db: Db,
  checked: CheckedReference,
  before: Reference | null,
): Promise<string> {
  const { fromId, toId } = checked;
  const after = await db.reference.upsert({
    where: { fromId_toId: { fromId, toId } },
    create: checked,
    update: { ...checked, version: { increment: 1 } },
  });
  await audit(visitor, db, before ? 'UPDATE' : 'CREATE', after);
  if (after.level === 'veryBad' && before?.level !== 'veryBad') await raiseAlerts(visitor, db, after);
  return after.id;
}

export function givenAlready(): DomainError {
  return fieldError('ALREADY_TAKEN', 'to', 'has a reference from this user already');
}

function notYours(): DomainError {
  return new DomainError('NOT_PERMITTED', 'You may not set or remove this reference.');
}

function audit(
  { actor }: Visitor,
  db: Db,
  action: 'CREATE' | 'UPDATE' | 'DELETE',
  { id, fromId, toId, level }: Reference,
): Promise<void> {
  return recordChange(db, {
    eventType: `REFERENCE_${action}D`,
    action,
    resourceType: 'reference',
    resourceId: id,
    actor,
    context: { fromId, toId, level },
  });
}
