// The rules of `visitor.ts`, as conditions on a member `m`.
import { Prisma } from '../../adapters/database/generated/client.js';
import { managedGroupIds, signedIn, type Visitor } from './visitor.js';

const { sql } = Prisma;

export const NOBODY = sql`false`;

/** Null stands for members who have no group. */
export function inGroups(ids: (string | null)[]): Prisma.Sql {
  const named = sql`m.group_id = ANY (${ids.filter((id) => id !== null)}::uuid[])`;
  return ids.includes(null) ? sql`(${named} OR m.group_id IS NULL)` : named;
}

export function isOwn({ member }: Visitor): Prisma.Sql {
  return member ? sql`m.id = ${member.id}::uuid` : NOBODY;
}

export function isManaged(visitor: Visitor): Prisma.Sql {
  if (visitor.role === 'broker') return sql`m.broker_id = ${signedIn(visitor).id}::uuid`;
  return visitor.role === 'administrator'
    ? sql`${inGroups(managedGroupIds(visitor))} AND NOT ${isOwn(visitor)}`
    : NOBODY;
}
