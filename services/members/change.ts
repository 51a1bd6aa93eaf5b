import type { Member } from '../../adapters/database/generated/client.js';
import { isSelf, requireOver, type Visitor } from '../access/visitor.js';
import type { Changing } from '../definitions/editing.js';
import { locateOwner } from './locate.js';
import { lockMember, refuseIfGone } from './lock.js';

type Needs = Parameters<typeof locateOwner>[2];

export const EDITING: Needs = { own: 'profile:edit', managed: 'users:manage' };

/** For what nobody may do to themselves. */
export const MANAGING: Needs = { own: false, managed: 'users:manage' };

/** A reset code goes to the e-mail address or the verified phone, so to set either is as good as to set the password. */
export function maySetContacts(visitor: Visitor, member: Member): boolean {
  return isSelf(visitor, member)
    ? visitor.login?.by !== 'client'
    : visitor.permissions.has('passwords:manage');
}

/** Runs `change` in a transaction that holds the member's lock, if the visitor still has the right by then. */
export async function changeMember<Result>(
  visitor: Visitor,
  key: string,
  needs: Needs & { evenIfGone?: true },
  change: (changing: Changing, member: Member) => Promise<Result>,
): Promise<Result> {
  const { id } = await locateOwner(visitor, key, needs);
  return visitor.tenant.db.$transaction(async (db) => {
    const member = await lockMember(db, id);
    requireOver(visitor, member, needs);
    if (!needs.evenIfGone) refuseIfGone(member);
    return change({ ...visitor, db }, member);
  });
}
