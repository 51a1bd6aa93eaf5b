import { z } from 'zod';
import type { Actor } from '../../../domain/audit/actor.js';
import type { RecordedDecision } from '../../../domain/screening/decision.js';
import { type AuditRecord, getEvent, listEvents, verifyThrough } from '../../../services/audit/events.js';
import { type Route, route } from '../../http/route.js';
import { id, text } from '../fields.js';
import {
  actorReply,
  LIST_DIALECT,
  opaqueId,
  toActorReply,
  TRACER_DIALECT,
} from '../screening/conventions.js';
import {
  historyFilters,
  list,
  LIST_ERRORS,
  moreReply,
  toHistoryFilter,
  toMoreReply,
} from '../screening/lists.js';
import { toRequestReply, toResponseReply } from '../screening/validation-reply.js';

const paging = list(['created_at', 'event_type'], { usual: 100, most: 1000 });

export const capitals = z
  .string()
  .regex(/^[A-Z_]{1,64}$/, 'must be a name in capitals, with underscores between its words')
  .optional();

const filters = historyFilters.extend({
  event_type: capitals,
  action: capitals,
  result: z.enum(['SUCCESS', 'FAILED', 'ALLOW', 'DENY', 'REVIEW']).optional(),
  resource_type: text(64).optional(),
  resource_id: opaqueId.optional(),
  actor_type: z.enum(['user', 'api_key', 'system']).optional(),
  actor_id: text(100).optional(),
});

const eventReply = z
  .object({
    eventId: z.guid(),
    eventType: z.string(),
    action: z.string(),
    result: z.string(),
    resourceId: z.string(),
    resourceType: z.string(),
    actor: actorReply,
    context: z
      .unknown()
      .describe('`{before, after}` for a change, and `{request, response}` for a decision.'),
    createdAt: z.iso.datetime(),
    sequence: z
      .int()
      .optional()
      .describe('Its place in the chain. Like the hashes, it is missing while the chain is far behind.'),
    hash: z.string().optional(),
    previousHash: z.string().optional(),
  })
  .meta({ id: 'AuditEvent' });

const checkReply = z.object({
  isValid: z.boolean(),
  firstInvalidId: z.int().optional().describe('The `sequence` of the first event that does not hold.'),
  totalChecked: z.int(),
  message: z.string(),
});

function show(event: AuditRecord): z.input<typeof eventReply> {
  const { id: eventId, eventType, action, result, resourceId, resourceType, link } = event;
  const actor = toActorReply(event.actor as unknown as Actor);
  return {
    eventId,
    eventType,
    action,
    result,
    resourceId,
    resourceType,
    actor,
    context: contextOf(event),
    createdAt: event.createdAt.toISOString(),
    ...link,
  };
}

/** A decision's is given in Tracer's form. */
function contextOf({ context, evaluatedRuleIds }: AuditRecord): unknown {
  if (!evaluatedRuleIds) return context;
  const { request, response } = context as unknown as RecordedDecision;
  const {
    transactionTimestamp: timestamp,
    account: { accountId, ...account },
    ...rest
  } = toRequestReply(request);
  const ids = { id: accountId, segmentId: rest.segment?.segmentId, portfolioId: rest.portfolio?.portfolioId };
  return {
    request: { ...rest, timestamp, account: { ...ids, ...account } },
    response: toResponseReply(response, evaluatedRuleIds),
  };
}

const reading = { method: 'get', tag: 'Audit', permission: 'audit:read', dialect: TRACER_DIALECT } as const;
const params = z.object({ id });

export const verifyEventRoute: Route = route({
  ...reading,
  id: 'verifyAuditEvent',
  path: '/v1/audit-events/{id}/verify',
  summary: 'Check the chain from its start to this event',
  request: { params },
  isUntimed: true,
  responses: { 200: { description: 'Whether it holds, and if not, where it breaks', schema: checkReply } },
  errors: ['AUDIT_EVENT_NOT_FOUND'],
  handle: async ({ tenant, params }) => ({ status: 200, body: await verifyThrough(tenant, params.id) }),
});

export const auditEventRoutes: Route[] = [
  route({
    ...reading,
    id: 'listAuditEvents',
    path: '/v1/audit-events',
    summary: 'Search the audit log',
    dialect: LIST_DIALECT,
    request: { query: paging.query.extend(filters.shape) },
    responses: {
      200: {
        description: 'A page of events',
        schema: moreReply.extend({ auditEvents: z.array(eventReply) }),
      },
    },
    errors: [...LIST_ERRORS, 'INVALID_DATE_RANGE'],
    async handle({ tenant, query }) {
      const keyset = paging.read(query);
      const filter = {
        ...toHistoryFilter(query),
        eventType: query.event_type,
        action: query.action,
        result: query.result,
        resourceType: query.resource_type,
        resourceId: query.resource_id,
        actorType: query.actor_type,
        actorId: query.actor_id,
      };
      const page = await listEvents(tenant, filter, keyset);
      return { status: 200, body: { auditEvents: page.rows.map(show), ...toMoreReply(page, keyset) } };
    },
  }),

  route({
    ...reading,
    id: 'getAuditEvent',
    path: '/v1/audit-events/{id}',
    summary: 'Read an audit event',
    request: { params },
    responses: { 200: { description: 'The event', schema: eventReply } },
    errors: ['AUDIT_EVENT_NOT_FOUND'],
    handle: async ({ tenant, params }) => ({ status: 200, body: show(await getEvent(tenant, params.id)) }),
  }),

  verifyEventRoute,
];
