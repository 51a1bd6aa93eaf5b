import type { Db } from '../../adapters/database/client.js';
import type { Member } from '../../adapters/database/generated/client.js';
import { DomainError } from '../../domain/errors.js';

/** The member as they are now, and will stay until the transaction `db` ends. */
export async function lockMember(db: Db, id: string): Promise<Member> {
  await db.$executeRaw`SELECT FROM members WHERE id = ${id}::uuid FOR NO KEY UPDATE`;
  return db.member.findUniqueOrThrow({ where: { id } });
}

export function refuseIfGone({ status }: Member): void {
  if (status === 'removed' || status === 'purged')
    throw new DomainError('ILLEGAL_ACTION', `The user is ${status}.`);
}

/**
 * Locks the members until the transaction `db` ends, so that what is counted for one of them stays true, and nothing
 * is added for one who is being removed.
 */
export async function holdMembers(db: Db, ...ids: string[]): Promise<void> {
  for (const id of ids.toSorted()) refuseIfGone(await lockMember(db, id));
}
