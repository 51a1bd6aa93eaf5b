import { z } from 'zod';
import { SIGNATURE_VERSIONS } from '../../../adapters/webhooks/signature.js';
import { type ErrorKind, fieldError } from '../../../domain/errors.js';
import { eventChoices } from '../../../domain/events/choices.js';
import {
  changeWebhook,
  createWebhook,
  deleteWebhook,
  listWebhooks,
  sendTest,
  type ShownWebhook,
  showWebhook,
} from '../../../services/events/webhooks.js';
import type { Tenant } from '../../../services/tenants/tenant.js';
import { NO_STORE } from '../../http/no-store.js';
import { type Route, route } from '../../http/route.js';
import { changesSomething, id, text } from '../fields.js';
import { serviceName } from '../tenants/machine-credentials.js';
import { deliveryReply, toDeliveryReply } from './deliveries.js';

const fields = z.strictObject({
  url: z
    .string()
    .max(2000)
    .refine(
      (url) => /^https?:\/\/[^/?#@]+([/?][^#]*)?$/.test(url) && /^[!-~]+$/.test(url) && URL.canParse(url),
      'must be an http or https URL, with no password, space or #',
    ),
  eventTypes: eventChoices,
  secret: z
    .string()
    .regex(/^[!-~]{16,200}$/, 'must be 16 to 200 characters of printable ASCII, with no spaces'),
  description: text(256).nullable(),
  signatureVersion: z.enum(SIGNATURE_VERSIONS),
  maxRetries: z.int().min(0).max(1000),
  credentials: z
    .union([serviceName, z.literal(true)], "must be a service's name, or true")
    .nullable()
    .describe('The service whose machine credentials go with each call. `true` is M2M_TARGET_SERVICE.'),
  isActive: z.boolean(),
});

const { shape } = fields;

const newWebhook = fields.partial({ secret: true, description: true, credentials: true }).extend({
  eventTypes: shape.eventTypes.default(['*']),
  signatureVersion: shape.signatureVersion.default('v1'),
  maxRetries: shape.maxRetries.default(30),
  isActive: shape.isActive.default(true),
});

const webhookReply = z
  .object({
    id: z.guid(),
    url: z.string().describe('Its query is masked.'),
    eventTypes: z.array(z.string()),
    description: z.string().nullable(),
    signatureVersion: z.string(),
    maxRetries: z.int(),
    credentials: z.string().nullable(),
    isActive: z.boolean(),
    createdAt: z.iso.datetime(),
  })
  .meta({ id: 'Webhook' });

function show({ origin, createdAt, deletedAt, ...rest }: ShownWebhook): z.input<typeof webhookReply> {
  return { ...rest, createdAt: createdAt.toISOString() };
}

function checked<Body extends Partial<z.output<typeof fields>>>(
  { outbound, machineSecrets }: Tenant,
  { credentials, ...body }: Body,
): Omit<Body, 'credentials'> & { credentials?: string | null } {
  const refusal = body.url === undefined ? undefined : outbound.refusalFor(body.url);
  if (refusal !== undefined) throw fieldError('INVALID_FIELD', 'url', `cannot be called: ${refusal}`);
  return { ...body, credentials: credentials === true ? machineSecrets.usualService : credentials };
}

const all = { path: '/v1/webhooks', tag: 'Events', permission: 'events:configure' } as const;
const one = { ...all, path: `${all.path}/{id}`, errors: ['WEBHOOK_NOT_FOUND'] as ErrorKind[] };
const params = z.object({ id });
const responses = { 200: { description: 'The webhook', schema: webhookReply } };

export const eventWebhookRoutes: Route[] = [
  route({
    ...all,
    id: 'createWebhook',
    method: 'post',
    summary: 'Have events sent to a URL',
    request: { body: newWebhook },
    responses: {
      201: {
        description: 'The webhook. Its secret is never shown again.',
        schema: webhookReply.extend({ secret: z.string() }),
      },
    },
    errors: ['TOO_MANY_ITEMS'],
    async handle({ tenant, actor, body }) {
      const { secret, ...webhook } = await createWebhook(tenant, actor, checked(tenant, body));
      return { status: 201, headers: NO_STORE, body: { ...show(webhook), secret } };
    },
  }),

  route({
    ...all,
    id: 'listWebhooks',
    method: 'get',
    summary: 'List the webhooks',
    request: {},
    responses: { 200: { description: 'All of them', schema: z.object({ items: z.array(webhookReply) }) } },
    handle: async ({ tenant }) => ({ status: 200, body: { items: (await listWebhooks(tenant)).map(show) } }),
  }),

  route({
    ...one,
    id: 'getWebhook',
    method: 'get',
    summary: 'Read a webhook',
    request: { params },
    responses,
    handle: async ({ tenant, params }) => ({
      status: 200,
      body: show(await showWebhook(tenant, params.id)),
    }),
  }),

  route({
    ...one,
    id: 'changeWebhook',
    method: 'patch',
    summary: 'Change a webhook',
    request: { params, body: changesSomething(fields.partial()) },
    responses,
    errors: [...one.errors, 'NOTHING_TO_CHANGE'],
    async handle({ tenant, actor, params, body }) {
      await changeWebhook(tenant, actor, params.id, checked(tenant, body));
      return { status: 200, body: show(await showWebhook(tenant, params.id)) };
    },
  }),

  route({
    ...one,
    id: 'deleteWebhook',
    method: 'delete',
    summary: 'Delete a webhook, and discard what waits for it',
    request: { params },
    responses: { 204: { description: 'Deleted', schema: z.undefined() } },
    async handle({ tenant, actor, params }) {
      await deleteWebhook(tenant, actor, params.id);
      return { status: 204, body: undefined };
    },
  }),

  route({
    ...one,
    id: 'testWebhook',
    method: 'post',
    path: `${one.path}/test`,
    summary: 'Send it a `webhook.test` event',
    request: { params },
    responses: { 202: { description: 'The delivery', schema: deliveryReply } },
    async handle({ tenant, params }) {
      const delivery = await sendTest(tenant, params.id);
      return {
        status: 202,
        headers: { Location: `/v1/deliveries/${delivery.id}` },
        body: toDeliveryReply(delivery),
      };
    },
  }),
];
