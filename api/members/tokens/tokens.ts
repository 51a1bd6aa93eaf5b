import { z } from 'zod';
import { publicId } from '../../../domain/ids.js';
import { TOKEN_STATUSES } from '../../../domain/tokens/status.js';
import {
  actOnToken,
  assignToken,
  claimToken,
  HOLDER_ACTIONS,
  type HolderAction,
  setTokenDates,
} from '../../../services/tokens/change.js';
import { createToken } from '../../../services/tokens/create.js';
import { type FoundToken, listMemberTokens, readToken } from '../../../services/tokens/read.js';
import { bareText, CREATED, created, DONE, key, moment, momentIn, NO_CONTENT, ofUser } from '../fields.js';
import { type MemberRoute, memberRoute } from '../http/route.js';
import { ref, showRef, showUser, user } from '../shapes.js';

export const tokenValue = z.string().min(1).max(200);

export const TOKEN_ACTION_SUMMARIES: Record<HolderAction, string> = {
  activate: 'Activate a pending token',
  block: 'Block an active token',
  unblock: 'Unblock a token',
  cancel: 'Cancel a token for good',
};

const token = z.object({
  id: z.string(),
  value: z.string(),
  status: z.enum(TOKEN_STATUSES),
  creationDate: z.iso.datetime(),
  activationDate: z.iso.datetime().optional(),
  activationDeadline: z.iso.datetime().optional(),
  expiryDate: z.iso.datetime().optional(),
});

function show(found: FoundToken): z.input<typeof token> {
  return {
    id: publicId(found.id),
    value: found.value,
    status: found.status,
    creationDate: found.createdAt.toISOString(),
    activationDate: found.activatedAt?.toISOString(),
    activationDeadline: found.activationDeadline?.toISOString(),
    expiryDate: found.expiresAt?.toISOString(),
  };
}

const DATES = [
  { id: 'setUserTokenExpiry', path: 'set-expiry-date', field: 'expiresAt', noun: 'expiry date' },
  {
    id: 'setUserTokenDeadline',
    path: 'set-activation-deadline',
    field: 'activationDeadline',
    noun: 'activation deadline',
  },
] as const;

const common = { tag: 'Members: tokens', access: 'signedIn' } as const;
const change = { ...common, method: 'post', responses: NO_CONTENT } as const;
const ofUserAndType = ofUser.extend({ type: key });
const params = z.object({ id: key });

export const tokenRoutes: MemberRoute[] = [
  memberRoute({
    ...common,
    id: 'listUserTokens',
    method: 'get',
    path: '/api/{user}/tokens/{type}',
    summary: "List a user's tokens of a type",
    request: { params: ofUserAndType },
    responses: {
      200: {
        description: 'The newest come first',
        schema: z.object({ type: ref, user, maxPerUser: z.int(), tokens: z.array(token) }),
      },
    },
    async handle({ visitor, params }) {
      const { owner, type, tokens } = await listMemberTokens(visitor, params.user, params.type);
      const about = { type: showRef(type), user: showUser(visitor, owner), maxPerUser: type.maxPerMember };
      return { status: 200, body: { ...about, tokens: tokens.map(show) } };
    },
  }),

  memberRoute({
    ...common,
    id: 'claimUserToken',
    method: 'post',
    path: '/api/{user}/tokens/{type}',
    summary: 'Assign and activate a token by its value',
    request: { params: ofUserAndType, text: tokenValue },
    responses: { 200: { description: 'Its id', ...bareText } },
    errors: ['ENTITY_NOT_FOUND', 'TOO_MANY_ITEMS'],
    handle: async ({ visitor, params, text }) => ({
      status: 200,
      body: publicId(await claimToken(visitor, params.user, params.type, text)),
    }),
  }),

  memberRoute({
    ...common,
    id: 'createUserToken',
    method: 'post',
    path: '/api/tokens/{type}/new',
    summary: 'Make a token',
    access: 'tokens:manage',
    request: {
      params: z.object({ type: key }),
      body: z.object({ value: tokenValue, user: key.optional(), activateNow: z.boolean().optional() }),
    },
    responses: CREATED,
    errors: ['TOO_MANY_ITEMS'],
    async handle({ visitor, params, body, call }) {
      const id = await createToken(visitor, params.type, body.user, body);
      return created(`${call.rootPath}/api/tokens`, id);
    },
  }),

  memberRoute({
    ...common,
    id: 'viewUserToken',
    method: 'get',
    path: '/api/tokens/{id}',
    summary: 'Read a token',
    request: { params },
    responses: {
      200: { description: 'The token', schema: token.extend({ type: ref, user: user.nullish() }) },
    },
    async handle({ visitor, params }) {
      const found = await readToken(visitor, params.id);
      const about = { type: showRef(found.type), user: found.owner && showUser(visitor, found.owner) };
      return { status: 200, body: { ...show(found), ...about } };
    },
  }),

  memberRoute({
    ...change,
    id: 'assignUserToken',
    path: '/api/tokens/{id}/assign/{user}',
    summary: 'Assign a token to a user, who can then activate it',
    request: { params: ofUser.extend(params.shape) },
    errors: ['ILLEGAL_ACTION', 'TOO_MANY_ITEMS'],
    async handle({ visitor, params }) {
      await assignToken(visitor, params.id, params.user);
      return DONE;
    },
  }),

  ...HOLDER_ACTIONS.map((action) =>
    memberRoute({
      ...change,
      id: `${action}UserToken`,
      path: `/api/tokens/{id}/${action}`,
      summary: TOKEN_ACTION_SUMMARIES[action],
      request: { params },
      errors: ['ILLEGAL_ACTION'],
      async handle({ visitor, params }) {
        await actOnToken(visitor, params.id, action);
        return DONE;
      },
    }),
  ),

  ...DATES.map(({ id, path, field, noun }) =>
    memberRoute({
      ...change,
      id,
      path: `/api/tokens/{id}/${path}`,
      summary: `Set a token's ${noun}`,
      request: {
        params,
        query: z.object({ date: moment.optional().describe('Without it, there is none.') }),
      },
      errors: ['ILLEGAL_ACTION', 'TOO_MANY_ITEMS'],
      async handle({ visitor, params, query }) {
        await setTokenDates(visitor, params.id, {
          [field]: momentIn(visitor, 'date', query.date, 'end') ?? null,
        });
        return DONE;
      },
    }),
  ),
];
