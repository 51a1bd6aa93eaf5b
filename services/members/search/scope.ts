// Whom a search covers, and the rules of `display.ts`, as conditions on a member `m`.
import { Prisma } from '../../../adapters/database/generated/client.js';
import { allOf } from '../../../adapters/database/keyset.js';
import type { MemberRole } from '../../../domain/access/permissions.js';
import { fieldError } from '../../../domain/errors.js';
import type { ProfileField } from '../../../domain/members/profile.js';
import type { MemberStatus } from '../../../domain/members/status.js';
import { inGroups, isManaged, isOwn, NOBODY } from '../../access/conditions.js';
import {
  managedGroupIds,
  requirePermission,
  roleOf,
  signedIn,
  visibleGroupIds,
  type Visitor,
} from '../../access/visitor.js';
import { isAnonymousTo, isOpenTo } from '../display.js';

const { sql } = Prisma;

type GroupIds = (string | null)[];

export interface ScopeFilter {
  groups?: string[];
  roles?: MemberRole[];
  /** Active and blocked by default. */
  statuses?: MemberStatus[];
  /** Only those with an address that the visitor may see. */
  isForMap?: boolean;
}

export interface Scope {
  /** It names only the group and the status, so it also serves for `member_tallies`. */
  byGroup: Prisma.Sql;
  /** A broker's own members, whatever their group. */
  brokered: Prisma.Sql;
}

const LISTED: MemberStatus[] = ['active', 'blocked'];

export function anyOf(conditions: Prisma.Sql[]): Prisma.Sql {
  return Prisma.join([NOBODY, ...conditions], ') OR (', '((', '))');
}

function idsOf({ definitions }: Visitor, names: string[]): string[] {
  return names.flatMap((name) => definitions.find('group', name)?.id ?? []);
}

function listedGroupIds(visitor: Visitor, isForMap: boolean): GroupIds {
  const { role, configuration } = visitor;
  if (role !== 'guest')
    return visibleGroupIds(visitor).filter((groupId) => !isAnonymousTo(visitor, { groupId }));
  const names = isForMap
    ? configuration.setting('guests.mapGroups')
    : configuration.setting('guests.searchGroups');
  if (names.length === 0) signedIn(visitor);
  return idsOf(visitor, names).filter((groupId) => !isAnonymousTo(visitor, { groupId }));
}

/** It refuses a visitor who may not search. */
export function searchableGroupIds(visitor: Visitor, { isForMap = false }: ScopeFilter = {}): GroupIds {
  if (visitor.role !== 'guest') requirePermission(visitor, 'users:search');
  return [...new Set([...listedGroupIds(visitor, isForMap), ...managedGroupIds(visitor)])];
}

/** To those who do not manage them, a blocked member passes for an active one. */
export function scopeOf(visitor: Visitor, filter: ScopeFilter): Scope {
  const { groups, roles, statuses = LISTED, isForMap = false } = filter;
  const searchable = searchableGroupIds(visitor, filter);
  const chosen = groups?.map((key) => {
    const id = visitor.definitions.find('group', key)?.id;
    if (id === undefined || !searchable.includes(id))
      throw fieldError('INVALID_QUERY_PARAMETER', 'groups', 'has one that you cannot search');
    return id;
  });
  const among = (ids: GroupIds, wanted: MemberStatus[]): Prisma.Sql => {
    const kept = ids.filter(
      (groupId) =>
        (chosen?.some((id) => id === groupId) ?? true) &&
        (roles?.includes(roleOf(visitor, { groupId })) ?? true),
    );
    return kept.length > 0 ? sql`${inGroups(kept)} AND m.status = ANY (${wanted}::member_status[])` : NOBODY;
  };
  const managed = visitor.role === 'administrator' ? managedGroupIds(visitor) : [];
  const listed = statuses.includes('active')
    ? listedGroupIds(visitor, isForMap).filter((id) => !managed.includes(id))
    : [];
  const everyGroup = [null, ...visitor.definitions.all('group').map(({ id }) => id)];
  return {
    byGroup: anyOf([among(managed, statuses), among(listed, LISTED)]),
    brokered: visitor.role === 'broker' ? allOf([isManaged(visitor), among(everyGroup, statuses)]) : NOBODY,
  };
}

/** Whether the visitor sees a part of the profile, which the member keeps from others where `isHidden` holds. */
export function isSeen(visitor: Visitor, field: string, isHidden = NOBODY): Prisma.Sql {
  return anyOf([
    isOpenTo(visitor, field) ? sql`NOT (${isHidden})` : NOBODY,
    isOwn(visitor),
    isManaged(visitor),
  ]);
}

export function isHiddenByMember(field: string): Prisma.Sql {
  return sql`${field} = ANY (m.hidden_fields)`;
}

export function isValueSeen(visitor: Visitor, { name, privacy, groups }: ProfileField): Prisma.Sql {
  const byPrivacy = {
    visible: isSeen(visitor, name),
    visibleUnlessHidden: isSeen(visitor, name, isHiddenByMember(name)),
    hiddenUnlessShown: isSeen(visitor, name, isHiddenByMember(name)),
    hidden: isSeen(visitor, name, sql`true`),
    managersOnly: isManaged(visitor),
  };
  return allOf([byPrivacy[privacy], ...(groups ? [inGroups(idsOf(visitor, groups))] : [])]);
}

/** The addresses `a` of `m` that the visitor sees. */
export function fromSeenAddresses(visitor: Visitor): Prisma.Sql {
  return sql`FROM addresses a WHERE a.member_id = m.id AND ${isSeen(visitor, 'addresses', sql`a.is_hidden`)}`;
}
