import { z } from 'zod';
import { publicId } from '../../../domain/ids.js';
import { DIRECTIONS, opinion, REFERENCE_LEVELS } from '../../../domain/references/reference.js';
import { locateMember } from '../../../services/members/locate.js';
import {
  changeReference,
  giveReference,
  mayEditReference,
  mayRemoveReference,
  removeReference,
} from '../../../services/references/change.js';
import { type FoundReference, readReference, searchReferences } from '../../../services/references/read.js';
import {
  created,
  CREATED,
  DONE,
  key,
  list,
  NO_CONTENT,
  ofUser,
  periodIn,
  range,
  version,
} from '../fields.js';
import { type MemberRoute, memberRoute } from '../http/route.js';
import { paged, pageOf, pageQuery } from '../paging.js';
import { showUser, user } from '../shapes.js';
import { referenceStatisticsRoute } from './statistics.js';

export const referenceFilters = z.object({
  direction: z.enum(DIRECTIONS).optional().describe('By default, both.'),
  levels: list(z.enum(REFERENCE_LEVELS)),
  period: range,
  relatedUser: key.optional(),
});

const reference = opinion.extend({ id: z.string(), date: z.iso.datetime() });

function show({ id, date, level, comments }: FoundReference): z.input<typeof reference> {
  return { id: publicId(id), date: date.toISOString(), level, comments };
}

const common = { tag: 'Members: references', access: 'signedIn' } as const;
const one = { ...common, path: '/api/references/{id}' };
const params = z.object({ id: key });

export const referenceRoutes: MemberRoute[] = [
  referenceStatisticsRoute,

  memberRoute({
    ...common,
    id: 'searchUserReferences',
    method: 'get',
    path: '/api/{user}/references',
    summary: 'Search the references that a user has received or given',
    request: { params: ofUser, query: pageQuery.extend(referenceFilters.shape) },
    responses: pageOf(reference.extend({ relatedUser: user, direction: z.enum(DIRECTIONS) })),
    async handle({ visitor, params, query }) {
      const { id: memberId } = await locateMember(visitor, params.user);
      const period = periodIn(visitor, 'period', query.period);
      return paged(await searchReferences(visitor, { ...query, memberId, period }), (found) => {
        const isGiven = found.fromId === memberId;
        return {
          ...show(found),
          relatedUser: showUser(visitor, isGiven ? found.to : found.from),
          direction: isGiven ? ('given' as const) : ('received' as const),
        };
      });
    },
  }),

  memberRoute({
    ...common,
    id: 'setUserReference',
    method: 'post',
    path: '/api/{from}/reference/{to}',
    summary: 'Give a reference, in place of any earlier one',
    request: { params: z.object({ from: key, to: key }), body: opinion },
    responses: CREATED,
    async handle({ visitor, params, body, call }) {
      const id = await giveReference(visitor, params, body, { replaces: true });
      return created(`${call.rootPath}/api/references`, id);
    },
  }),

  memberRoute({
    ...one,
    id: 'viewUserReference',
    method: 'get',
    summary: 'Read a reference',
    request: { params },
    responses: {
      200: {
        description: 'The reference',
        schema: reference.extend({
          from: user,
          to: user,
          canEdit: z.boolean(),
          canRemove: z.boolean(),
          version: z.int(),
        }),
      },
    },
    async handle({ visitor, params }) {
      const found = await readReference(visitor, params.id);
      const body = {
        ...show(found),
        from: showUser(visitor, found.from),
        to: showUser(visitor, found.to),
        canEdit: mayEditReference(visitor, found),
        canRemove: mayRemoveReference(visitor, found),
        version: found.version,
      };
      return { status: 200, body };
    },
  }),

  memberRoute({
    ...one,
    id: 'updateUserReference',
    method: 'put',
    summary: 'Change a reference',
    request: { params, body: opinion.partial().extend({ version }) },
    responses: NO_CONTENT,
    errors: ['STALE_VERSION'],
    async handle({ visitor, params, body }) {
      await changeReference(visitor, params.id, body);
      return DONE;
    },
  }),

  memberRoute({
    ...one,
    id: 'deleteUserReference',
    method: 'delete',
    summary: 'Remove a reference',
    request: { params },
    responses: NO_CONTENT,
    async handle({ visitor, params }) {
      await removeReference(visitor, params.id);
      return DONE;
    },
  }),
];
