// The one audit log, in Flowker's shape. Under `/v1` it has Tracer's.
import { z } from 'zod';
import type { Actor } from '../../../domain/audit/actor.js';
import { fieldError } from '../../../domain/errors.js';
import { type AuditRecord, getEvent, listEvents } from '../../../services/audit/events.js';
import { type Route, route } from '../../http/route.js';
import { capitals, verifyEventRoute } from '../audit/events.js';
import type { Dialect } from '../errors.js';
import { text } from '../fields.js';
import { LIST_ERRORS, moment } from '../screening/lists.js';
import { FLOWKER_DIALECT, pageOf, paging, params, time, toPage } from './conventions.js';

const RESOURCE_TYPES = ['workflow', 'execution', 'provider_config', 'executor_config'] as const;

const dialect: Dialect = {
  ...FLOWKER_DIALECT,
  AUDIT_EVENT_NOT_FOUND: [404, 'FLK-0600'],
  fields: {
    dateFrom: { INVALID_QUERY_PARAMETER: 'FLK-0305' },
    dateTo: { INVALID_QUERY_PARAMETER: 'FLK-0305' },
  },
};

const eventPaging = paging(['created_at'], 20);

const filters = z.object({
  eventType: capitals,
  action: capitals,
  result: z.enum(['SUCCESS', 'FAILED']).optional(),
  resourceType: z.enum(RESOURCE_TYPES).optional(),
  resourceId: text(100).optional(),
  dateFrom: moment.optional(),
  dateTo: moment.optional(),
});

const eventReply = z.object({
  eventId: z.guid(),
  eventType: z.string(),
  action: z.string(),
  result: z.string(),
  resourceId: z.string(),
  resourceType: z.string(),
  actor: z.object({ type: z.string(), id: z.string(), ipAddress: z.string() }),
  context: z.unknown(),
  timestamp: time,
  hash: z.string().optional().describe('Missing while the chain is far behind.'),
  previousHash: z.string().optional(),
});

function show({ id: eventId, createdAt, link, ...event }: AuditRecord): z.input<typeof eventReply> {
  const { eventType, action, result, resourceId, resourceType, context } = event;
  const { type, id, ipAddress = '' } = event.actor as unknown as Actor;
  const [actor, timestamp] = [{ type, id, ipAddress }, createdAt.toISOString()];
  return {
    eventId,
    eventType,
    action,
    result,
    resourceId,
    resourceType,
    actor,
    context,
    timestamp,
    hash: link?.hash,
    previousHash: link?.previousHash,
  };
}

const reading = { method: 'get', tag: 'Flows', permission: 'audit:read', dialect } as const;

export const flowAuditRoutes: Route[] = [
  route({
    ...reading,
    id: 'listFlowAuditEvents',
    path: '/flows/v1/audit-events',
    summary: 'Search the audit events of flows',
    request: { query: eventPaging.query.omit({ sortBy: true }).extend(filters.shape) },
    responses: { 200: { description: 'A page of events', schema: pageOf(eventReply) } },
    errors: [...LIST_ERRORS, 'INVALID_DATE_RANGE'],
    async handle({ tenant, query }) {
      const { dateFrom: from, dateTo: to } = query;
      if (from && to && to < from) throw fieldError('INVALID_DATE_RANGE', 'dateTo', 'is before dateFrom');
      const keyset = eventPaging.read(query);
      const page = await listEvents(tenant, { ...query, from, to, resourceTypes: RESOURCE_TYPES }, keyset);
      return { status: 200, body: toPage(page, keyset, show) };
    },
  }),

  route({
    ...reading,
    id: 'getFlowAuditEvent',
    path: '/flows/v1/audit-events/{id}',
    summary: 'Read an audit event',
    request: { params },
    responses: { 200: { description: 'The event', schema: eventReply } },
    errors: ['AUDIT_EVENT_NOT_FOUND'],
    handle: async ({ tenant, params }) => ({ status: 200, body: show(await getEvent(tenant, params.id)) }),
  }),

  { ...verifyEventRoute, ...reading, id: 'verifyFlowAuditEvent', path: '/flows/v1/audit-events/{id}/verify' },
];
