import { type Db, withinTimeLimit } from '../../../adapters/database/client.js';
import { type Member, Prisma } from '../../../adapters/database/generated/client.js';
import { allOf, inOrderOf } from '../../../adapters/database/keyset.js';
import { fieldError } from '../../../domain/errors.js';
import { isManaged, NOBODY } from '../../access/conditions.js';
import { type Page, type Paging, readPage } from '../../access/paging.js';
import type { Visitor } from '../../access/visitor.js';
import type { FieldFilter } from '../../definitions/field-values.js';
import { locateMember } from '../locate.js';
import { type Profile, readProfiles } from '../profiles.js';
import { fromSeenAddresses, type ScopeFilter, scopeOf } from './scope.js';
import { everyoneIn, matchesIn, type Order } from './sources.js';
import { filterTerms, hasWord, keywordTerms, plainTerm, wordsIn } from './terms.js';

const { sql } = Prisma;

export const MEMBER_ORDERS = [
  'alphabeticallyAsc',
  'alphabeticallyDesc',
  'creationDate',
  'relevance',
  'distance',
  'random',
] as const;

export interface MemberSearch extends ScopeFilter, Paging {
  keywords?: string;
  profileFields?: FieldFilter[];
  /** Of those whom the visitor manages, only this broker's. */
  broker?: string;
  orderBy?: (typeof MEMBER_ORDERS)[number];
  /** Where `distance` is measured from. */
  latitude?: number;
  longitude?: number;
}

/** Where thousands match, the total is left out, unless `skipTotalCount` is given as false. */
export async function searchMembers(visitor: Visitor, search: MemberSearch): Promise<Page<Member>> {
  const scope = scopeOf(visitor, search);
  const broker = search.broker === undefined ? undefined : await locateMember(visitor, search.broker);
  const keywords = search.keywords?.replaceAll('*', ' ').trim();
  return withinTimeLimit(visitor.tenant.db, async (db) => {
    const words = keywords ? await wordsIn(db, 'keywords', keywords) : [];
    const terms = [
      ...(keywords && words.length === 0 ? [plainTerm(NOBODY)] : keywordTerms(visitor, words)),
      ...(await filterTerms(visitor, db, search.profileFields ?? [])),
      ...(broker ? [plainTerm(sql`m.broker_id = ${broker.id}::uuid`, isManaged(visitor))] : []),
      ...(search.isForMap
        ? [
            plainTerm(
              sql`m.id IN (SELECT member_id FROM addresses)`,
              sql`EXISTS (SELECT ${fromSeenAddresses(visitor)})`,
            ),
          ]
        : []),
    ];
    const order = orderOf(visitor, search, words);
    const source = terms.length > 0 ? await matchesIn(db, scope, terms, order) : everyoneIn(db, scope, order);
    const skipTotalCount = search.skipTotalCount ?? (source.isVast || undefined);
    const page = await readPage(visitor, { ...search, skipTotalCount }, source);
    return { ...page, items: await membersWith(db, page.items) };
  });
}

export async function searchProfiles(visitor: Visitor, search: MemberSearch): Promise<Page<Profile>> {
  const page = await searchMembers(visitor, search);
  return { ...page, items: await readProfiles(visitor, page.items) };
}

async function membersWith(db: Db, ids: string[]): Promise<Member[]> {
  return inOrderOf(ids, await db.member.findMany({ where: { id: { in: ids } } }));
}

function orderOf(visitor: Visitor, search: MemberSearch, words: string[]): Order {
  const alphabetical = { by: sql`m.sort_name, m.id`, isIndexed: true };
  const first = (rank: Prisma.Sql): Order => ({ by: sql`${rank}, ${alphabetical.by}`, isIndexed: false });
  switch (search.orderBy ?? visitor.configuration.setting('users.order')) {
    case 'alphabeticallyAsc':
      return alphabetical;
    case 'alphabeticallyDesc':
      return { by: sql`m.sort_name DESC, m.id DESC`, isIndexed: true };
    case 'creationDate':
      return { by: sql`m.created_at DESC, m.id DESC`, isIndexed: true };
    case 'relevance': {
      const inName = (isWhole: boolean): Prisma.Sql =>
        allOf(words.map((word) => hasWord('name', word, { isWhole })));
      return words.length > 0 ? first(sql`${inName(true)} DESC, ${inName(false)} DESC`) : alphabetical;
    }
    case 'distance':
      return first(sql`(SELECT max(${closenessTo(search)}) ${fromSeenAddresses(visitor)}) DESC NULLS LAST`);
    case 'random':
      return first(sql`random()`);
  }
}

/** The cosine of the angle between the point and the address `a`. */
function closenessTo({ latitude, longitude }: MemberSearch): Prisma.Sql {
  if (latitude === undefined || longitude === undefined)
    throw fieldError(
      'INVALID_QUERY_PARAMETER',
      'latitude',
      'and longitude are required to order by distance',
    );
  return sql`sind(a.latitude) * sind(${latitude}::float)
    + cosd(a.latitude) * cosd(${latitude}::float) * cosd(a.longitude - ${longitude}::float)`;
}
