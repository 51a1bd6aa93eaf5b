import { z } from 'zod';
import type { ErrorKind } from '../../../domain/errors.js';
import {
  CATALOG_VERSION,
  type Executor,
  EXECUTORS,
  findInCatalog,
  providerOf,
  PROVIDERS,
} from '../../../domain/flows/catalog.js';
import { jsonObject } from '../../../domain/flows/graph.js';
import { callData, TRIGGER_DATA } from '../../../domain/flows/node-data.js';
import { isOwnExecutor, OWN_INPUTS } from '../../../domain/flows/own-inputs.js';
import { CONFIG_OF, isOutsideProvider } from '../../../domain/flows/providers.js';
import { checkAs } from '../../../domain/flows/refusal.js';
import { type Template, TEMPLATES } from '../../../domain/flows/templates.js';
import { activeConfigurationsOf } from '../../../services/flows/configurations.js';
import { draftFrom } from '../../../services/flows/templates.js';
import type { Tenant } from '../../../services/tenants/tenant.js';
import { type Route, route } from '../../http/route.js';
import { at } from './conventions.js';

const TRIGGERS = [
  { id: 'webhook', name: 'Webhook' },
  { id: 'schedule', name: 'Schedule' },
  { id: 'event', name: 'Event' },
] as const;

const NOT_FOUND_CODES = {
  providers: 'FLK-0230',
  executors: 'FLK-0200',
  triggers: 'FLK-0210',
  templates: 'FLK-0240',
};

type Shelf = keyof typeof NOT_FOUND_CODES;

const params = z.object({ id: z.string().max(100) });
const schemaText = z.string().describe('A JSON Schema, as a string.');
const entry = z.object({ id: z.string(), name: z.string(), version: z.string() });
const executorReply = entry.extend({ category: z.string(), providerId: z.string() });
const valid = { 200: { description: 'It is valid', schema: z.object({ valid: z.literal(true) }) } };

function under(
  shelf: Shelf,
  rest = '',
): ReturnType<typeof at> & { permission: 'flows:read'; errors: ErrorKind[] } {
  const where = at(`/catalog/${shelf}${rest}`, { NOT_IN_CATALOG: [404, NOT_FOUND_CODES[shelf]] });
  return { ...where, permission: 'flows:read', errors: rest ? ['NOT_IN_CATALOG'] : [] };
}

function toJsonSchema(schema: z.ZodType): z.core.JSONSchema.BaseSchema {
  return z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
}

function showExecutor(executor: Executor): z.input<typeof executorReply> {
  const { id, name, category } = executor;
  return { id, name, category, version: CATALOG_VERSION, providerId: providerOf(executor) };
}

/** What a node's `data` takes, or for one of our own, what its mapped input must be. */
function schemaOfExecutor({ id }: Executor): z.ZodType {
  return isOwnExecutor(id) ? OWN_INPUTS[id] : callData;
}

async function paramSchemaOf({ params: schema, configurations }: Template, tenant: Tenant): Promise<object> {
  const described = toJsonSchema(schema);
  for (const [name, providerId] of Object.entries(configurations)) {
    const oneOf = (await activeConfigurationsOf(tenant, providerId)).map(({ id, name: title }) => ({
      const: id,
      title,
    }));
    // An empty `oneOf` is not a schema.
    if (oneOf.length > 0) Object.assign(described.properties?.[name] ?? {}, { oneOf });
  }
  return described;
}

/** The list of a shelf, and the detail of one entry, which adds its schema under `schemaField`. */
function shelfRoutes<Entry extends { id: string }>(
  shelf: Shelf,
  entries: readonly Entry[],
  [reply, show]: [z.ZodObject, (entry: Entry) => Record<string, string>],
  [schemaField, schemaOf]: [string, (entry: Entry, tenant: Tenant) => object | Promise<object>],
): Route[] {
  const noun = shelf.charAt(0).toUpperCase() + shelf.slice(1, -1);
  return [
    route({
      ...under(shelf),
      id: `listCatalog${noun}s`,
      method: 'get',
      summary: `List the built-in ${shelf}`,
      request: {},
      responses: { 200: { description: 'All of them', schema: z.array(reply) } },
      handle: () => ({ status: 200, body: entries.map(show) }),
    }),
    route({
      ...under(shelf, '/{id}'),
      id: `getCatalog${noun}`,
      method: 'get',
      summary: `Read one of the built-in ${shelf}, with its schema`,
      request: { params },
      responses: { 200: { description: 'The entry', schema: reply.extend({ [schemaField]: schemaText }) } },
      async handle({ tenant, params }) {
        const found = findInCatalog(entries, params.id);
        return {
          status: 200,
          body: { ...show(found), [schemaField]: JSON.stringify(await schemaOf(found, tenant)) },
        };
      },
    }),
  ];
}

export const catalogRoutes: Route[] = [
  ...shelfRoutes(
    'providers',
    PROVIDERS,
    [entry.extend({ description: z.string() }), (provider) => ({ ...provider, version: CATALOG_VERSION })],
    ['configSchema', ({ id }) => toJsonSchema(isOutsideProvider(id) ? CONFIG_OF[id] : z.object({}))],
  ),
  ...shelfRoutes(
    'executors',
    EXECUTORS,
    [executorReply, showExecutor],
    ['schema', (executor) => toJsonSchema(schemaOfExecutor(executor))],
  ),
  ...shelfRoutes(
    'triggers',
    TRIGGERS,
    [entry, (trigger) => ({ ...trigger, version: CATALOG_VERSION })],
    ['schema', ({ id }) => toJsonSchema(TRIGGER_DATA[id])],
  ),
  ...shelfRoutes(
    'templates',
    TEMPLATES,
    [
      entry.extend({ description: z.string(), category: z.string() }),
      ({ id, name, description, category }) => ({
        id,
        name,
        description,
        version: CATALOG_VERSION,
        category,
      }),
    ],
    ['paramSchema', paramSchemaOf],
  ),

  route({
    ...under('providers', '/{id}/executors'),
    id: 'listExecutorsOfProvider',
    method: 'get',
    summary: "List a provider's executors",
    request: { params },
    responses: { 200: { description: 'All of them', schema: z.array(executorReply) } },
    handle({ params }) {
      const { id } = findInCatalog(PROVIDERS, params.id);
      return {
        status: 200,
        body: EXECUTORS.filter((executor) => providerOf(executor) === id).map(showExecutor),
      };
    },
  }),

  route({
    ...under('executors', '/{id}/validate'),
    id: 'validateExecutorConfig',
    method: 'post',
    summary: "Check a config against an executor's schema",
    request: { params, body: z.strictObject({ config: jsonObject }) },
    responses: valid,
    errors: ['NOT_IN_CATALOG', 'INVALID_EXECUTOR_CONFIG'],
    handle({ params, body }) {
      checkAs(
        'INVALID_EXECUTOR_CONFIG',
        'config',
        schemaOfExecutor(findInCatalog(EXECUTORS, params.id)),
        body.config,
      );
      return { status: 200, body: { valid: true as const } };
    },
  }),

  route({
    ...under('templates', '/{id}/validate'),
    id: 'validateTemplateParams',
    method: 'post',
    summary: "Check a template's parameters",
    request: { params, body: z.strictObject({ params: jsonObject }) },
    responses: valid,
    errors: ['NOT_IN_CATALOG', 'INVALID_TEMPLATE_PARAMS'],
    async handle({ tenant, params, body }) {
      await draftFrom(tenant, params.id, body.params);
      return { status: 200, body: { valid: true as const } };
    },
  }),
];
