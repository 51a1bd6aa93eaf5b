import { setTimeout as sleep } from 'node:timers/promises';
import { inTransaction } from '../../adapters/database/client.js';
import { type AuditEvent, Prisma } from '../../adapters/database/generated/client.js';
import { firstIdAt } from '../../adapters/database/ids.js';
import {
  allOf,
  createdWithin,
  type DateRange,
  inOrderOf,
  type KeysetQuery,
  readKeyset,
} from '../../adapters/database/keyset.js';
import { DomainError } from '../../domain/errors.js';
import { isUuid } from '../../domain/ids.js';
import type { RecordedDecision } from '../../domain/screening/decision.js';
import { orNotFound } from '../entities.js';
import { conditionsOnDecisions, type DecisionFilter } from '../screening/history.js';
import { readRuleSets } from '../screening/rule-sets.js';
import type { Tenant } from '../tenants/tenant.js';
import { extendChain } from './chain.js';
import { verifyChain } from './verify-chain.js';

export interface AuditRecord extends AuditEvent {
  /** Missing only while the chain is far behind. */
  link?: { sequence: number; hash: string; previousHash?: string };
  /** For a decision. */
  evaluatedRuleIds?: string[];
}

export interface AuditFilter extends DateRange, DecisionFilter {
  eventType?: string;
  action?: string;
  result?: string;
  resourceType?: string;
  resourceTypes?: readonly string[];
  resourceId?: string;
  actorType?: string;
  actorId?: string;
}

export interface ChainCheck {
  isValid: boolean;
  /** The number of the first link that does not hold. */
  firstInvalidId?: number;
  totalChecked: number;
  message: string;
}

const CATCH_UP = { tries: 40, pageSize: 1000, pauseMs: 25 };

const { sql } = Prisma;

export async function listEvents(
  tenant: Tenant,
  filter: AuditFilter,
  query: KeysetQuery<'created_at' | 'event_type'>,
): Promise<{ rows: AuditRecord[]; hasMore: boolean }> {
  const { eventType, action, result, resourceType, resourceTypes, resourceId, actorType, actorId } = filter;
  const onDecision = conditionsOnDecisions(filter);
  const conditions = [
    createdWithin(filter),
    eventType && sql`t.event_type = ${eventType}`,
    action && sql`t.action = ${action}`,
    result && sql`t.result = ${result}`,
    resourceType && sql`t.resource_type = ${resourceType}`,
    resourceTypes && sql`t.resource_type = ANY (${resourceTypes})`,
    resourceId && (await isOfResource(tenant, resourceId)),
    actorType && sql`t.actor ->> 'type' = ${actorType}`,
    actorId && sql`t.actor ->> 'id' = ${actorId}`,
    onDecision.length > 0 && sql`t.id IN (SELECT id FROM validations t WHERE ${allOf(onDecision)})`,
  ];
  const sortKey = query.sortBy === 'event_type' ? 't.event_type' : undefined;
  const { ids, hasMore } = await readKeyset(tenant.db, { table: 'audit_events', sortKey, conditions }, query);
  return { rows: await eventsById(tenant, ids), hasMore };
}

export async function getEvent(tenant: Tenant, id: string): Promise<AuditRecord> {
  return orNotFound('audit event', id, (await eventsById(tenant, [id]))[0] ?? null);
}

/** From the first event to this one. An event that was deleted is still known by its link. */
export async function verifyThrough(tenant: Tenant, id: string): Promise<ChainCheck> {
  const link = (await linksOf(tenant, [id])).get(id);
  if (!link) {
    await getEvent(tenant, id);
    if (await tenant.db.auditBacklog.count({ where: { eventId: id } }))
      throw new DomainError('UNAVAILABLE', 'The event is not linked into the chain yet. Ask again soon.');
  }
  const { head, faults } = await inTransaction(
    tenant.pool,
    (client) => verifyChain(client, link?.sequence),
    'ISOLATION LEVEL REPEATABLE READ READ ONLY',
  );
  const message = faults[0] ?? (link ? undefined : `Event ${id} is outside the chain.`);
  if (message === undefined)
    return { isValid: true, totalChecked: head.sequence, message: 'The chain holds up to this event.' };
  return { isValid: false, firstInvalidId: head.sequence + 1, totalChecked: head.sequence + 1, message };
}

async function eventsById(tenant: Tenant, ids: string[]): Promise<AuditRecord[]> {
  const events = inOrderOf(ids, await tenant.db.auditEvent.findMany({ where: { id: { in: ids } } }));
  const ruleSetOf = ({ action, context }: AuditEvent): string | undefined =>
    action === 'VALIDATE'
      ? (context as Partial<RecordedDecision> | null)?.response?.evaluatedRuleSet
      : undefined;
  const idsIn = await readRuleSets(
    tenant.db,
    events.flatMap((event) => ruleSetOf(event) ?? []),
  );
  const links = await linksOf(
    tenant,
    events.map(({ id }) => id),
  );
  return events.map((event) => {
    const hash = ruleSetOf(event);
    return {
      ...event,
      link: links.get(event.id),
      evaluatedRuleIds: hash === undefined ? undefined : idsIn(hash),
    };
  });
}

/** The chain is a moment behind the events, so a reader who needs the newest links makes them. */
async function linksOf(
  tenant: Tenant,
  ids: string[],
): Promise<Map<string, NonNullable<AuditRecord['link']>>> {
  for (
    let tries = 0;
    tries < CATCH_UP.tries && (await tenant.db.auditBacklog.count({ where: { eventId: { in: ids } } })) > 0;
    tries++
  ) {
    if ((await extendChain(tenant, CATCH_UP.pageSize)) === 0) await sleep(CATCH_UP.pauseMs);
  }
  const { rows } = await tenant.pool.query<{
    id: string;
    sequence: number;
    hash: string;
    previous: string | null;
  }>(
    `SELECT event_id AS id, sequence::float8, hash, (SELECT hash FROM audit_links WHERE sequence = l.sequence - 1) AS previous
     FROM audit_links l WHERE event_id = ANY ($1)`,
    [ids],
  );
  return new Map(
    rows.map(({ id, sequence, hash, previous }) => [
      id,
      { sequence, hash, previousHash: previous ?? undefined },
    ]),
  );
}

/** Decisions and payments are too many to index by resource. A decision has its resource's id, and a payment its time. */
async function isOfResource({ db }: Tenant, id: string): Promise<Prisma.Sql> {
  const isIndexed = sql`t.resource_id = ${id} AND t.action <> 'VALIDATE' AND t.resource_type <> 'payment'`;
  if (!isUuid(id)) return isIndexed;
  const paidAt = (await db.payment.findUnique({ where: { id } }))?.createdAt.getTime() ?? 0;
  return sql`t.id = ANY (ARRAY(
    SELECT id FROM audit_events t WHERE ${isIndexed}
    UNION ALL SELECT id FROM audit_events WHERE resource_id = ${id}
      AND (id = ${id}::uuid OR id >= ${firstIdAt(paidAt)}::uuid AND id < ${firstIdAt(paidAt + 1)}::uuid)
  ))`;
}
