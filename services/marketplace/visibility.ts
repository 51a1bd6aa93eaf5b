import { Prisma } from '../../adapters/database/generated/client.js';
import type { Defined } from '../../domain/definitions/kinds.js';
import { inGroups, isManaged, isOwn } from '../access/conditions.js';
import { visibleGroupIds, type Visitor } from '../access/visitor.js';

const { sql } = Prisma;

/** What it takes to change an advertisement. */
export const TO_EDIT = { own: 'ads:publish', managed: 'ads:manage' } as const;

/** The tables that the conditions below speak of. */
export const ADS = sql`ads a JOIN members m ON m.id = a.owner_id LEFT JOIN assets s ON s.id = a.asset_id`;

/** It is worked out when it is read, so nothing has to run at the moment that one expires. */
export function statusAt(now: Date): Prisma.Sql {
  return sql`CASE
    WHEN m.status NOT IN ('active', 'blocked') THEN 'disabled'
    WHEN a.stage <> 'published' THEN a.stage::text
    WHEN a.is_hidden THEN 'hidden'
    WHEN a.publication_begins > ${now} THEN 'scheduled'
    WHEN a.publication_ends < ${now} THEN 'expired'
    ELSE 'active' END`;
}

export function isPromotedAt(now: Date): Prisma.Sql {
  return sql`coalesce(${now} BETWEEN a.promotion_begins AND a.promotion_ends, false)`;
}

/** What a buyer would pay, exactly, in major units. */
export function priceAt(now: Date): Prisma.Sql {
  return sql`(CASE WHEN ${isPromotedAt(now)} THEN a.promotional_price ELSE a.price END * ('1e-' || s.scale)::numeric)`;
}

/** The groups whose active advertisements the visitor sees. */
export function browsedGroupIds(visitor: Visitor): (string | null)[] {
  const { role, configuration, definitions, permissions } = visitor;
  if (role === 'guest')
    return configuration.setting('guests.adGroups').map((name) => definitions.get('group', name).id);
  return permissions.has('ads:view') ? visibleGroupIds(visitor) : [];
}

/** Owners and their managers see every status. Others see only what is active. */
export function visibleTo(visitor: Visitor, now: Date): Prisma.Sql {
  return sql`(${isOwn(visitor)}
    OR (${visitor.permissions.has('ads:manage')} AND ${isManaged(visitor)})
    OR (${statusAt(now)} = 'active' AND ${inGroups(browsedGroupIds(visitor))}))`;
}

export function hidesOwner({ role, configuration }: Visitor): boolean {
  return role === 'guest' && configuration.setting('guests.hideAdOwner');
}

export function hidesPrice({ role, configuration }: Visitor): boolean {
  return role === 'guest' && configuration.setting('guests.hideAdPrice');
}

export function visibleAdFields({ role, configuration, definitions }: Visitor): Defined<'adField'>[] {
  return definitions
    .all('adField')
    .filter(({ name }) => role !== 'guest' || configuration.setting('guests.adFields').includes(name));
}
