import { z } from 'zod';
import {
  createKey,
  type KeyRecord,
  listKeys,
  revokeKey,
  rotateKey,
} from '../../../services/tenants/api-keys.js';
import { NO_STORE } from '../../http/no-store.js';
import { ROLES } from '../../http/permissions.js';
import { type Route, route } from '../../http/route.js';
import { id, optional, text } from '../fields.js';
import { name } from '../ledger/entity.js';

const keyReply = z
  .object({
    id: z.guid(),
    name: z.string(),
    role: z.string(),
    memberId: z.guid().nullable(),
    createdAt: z.iso.datetime(),
  })
  .meta({ id: 'ApiKey' });

function show({ id, name, role, memberId, createdAt }: KeyRecord): z.input<typeof keyReply> {
  return { id, name, role, memberId, createdAt: createdAt.toISOString() };
}

export const newKeyResponse = {
  description: 'The key. Its secret is never shown again.',
  schema: keyReply.extend({ key: z.string() }),
};

export function showNew(key: KeyRecord & { secret: string }): z.input<typeof newKeyResponse.schema> {
  return { ...show(key), key: key.secret };
}

const all = { path: '/v1/api-keys', tag: 'API keys', permission: 'keys:manage' } as const;

export const apiKeyRoutes: Route[] = [
  route({
    ...all,
    id: 'createApiKey',
    method: 'post',
    summary: 'Make an API key for a person or a program',
    request: {
      body: z.strictObject({
        name,
        role: z.enum(ROLES),
        member: optional(text(100)).describe('The login name of the member who holds it, if one does.'),
      }),
    },
    tier: 'aggressive',
    responses: { 201: newKeyResponse },
    handle: async ({ tenant, actor, body }) => ({
      status: 201,
      headers: NO_STORE,
      body: showNew(await createKey(tenant, actor, body)),
    }),
  }),

  route({
    ...all,
    id: 'rotateApiKey',
    method: 'post',
    path: `${all.path}/{id}/rotate`,
    summary: 'Give an API key a new secret',
    tier: 'aggressive',
    request: {
      params: z.object({ id }),
      body: z
        .strictObject({
          graceSeconds: z
            .int()
            .min(0)
            .max(30 * 86_400)
            .optional()
            .describe('How long the old secret goes on working. By default it stops at once.'),
        })
        .optional(),
    },
    responses: { 200: newKeyResponse },
    errors: ['API_KEY_NOT_FOUND'],
    handle: async ({ tenant, actor, params, body }) => ({
      status: 200,
      headers: NO_STORE,
      body: showNew(await rotateKey(tenant, actor, params.id, body?.graceSeconds ?? 0)),
    }),
  }),

  route({
    ...all,
    id: 'listApiKeys',
    method: 'get',
    summary: 'List the API keys that are in force',
    request: {},
    responses: { 200: { description: 'The keys', schema: z.object({ items: z.array(keyReply) }) } },
    handle: async ({ tenant }) => ({ status: 200, body: { items: (await listKeys(tenant)).map(show) } }),
  }),

  route({
    ...all,
    id: 'revokeApiKey',
    method: 'delete',
    path: `${all.path}/{id}`,
    summary: 'Revoke an API key',
    request: { params: z.object({ id }) },
    responses: { 204: { description: 'It stops working within a second', schema: z.undefined() } },
    errors: ['API_KEY_NOT_FOUND'],
    async handle({ tenant, actor, params }) {
      await revokeKey(tenant, actor, params.id);
      return { status: 204, body: undefined };
    },
  }),
];
