import { z } from 'zod';
import { DomainError } from '../../../domain/errors.js';
import { publicId } from '../../../domain/ids.js';
import {
  activateClient,
  activationCodeOf,
  actOnClient,
  type Client,
  CLIENT_ACTIONS,
  createActiveClient,
  createClient,
  listClients,
  readClient,
} from '../../../services/access/clients.js';
import type { Visitor } from '../../../services/access/visitor.js';
import { bareText, DONE, key, NO_CONTENT, ofUser } from '../fields.js';
import { type MemberRoute, memberRoute } from '../http/route.js';
import { ref, showRef, showUser, user } from '../shapes.js';

const usual = { tag: 'Members: access', access: 'signedIn' } as const;
const params = z.object({ key });
const prefix = z
  .string()
  .regex(/^[!-~]{0,200}$/, 'must be up to 200 printable ASCII characters')
  .optional()
  .describe('It must then come before the token.');

const clientName = z.string().trim().min(1).max(100);

export const accessClient = z
  .object({
    id: z.string(),
    name: z.string(),
    type: ref,
    status: z.string(),
    user,
    activationDate: z.string().optional(),
    activationCode: z.string().optional(),
    canUnassign: z.boolean(),
    canBlock: z.boolean(),
    canUnblock: z.boolean(),
  })
  .meta({ id: 'AccessClient' });

export function showClient(visitor: Visitor, client: Client): z.input<typeof accessClient> {
  const { id, name, status, type, member, activatedAt } = client;
  const can = (action: keyof typeof CLIENT_ACTIONS): boolean => CLIENT_ACTIONS[action].from.includes(status);
  return {
    ...{ id: publicId(id), name, status },
    type: showRef(visitor.definitions.get('accessClientType', type)),
    user: showUser(visitor, member),
    activationDate: activatedAt?.toISOString(),
    activationCode: activationCodeOf(visitor, client),
    canUnassign: can('unassign'),
    canBlock: can('block'),
    canUnblock: can('unblock'),
  };
}

const activated = {
  200: {
    description: 'The token, which is never shown again',
    schema: z.object({ token: z.string(), accessClient, accessClientType: ref }),
  },
};

function toActivatedReply(
  visitor: Visitor,
  { token, client }: { token: string; client: Client },
): { status: 200; body: z.input<(typeof activated)[200]['schema']> } {
  const shown = showClient(visitor, client);
  return { status: 200, body: { token, accessClient: shown, accessClientType: shown.type } };
}

export const clientRoutes: MemberRoute[] = [
  ...(['post', 'get'] as const).map((method) =>
    memberRoute({
      ...usual,
      id: `${method}ClientActivation`,
      method,
      path: '/api/clients/activate',
      summary: 'Exchange an activation code for a token',
      request: { query: z.object({ code: z.string().max(20), prefix }) },
      responses: activated,
      handle: async ({ visitor, query }) =>
        toActivatedReply(visitor, await activateClient(visitor, query.code, query.prefix)),
    }),
  ),

  memberRoute({
    ...usual,
    id: 'activateClientForWebRpc',
    method: 'post',
    path: '/activate-access-client',
    summary: 'Exchange the activation code in the body for a token',
    request: { text: z.string().trim().max(20) },
    responses: { 200: { description: 'The token', ...bareText } },
    handle: async ({ visitor, text }) => ({ status: 200, body: (await activateClient(visitor, text)).token }),
  }),

  memberRoute({
    ...usual,
    id: 'createAndActivateClient',
    method: 'post',
    path: '/api/clients/{key}',
    summary: 'Make an access client of the type `key`, and activate it',
    isConfirmed: true,
    request: { params, body: z.object({ name: clientName, prefix }) },
    responses: activated,
    async handle({ visitor, params, body }) {
      return toActivatedReply(visitor, await createActiveClient(visitor, params.key, body.name, body.prefix));
    },
  }),

  memberRoute({
    ...usual,
    id: 'createClient',
    method: 'post',
    path: '/api/{user}/clients',
    summary: 'Make an access client that waits for its activation',
    isConfirmed: true,
    request: { params: ofUser, body: z.object({ name: clientName, type: key.default('application') }) },
    responses: { 201: { description: 'With its activation code', schema: accessClient } },
    async handle({ visitor, call, params, body }) {
      const shown = showClient(visitor, await createClient(visitor, params.user, body.type, body.name));
      return { status: 201, headers: { Location: `${call.rootPath}/api/clients/${shown.id}` }, body: shown };
    },
  }),

  memberRoute({
    ...usual,
    id: 'listClients',
    method: 'get',
    path: '/api/{user}/clients',
    summary: "List a user's access clients",
    request: { params: ofUser },
    responses: { 200: { description: 'All of them', schema: z.array(accessClient) } },
    handle: async ({ visitor, params }) => ({
      status: 200,
      body: (await listClients(visitor, params.user)).map((each) => showClient(visitor, each)),
    }),
  }),

  memberRoute({
    ...usual,
    id: 'viewClient',
    method: 'get',
    path: '/api/clients/{key}',
    summary: 'Read an access client',
    request: { params },
    responses: { 200: { description: 'The access client', schema: accessClient } },
    handle: async ({ visitor, params }) => ({
      status: 200,
      body: showClient(visitor, await readClient(visitor, params.key)),
    }),
  }),

  ...(['block', 'unblock', 'unassign', 'remove'] as const).map((action) =>
    memberRoute({
      ...usual,
      id: `${action}Client`,
      ...(action === 'remove'
        ? { method: 'delete', path: '/api/clients/{key}' }
        : { method: 'post', path: `/api/clients/{key}/${action}` }),
      summary: `${action.replace(/^./, (letter) => letter.toUpperCase())} an access client`,
      // Whoever fears for a token must be able to stop it at once.
      isConfirmed: action === 'block' ? undefined : true,
      request: { params },
      responses: NO_CONTENT,
      async handle({ visitor, params }) {
        await actOnClient(visitor, params.key, action);
        return DONE;
      },
    }),
  ),

  memberRoute({
    ...usual,
    id: 'disconnectClient',
    method: 'delete',
    path: '/api/auth/access-client',
    summary: 'Unassign the access client that makes this call',
    isConfirmed: true,
    request: {},
    responses: { 200: { description: 'It needs activating again', schema: z.undefined() } },
    async handle({ visitor }) {
      if (visitor.login?.by !== 'client')
        throw new DomainError('ILLEGAL_ACTION', 'This call was not made by an access client.');
      await actOnClient(visitor, visitor.login.client.id, 'unassign');
      return { status: 200, body: undefined };
    },
  }),
];
