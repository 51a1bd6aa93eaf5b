// What reviewers and deadlines do to an open case. A decision is only recorded here: its workflow carries it out.
import type { Db } from '../../adapters/database/client.js';
import { type Actor, isSamePerson, SYSTEM_ACTOR } from '../../domain/audit/actor.js';
import { DomainError, fieldError } from '../../domain/errors.js';
import type { OutboxEvent } from '../../domain/events/event.js';
import { wakeRelay } from '../events/outbox.js';
import type { Tenant } from '../tenants/tenant.js';
import { announce, type Case, historyOf, lockCase, recordStep, updateCase, withCase } from './cases.js';

const MAX_COMMENTS = 200;

export function claimCase(tenant: Tenant, actor: Actor, id: string): Promise<Case> {
  return withCase(tenant, id, async (db, found) => {
    requireTurn(found, actor);
    if (found.claimedBy) return found;
    // Whoever cannot approve a case must not keep others from it.
    await requireIndependence(db, found, actor);
    await recordStep(db, actor, id, ['CLAIM', 'CLAIMED']);
    return updateCase(db, id, { claimedBy: actor });
  });
}

/** `mayOverride` lets it be someone else's claim. */
export function unclaimCase(
  tenant: Tenant,
  actor: Actor,
  id: string,
  { mayOverride }: { mayOverride: boolean },
): Promise<Case> {
  return withCase(tenant, id, async (db, found) => {
    if (!found.claimedBy) return found;
    if (!mayOverride) requireTurn(found, actor);
    await recordStep(db, actor, id, ['UNCLAIM', 'UNCLAIMED']);
    return updateCase(db, id, { claimedBy: null });
  });
}

export function commentOn(tenant: Tenant, actor: Actor, id: string, text: string): Promise<Case> {
  return withCase(tenant, id, async (db, found) => {
    if ((await historyOf(db, id)).filter(({ action }) => action === 'COMMENT').length >= MAX_COMMENTS) {
      throw fieldError(
        'TOO_MANY_ITEMS',
        'text',
        `would be more than the ${MAX_COMMENTS} comments that a case may have`,
      );
    }
    await recordStep(db, actor, id, ['COMMENT', 'COMMENTED'], { text });
    return found;
  });
}

export async function approveCase(tenant: Tenant, actor: Actor, id: string, reason: string): Promise<Case> {
  const changed = await withCase(tenant, id, async (db, found) => {
    requireTurn(found, actor);
    await requireIndependence(db, found, actor);
    await recordStep(db, actor, id, ['APPROVE', 'APPROVED'], { reason });
    const approvals = [...found.approvals, actor];
    const updated = await updateCase(db, id, { approvals, claimedBy: null });
    return approvals.length < found.approvalsNeeded ? updated : decide(db, id, 'approved', actor, reason);
  });
  wakeRelay(tenant);
  return changed;
}

export async function rejectCase(tenant: Tenant, actor: Actor, id: string, reason: string): Promise<Case> {
  const changed = await withCase(tenant, id, async (db, found) => {
    requireTurn(found, actor);
    await recordStep(db, actor, id, ['REJECT', 'REJECTED'], { reason });
    return decide(db, id, 'rejected', actor, reason);
  });
  wakeRelay(tenant);
  return changed;
}

/** For an outside payment, or a flow's approval, that its caller has given up. True if it had an open case, which so takes no usage. */
export async function withdrawCase(db: Db, actor: Actor, id: string): Promise<boolean> {
  await lockCase(db, id);
  const found = await db.review.findUnique({ where: { id, settledAt: null } });
  if (found?.status === 'approved')
    throw new DomainError('UNDER_REVIEW', 'Its approval is being carried out. Ask again soon.');
  if (found?.status !== 'open') return false;
  await recordStep(db, actor, id, ['WITHDRAW', 'WITHDRAWN']);
  await decide(db, id, 'cancelled', actor, 'Its caller withdrew it.');
  return true;
}

/** The first deadline. It frees the case from any claim, so that someone else can take it. */
export function escalateCase(tenant: Tenant, id: string): Promise<void> {
  return withCase(tenant, id, async (db, found) => {
    if (found.status !== 'open' || found.isEscalated) return;
    await recordStep(db, SYSTEM_ACTOR, id, ['ESCALATE', 'ESCALATED']);
    await announce(db, await updateCase(db, id, { isEscalated: true, claimedBy: null }), 'escalated');
  });
}

/** The final deadline. A reviewer who got there first stands. */
export function expireCase(tenant: Tenant, id: string): Promise<void> {
  return withCase(tenant, id, async (db, { status, finalOutcome }) => {
    if (status !== 'open') return;
    const reason = 'Nobody decided it in time.';
    await recordStep(db, SYSTEM_ACTOR, id, ['EXPIRE', 'EXPIRED'], { reason, finalOutcome });
    await markDecided(db, id, finalOutcome === 'approve' ? 'approved' : 'rejected', SYSTEM_ACTOR, reason);
  });
}

async function decide(
  db: Db,
  id: string,
  status: 'approved' | 'rejected' | 'cancelled',
  actor: Actor,
  reason: string,
): Promise<Case> {
  const event: OutboxEvent = { type: 'review.decided', payload: { reviewId: id } };
  await db.outboxEvent.create({ data: event });
  return markDecided(db, id, status, actor, reason);
}

function markDecided(
  db: Db,
  id: string,
  status: 'approved' | 'rejected' | 'cancelled',
  decidedBy: Actor,
  reason: string,
): Promise<Case> {
  return updateCase(db, id, { status, decidedBy, reason, decidedAt: new Date(), claimedBy: null });
}

function requireTurn({ status, claimedBy }: Case, actor: Actor): void {
  if (status !== 'open') throw new DomainError('REVIEW_CLOSED', `The case is ${status} already.`);
  if (claimedBy && !isSamePerson(claimedBy, actor))
    throw new DomainError('REVIEW_CLAIMED', `${claimedBy.name} has claimed the case.`);
}

/** The system that asks about an outside payment is not its payer, so it may pass on a reviewer's approval. */
async function requireIndependence(
  db: Db,
  { subject, requestedBy, approvals }: Case,
  actor: Actor,
): Promise<void> {
  if (approvals.some((approver) => isSamePerson(approver, actor))) {
    throw new DomainError(
      'OWN_APPROVAL',
      'You have approved this case already, and it needs a second person.',
    );
  }
  if ('execution' in subject && !subject.execution.allowStarter && isSamePerson(requestedBy, actor))
    throw new DomainError('OWN_APPROVAL', 'Nobody approves a step of an execution that they started.');
  const ownAccounts = actor.memberId
    ? await db.account.findMany({ where: { memberId: actor.memberId }, select: { id: true } })
    : [];
  const isParty = ownAccounts.some(({ id }) =>
    subject.flows.some(({ accountId, merchantId }) => id === accountId || id === merchantId),
  );
  if (isParty || (subject.payment && isSamePerson(requestedBy, actor))) {
    throw new DomainError(
      'OWN_APPROVAL',
      'Nobody approves a payment that they made, or that is to or from their own account.',
    );
  }
}
