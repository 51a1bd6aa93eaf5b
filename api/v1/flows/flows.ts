import { z } from 'zod';
import type { ErrorKind } from '../../../domain/errors.js';
import { MAX_DOCUMENT_BYTES } from '../../../domain/flows/bounds.js';
import { jsonValue } from '../../../domain/flows/data/schema-parts.js';
import { FLOW_STATUSES, graphSchema, jsonObject } from '../../../domain/flows/graph.js';
import { maskTokens } from '../../../domain/flows/secrets.js';
import { dryRun, type MadeUpAnswer } from '../../../services/flows/dry-run.js';
import {
  cloneFlow,
  createFlow,
  deleteFlow,
  type Flow,
  getFlow,
  listFlows,
  replaceFlow,
} from '../../../services/flows/flows.js';
import { activateFlow, deactivateFlow, redraftFlow } from '../../../services/flows/lifecycle.js';
import { draftFrom } from '../../../services/flows/templates.js';
import { schedulerFor } from '../../flows/scheduler.js';
import { type Route, route } from '../../http/route.js';
import type { Dialect } from '../errors.js';
import { LIST_ERRORS } from '../screening/lists.js';
import {
  at,
  deleted,
  description,
  metadata,
  name,
  pageOf,
  params,
  recordPaging,
  recordReply,
  time,
  toPage,
  toRecordReply,
} from './conventions.js';

const DIALECT: Dialect = {
  NAME_TAKEN: [409, 'FLK-0101'],
  INVALID_TRANSITION: [422, 'FLK-0102'],
  fields: {
    name: { MISSING_FIELD: 'FLK-0110', INVALID_FIELD: 'FLK-0111' },
    nodes: { TOO_MANY_ITEMS: 'FLK-0113' },
    edges: { TOO_MANY_ITEMS: 'FLK-0114' },
  },
};

const DRAFT_ERRORS: ErrorKind[] = [
  'TOO_MANY_ITEMS',
  'DANGLING_EDGE',
  'INVALID_EXECUTOR_NODE',
  'INVALID_INPUT_MAPPING',
  'INVALID_OUTPUT_MAPPING',
  'INVALID_TRANSFORMS',
  'EXECUTOR_UNKNOWN',
  'CONFIGURATION_UNUSABLE',
  'CONFIGURATION_MISMATCH',
];
const RUNNABLE_ERRORS: ErrorKind[] = [
  'FLOW_NOT_FOUND',
  ...DRAFT_ERRORS,
  'FLOW_EMPTY',
  'FLOW_WITHOUT_TRIGGER',
  'FLOW_CYCLE',
  'INVALID_GRAPH',
];

// Not strict, so that a workflow which was read can be sent back.
const draft = graphSchema.extend({ name, description, metadata: metadata.nullish() });

const flowReply = recordReply
  .extend({ status: z.enum(FLOW_STATUSES), ...graphSchema.required().shape, metadata: jsonObject.optional() })
  .meta({ id: 'Workflow' });
const createdReply = z.object({
  workflowId: z.guid(),
  version: z.string(),
  status: z.enum(FLOW_STATUSES),
  createdAt: time,
});

const madeUpAnswer = z.strictObject({
  status: z.int().min(200).max(599).optional(),
  body: jsonValue.optional(),
  approved: z.boolean().optional(),
});

const dryRunReply = z.object({
  status: z.enum(['completed', 'failed']),
  stepResults: z.array(
    z.object({
      nodeId: z.string(),
      stepName: z.string(),
      status: z.enum(['completed', 'failed']),
      request: z
        .object({
          method: z.string(),
          url: z.string(),
          headers: z.record(z.string(), z.string()),
          body: z.unknown().optional(),
        })
        .optional()
        .describe('What would be sent, without the credentials.'),
      output: z.unknown().optional(),
      errorMessage: z.string().optional(),
    }),
  ),
  finalOutput: z.unknown().optional(),
});

function show(flow: Flow): { status: 200; body: z.input<typeof flowReply> } {
  const { status, nodes, edges } = flow;
  return {
    status: 200,
    body: {
      ...toRecordReply(flow),
      status,
      nodes: maskTokens(nodes),
      edges,
      metadata: flow.metadata ?? undefined,
    },
  };
}

function showCreated({ id, status, createdAt }: Flow): { status: 201; body: z.input<typeof createdReply> } {
  return {
    status: 201,
    body: { workflowId: id, version: '1.0.0', status, createdAt: createdAt.toISOString() },
  };
}

const configuring = { method: 'post', permission: 'flows:configure' } as const;
const reading = { method: 'get', permission: 'flows:read' } as const;
const [all, one] = [at('/workflows', DIALECT), at('/workflows/{id}', DIALECT)];
const action = (verb: string): typeof one => at(`/workflows/{id}/${verb}`, DIALECT);
const responses = { 200: { description: 'The workflow', schema: flowReply } };
const created = { 201: { description: 'A draft', schema: createdReply } };

export const flowRoutes: Route[] = [
  route({
    ...all,
    ...configuring,
    id: 'createWorkflow',
    summary: 'Draft a workflow',
    request: { body: draft },
    maxBodyBytes: MAX_DOCUMENT_BYTES,
    responses: created,
    errors: ['NAME_TAKEN', ...DRAFT_ERRORS],
    handle: async ({ tenant, actor, body }) => showCreated(await createFlow(tenant, actor, body)),
  }),

  route({
    ...at('/workflows/from-template', DIALECT),
    ...configuring,
    id: 'createWorkflowFromTemplate',
    summary: 'Draft a workflow from a template',
    request: { body: z.strictObject({ templateId: z.string().max(100), params: jsonObject }) },
    responses: created,
    errors: ['NAME_TAKEN', 'NOT_IN_CATALOG', 'INVALID_TEMPLATE_PARAMS', ...DRAFT_ERRORS],
    handle: async ({ tenant, actor, body }) =>
      showCreated(await createFlow(tenant, actor, await draftFrom(tenant, body.templateId, body.params))),
  }),

  route({
    ...all,
    ...reading,
    id: 'listWorkflows',
    summary: 'List workflows',
    request: { query: recordPaging.query.extend({ status: z.enum(FLOW_STATUSES).optional() }) },
    responses: { 200: { description: 'A page of workflows', schema: pageOf(flowReply) } },
    errors: LIST_ERRORS,
    async handle({ tenant, query }) {
      const keyset = recordPaging.read(query);
      return {
        status: 200,
        body: toPage(await listFlows(tenant, query.status, keyset), keyset, (flow) => show(flow).body),
      };
    },
  }),

  route({
    ...one,
    ...reading,
    id: 'getWorkflow',
    summary: 'Read a workflow',
    request: { params },
    responses,
    errors: ['FLOW_NOT_FOUND'],
    handle: async ({ tenant, params }) => show(await getFlow(tenant, params.id)),
  }),

  route({
    ...one,
    ...configuring,
    id: 'replaceWorkflow',
    method: 'put',
    summary: "Replace a draft's graph, and merge its metadata",
    request: { params, body: draft },
    maxBodyBytes: MAX_DOCUMENT_BYTES,
    responses,
    errors: ['FLOW_NOT_FOUND', 'FLOW_LOCKED', 'NAME_TAKEN', ...DRAFT_ERRORS],
    handle: async ({ tenant, actor, params, body }) =>
      show(await replaceFlow(tenant, actor, params.id, body)),
  }),

  route({
    ...one,
    ...configuring,
    id: 'deleteWorkflow',
    method: 'delete',
    summary: 'Delete a workflow that is not active',
    request: { params },
    responses: deleted,
    errors: ['FLOW_NOT_FOUND', 'FLOW_LOCKED'],
    async handle({ tenant, actor, params }) {
      await deleteFlow(tenant, actor, params.id);
      return { status: 204, body: undefined };
    },
  }),

  route({
    ...action('clone'),
    ...configuring,
    id: 'cloneWorkflow',
    summary: 'Copy a workflow to a new draft',
    request: { params, body: z.strictObject({ name }) },
    responses: created,
    errors: ['FLOW_NOT_FOUND', 'NAME_TAKEN'],
    handle: async ({ tenant, actor, params, body }) =>
      showCreated(await cloneFlow(tenant, actor, params.id, body.name)),
  }),

  route({
    ...action('activate'),
    ...configuring,
    id: 'activateWorkflow',
    summary: 'Check a draft whole, and let it run',
    request: { params },
    responses,
    errors: [...RUNNABLE_ERRORS, 'INVALID_TRANSITION', 'FLOW_WEBHOOK_TAKEN', 'STALE_VERSION'],
    isUntimed: true,
    handle: async ({ tenant, actor, params }, { temporal }) =>
      show(await activateFlow(tenant, actor, params.id, schedulerFor(tenant, temporal))),
  }),

  route({
    ...action('deactivate'),
    ...configuring,
    id: 'deactivateWorkflow',
    summary: 'Take no new executions. Those that are running go on.',
    request: { params },
    responses,
    errors: ['FLOW_NOT_FOUND', 'INVALID_TRANSITION'],
    handle: async ({ tenant, actor, params }, { temporal }) =>
      show(await deactivateFlow(tenant, actor, params.id, schedulerFor(tenant, temporal))),
  }),

  route({
    ...action('draft'),
    ...configuring,
    id: 'redraftWorkflow',
    summary: 'Make an inactive workflow a draft again',
    request: { params },
    responses,
    errors: ['FLOW_NOT_FOUND', 'INVALID_TRANSITION'],
    handle: async ({ tenant, actor, params }) => show(await redraftFlow(tenant, actor, params.id)),
  }),

  route({
    ...action('dry-run'),
    ...configuring,
    id: 'dryRunWorkflow',
    summary: 'Show what each step would send, and send nothing',
    request: {
      params,
      body: z.strictObject({
        inputData: jsonObject.default({}),
        responses: z
          .record(z.string(), madeUpAnswer)
          .default({})
          .describe(
            'By node: `{status, body}` or `{approved}`. By default a call gets 200 and `{}`, and an approval is given.',
          ),
      }),
    },
    maxBodyBytes: MAX_DOCUMENT_BYTES,
    responses: { 200: { description: 'The steps', schema: dryRunReply } },
    errors: RUNNABLE_ERRORS,
    async handle({ tenant, params, body }) {
      const answers = new Map(Object.entries(body.responses) as [string, MadeUpAnswer][]);
      return {
        status: 200,
        body: await dryRun(tenant, await getFlow(tenant, params.id), body.inputData, answers),
      };
    },
  }),
];
