import type { Db } from '../../adapters/database/client.js';
import { type AuditEvent, Prisma, type Review } from '../../adapters/database/generated/client.js';
import { inOrderOf, type KeysetQuery, readKeyset } from '../../adapters/database/keyset.js';
import type { Actor } from '../../domain/audit/actor.js';
import type { OutboxEvent } from '../../domain/events/event.js';
import type { FlowSubject, ReviewStatus, ReviewSubject } from '../../domain/reviews/review.js';
import { recordChange } from '../audit/record.js';
import { orNotFound } from '../entities.js';
import type { Tenant } from '../tenants/tenant.js';

export type Case = Omit<
  Review,
  'status' | 'subject' | 'requestedBy' | 'approvals' | 'claimedBy' | 'decidedBy'
> & {
  status: ReviewStatus;
  subject: ReviewSubject | FlowSubject;
  requestedBy: Actor;
  approvals: Actor[];
  claimedBy: Actor | null;
  decidedBy: Actor | null;
};

export interface CaseFilter {
  status?: ReviewStatus;
  isEscalated?: boolean;
  claimedBy?: string;
  accountId?: string;
}

const { sql } = Prisma;

export async function getCase(db: Db, id: string): Promise<Case> {
  return orNotFound('review', id, await db.review.findUnique({ where: { id } })) as unknown as Case;
}

export async function listCases(
  { db }: Tenant,
  filter: CaseFilter,
  query: KeysetQuery,
): Promise<{ rows: Case[]; hasMore: boolean }> {
  const { status, isEscalated, claimedBy, accountId } = filter;
  const conditions = [
    status && sql`t.status = ${status}`,
    isEscalated !== undefined && sql`t.is_escalated = ${isEscalated}`,
    claimedBy && sql`t.claimed_by ->> 'id' = ${claimedBy}`,
    accountId && sql`t.subject -> 'flows' @> ${JSON.stringify([{ accountId }])}::jsonb`,
  ];
  const { ids, hasMore } = await readKeyset(db, { table: 'reviews', conditions }, query);
  return {
    rows: inOrderOf(ids, await db.review.findMany({ where: { id: { in: ids } } })) as unknown as Case[],
    hasMore,
  };
}

/** All that has been done to a case and said of it, oldest first. */
export function historyOf(db: Db, id: string): Promise<AuditEvent[]> {
  return db.auditEvent.findMany({
    where: { resourceId: id, resourceType: 'review', action: { not: 'VALIDATE' } },
    orderBy: { id: 'asc' },
  });
}

export async function lockCase(db: Db, id: string): Promise<void> {
  await db.$executeRaw`SELECT FROM reviews WHERE id = ${id}::uuid FOR NO KEY UPDATE`;
}

/** Runs `change` under the case's lock, so that of two who act at once, the second sees what the first did. */
export function withCase<Result>(
  tenant: Tenant,
  id: string,
  change: (db: Db, found: Case) => Promise<Result>,
): Promise<Result> {
  return tenant.db.$transaction(async (db) => {
    await lockCase(db, id);
    return change(db, await getCase(db, id));
  });
}

export async function updateCase(
  db: Db,
  id: string,
  changes: Partial<Omit<Case, 'decline'>> & { decline?: object },
): Promise<Case> {
  const data = { ...changes, claimedBy: changes.claimedBy === null ? Prisma.DbNull : changes.claimedBy };
  return (await db.review.update({
    where: { id },
    data: data as Prisma.ReviewUpdateInput,
  })) as unknown as Case;
}

/** Such as `CLAIM` and `CLAIMED`. */
export function recordStep(
  db: Db,
  actor: Actor,
  id: string,
  [action, done]: [string, string],
  context: object = {},
): Promise<void> {
  return recordChange(db, {
    eventType: `REVIEW_${done}`,
    action,
    resourceType: 'review',
    resourceId: id,
    actor,
    context,
  });
}

export async function announce(
  db: Db,
  { id: reviewId, paymentId, transactionId }: Case,
  what: 'escalated' | Exclude<ReviewStatus, 'open'>,
): Promise<void> {
  const event: OutboxEvent = { type: `review.${what}`, payload: { reviewId, paymentId, transactionId } };
  await db.outboxEvent.create({ data: event });
}
