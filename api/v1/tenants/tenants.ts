import { z } from 'zod';
import { DomainError, type ErrorKind } from '../../../domain/errors.js';
import { isUuid } from '../../../domain/ids.js';
import { ISOLATION_MODES } from '../../../domain/tenants/config.js';
import { createKey } from '../../../services/tenants/api-keys.js';
import { latestOperations } from '../../../services/tenants/operations.js';
import { getRecord, listRecords } from '../../../services/tenants/records.js';
import { changeTenant, requestChange, requestTenant } from '../../../services/tenants/requests.js';
import { NO_STORE } from '../../http/no-store.js';
import { type Route, route } from '../../http/route.js';
import { changesSomething, id } from '../fields.js';
import { newAsset } from '../ledger/assets.js';
import { name } from '../ledger/entity.js';
import { list, LIST_ERRORS, moreReply, toMoreReply } from '../screening/lists.js';
import { newKeyResponse, showNew } from './api-keys.js';
import { BEGUN, locationOf } from './operations.js';
import {
  operationReply,
  registryOf,
  tenantReply,
  tenantStatus,
  toOperationReply,
  toTenantReply,
} from './tenant-reply.js';

const DAY_SECONDS = 86_400;

const slug = z
  .string()
  .regex(/^[a-zA-Z][\w-]{0,62}$/, 'must be a letter, then up to 62 letters, digits, dashes and underscores')
  .refine((text) => !isUuid(text), 'must not be a UUID');

const hosts = z
  .array(z.hostname('must be a host name, with no scheme or port').toLowerCase())
  .max(20)
  .describe('A call with no credential that names one of these is for this tenant.');

const { code, scale } = newAsset.shape;

const newTenant = z.strictObject({
  id: id.optional().describe('For tokens that name the tenant already.'),
  slug,
  name: name.optional(),
  hosts: hosts.default([]),
  isolationMode: z.enum(ISOLATION_MODES).optional(),
  asset: z.strictObject({ code, name, scale }).optional().describe("The first ledger's first asset."),
});

const paging = list(['created_at'], { usual: 100, most: 1000, order: 'ASC' });
const params = z.object({ id });

const all = { path: '/v1/tenants', tag: 'Tenants', permission: 'tenants:manage' } as const;
const errors: ErrorKind[] = ['MANAGED_ELSEWHERE', 'TENANT_NOT_FOUND'];

const started = tenantReply.extend({ operation: operationReply });

const grace = z
  .string()
  .regex(/^\d{1,8}$/, 'must be a whole number of seconds')
  .transform(Number)
  .pipe(z.number().max(366 * DAY_SECONDS));

const CHANGES = [
  {
    kind: 'suspend',
    method: 'post',
    path: '/suspend',
    summary: 'Stop taking its requests and texts, and pause its Schedules',
  },
  { kind: 'resume', method: 'post', path: '/resume', summary: 'End a suspension, or call off a removal' },
  {
    kind: 'rotate',
    method: 'post',
    path: '/rotate-credentials',
    summary: 'Give it a new database login',
    usualGrace: 300,
  },
  {
    kind: 'remove',
    method: 'delete',
    path: '',
    summary: 'Suspend it, and erase it after a grace period',
    usualGrace: 30 * DAY_SECONDS,
  },
] as const;

export const tenantRoutes: Route[] = [
  route({
    ...all,
    id: 'createTenant',
    method: 'post',
    summary: 'Provision a tenant',
    request: { body: newTenant },
    responses: {
      202: {
        description: BEGUN,
        schema: started.extend({
          administratorKey: z
            .string()
            .describe('It works once the tenant is active, and is never shown again.'),
        }),
      },
    },
    errors: [
      'MANAGED_ELSEWHERE',
      'ALREADY_TAKEN',
      'TENANT_CONFLICT',
      'TOO_MANY_ITEMS',
      'ASSET_CODE_NOT_LETTERS',
      'ASSET_CODE_NOT_UPPER_CASE',
    ],
    async handle({ actor, body }, context) {
      const registry = registryOf(context);
      const { record, operation, administratorKey } = await requestTenant(registry, actor, body);
      return {
        status: 202,
        headers: { ...NO_STORE, ...locationOf(operation) },
        body: {
          ...toTenantReply(record),
          operation: toOperationReply(registry, operation),
          administratorKey,
        },
      };
    },
  }),

  route({
    ...all,
    id: 'listTenants',
    method: 'get',
    summary: 'List the tenants, the default one left out',
    request: { query: paging.query.extend({ status: tenantStatus.optional(), slug: slug.optional() }) },
    responses: {
      200: { description: 'A page of them', schema: moreReply.extend({ items: z.array(tenantReply) }) },
    },
    errors: ['MANAGED_ELSEWHERE', ...LIST_ERRORS],
    async handle({ query }, context) {
      const keyset = paging.read(query);
      const page = await listRecords(registryOf(context), { status: query.status, slug: query.slug }, keyset);
      return { status: 200, body: { items: page.rows.map(toTenantReply), ...toMoreReply(page, keyset) } };
    },
  }),

  route({
    ...all,
    id: 'getTenant',
    method: 'get',
    path: `${all.path}/{id}`,
    summary: 'Read a tenant, with its latest operations',
    request: { params },
    responses: {
      200: { description: 'The tenant', schema: tenantReply.extend({ operations: z.array(operationReply) }) },
    },
    errors,
    async handle({ params }, context) {
      const registry = registryOf(context);
      const record = await getRecord(registry, params.id);
      const operations = (await latestOperations(registry, params.id)).map((each) =>
        toOperationReply(registry, each),
      );
      return { status: 200, body: { ...toTenantReply(record), operations } };
    },
  }),

  route({
    ...all,
    id: 'changeTenant',
    method: 'patch',
    path: `${all.path}/{id}`,
    summary: "Change a tenant's name or hosts",
    request: { params, body: changesSomething(z.strictObject({ name, hosts }).partial()) },
    responses: { 200: { description: 'The tenant', schema: tenantReply } },
    errors: [...errors, 'ALREADY_TAKEN', 'TENANT_CONFLICT', 'NOTHING_TO_CHANGE'],
    handle: async ({ actor, params, body }, context) => ({
      status: 200,
      body: toTenantReply(await changeTenant(registryOf(context), actor, params.id, body)),
    }),
  }),

  ...CHANGES.map(({ kind, method, path, summary, ...more }) => {
    const usualGrace = 'usualGrace' in more ? more.usualGrace : undefined;
    const query = z.strictObject(
      usualGrace === undefined ? {} : { grace_seconds: grace.default(usualGrace) },
    );
    return route({
      ...all,
      id: `${kind}Tenant`,
      method,
      path: `${all.path}/{id}${path}`,
      summary,
      request: { params, query, body: z.strictObject({}).optional() },
      responses: { 202: { description: BEGUN, schema: started } },
      errors: [...errors, 'TENANT_CONFLICT'],
      async handle({ actor, params, query }, context) {
        const registry = registryOf(context);
        const { record, operation } = await requestChange(
          registry,
          actor,
          params.id,
          kind,
          query.grace_seconds as number | undefined,
        );
        return {
          status: 202,
          headers: locationOf(operation),
          body: { ...toTenantReply(record), operation: toOperationReply(registry, operation) },
        };
      },
    });
  }),

  route({
    ...all,
    id: 'createTenantAdministratorKey',
    method: 'post',
    path: `${all.path}/{id}/administrator-keys`,
    summary: "Make an administrator's key for a tenant that has lost its own",
    description: "The tenant's audit log shows it.",
    request: { params, body: z.strictObject({ name }) },
    responses: { 201: newKeyResponse },
    errors: ['TENANT_NOT_FOUND'],
    async handle({ actor, params, body }, { tenants }) {
      const tenant = await tenants.find(params.id);
      if (!tenant) throw new DomainError('TENANT_NOT_FOUND', `There is no tenant ${params.id} here.`);
      return {
        status: 201,
        headers: NO_STORE,
        body: showNew(await createKey(tenant, actor, { ...body, role: 'administrator' })),
      };
    },
  }),
];
