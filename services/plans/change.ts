import { resolveId } from '../../adapters/database/public-ids.js';
import type { MemberPermission } from '../../domain/access/permissions.js';
import { DomainError, fieldError, notFound, refuseIfStale } from '../../domain/errors.js';
import type { PaymentRequest } from '../../domain/payments/payment.js';
import type { PlanStatus } from '../../domain/plans/plan.js';
import {
  checkInterval,
  nextOccurrence,
  type Recurrence,
  skippedPast,
  startFrom,
} from '../../domain/plans/timing.js';
import type { Visitor } from '../access/visitor.js';
import { mayActFor, toPay } from '../banking/accounts.js';
import { wakeRelay } from '../events/outbox.js';
import { closeIfDone, countMade } from './advance.js';
import type { Made, Timing } from './create.js';
import { announce, beginPaying, cancelUnpaid, type Locked, updatePlan, withPlan } from './installments.js';
import { findPlan, readPlan, type SeenPlan, termsOf } from './read.js';

export interface Step<Result> {
  /** In the audit log. */
  action: string;
  by: ['from' | 'to', MemberPermission];
  while: PlanStatus[];
  work: (locked: Locked) => Promise<Result>;
}

export function requireParty(visitor: Visitor, plan: SeenPlan, [side, permission]: Step<void>['by']): void {
  if (!mayActFor(visitor, plan[side], toPay(permission)))
    throw new DomainError('NOT_PERMITTED', `Only the ${side === 'from' ? 'payer' : 'payee'} can do that.`);
}

/** Takes one step with a plan, under its lock, if the visitor is the right party and the plan is at the right point. */
export async function takeStep<Result>(
  visitor: Visitor,
  plan: SeenPlan,
  step: Step<Result>,
): Promise<Result> {
  requireParty(visitor, plan, step.by);
  const result = await withPlan(visitor, plan, async (locked) => {
    const { status } = locked.plan;
    if (!step.while.some((each) => each === status))
      throw new DomainError('ILLEGAL_ACTION', `That cannot be done while it is ${status}.`);
    const done = await step.work(locked);
    await closeIfDone(locked);
    await announce(locked, visitor.actor, step.action);
    return done;
  });
  wakeRelay(visitor.tenant);
  return result;
}

const PAYER: Step<void>['by'] = ['from', 'payments:schedule'];

// To settle is to forgive, so it is for the payee.
export const PAYEE: Step<void>['by'] = ['to', 'payments:request'];

const UNSETTLED = { in: ['scheduled', 'failed'] };

export async function refuseIfBegun({ db, plan }: Locked, statuses: string[]): Promise<void> {
  if ((await db.installment.count({ where: { planId: plan.id, status: { in: statuses } } })) > 0)
    throw new DomainError(
      'ILLEGAL_ACTION',
      'A payment of it has begun. One that is in review can be cancelled first.',
    );
}

/** If the first payment is declined, all is taken back, so nothing else may have happened by then. */
function refuseIfAwaiting({ plan }: Locked): void {
  if (termsOf(plan).awaited !== undefined)
    throw new DomainError('ILLEGAL_ACTION', 'Its first payment has no outcome yet.');
}

export const PLAN_STEPS = {
  block: {
    action: 'BLOCK',
    by: PAYER,
    while: ['open'],
    work: (locked) => updatePlan(locked, { status: 'blocked' }),
  },
  unblock: {
    action: 'UNBLOCK',
    by: PAYER,
    while: ['blocked'],
    // Installments that fell due meanwhile are owed, and are paid now. Occurrences are not.
    work(locked) {
      const terms = termsOf(locked.plan);
      return updatePlan(locked, {
        status: 'open',
        terms: { ...terms, recurrence: terms.recurrence && skippedPast(terms.recurrence, new Date()) },
      });
    },
  },
  cancel: {
    action: 'CANCEL',
    by: PAYER,
    while: ['open', 'blocked'],
    async work(locked) {
      await refuseIfBegun(locked, ['paying', 'inReview']);
      await cancelUnpaid(locked);
      await updatePlan(locked, { status: 'canceled' });
    },
  },
  'settle-remaining': {
    action: 'SETTLE',
    by: PAYEE,
    while: ['open', 'blocked'],
    async work(locked) {
      const { db, plan } = locked;
      refuseIfAwaiting(locked);
      await db.installment.updateMany({
        where: { planId: plan.id, status: UNSETTLED },
        data: { status: 'settled' },
      });
    },
  },
} satisfies Record<string, Step<void>>;

export async function modifyRecurring(
  visitor: Visitor,
  key: string,
  changes: Timing & { version?: number },
): Promise<void> {
  await takeStep(visitor, await readPlan(visitor, key, 'recurringPayment'), {
    action: 'UPDATE',
    by: PAYER,
    while: ['open', 'blocked'],
    async work(locked) {
      refuseIfStale(changes.version, locked.plan);
      const terms = termsOf(locked.plan);
      const before = terms.recurrence as Recurrence;
      const {
        occurrenceInterval: interval = before.interval,
        occurrencesCount: count,
        firstOccurrenceDate: first,
      } = changes;
      checkInterval(interval);
      const made = await countMade(locked);
      if (count !== undefined && count < made)
        throw fieldError('INVALID_FIELD', 'occurrencesCount', `is below the ${made} that there have been`);

      // A form sends back the date that it was given. That must not move a plan from the 31st to the 28th.
      const next = nextOccurrence(before);
      const isSameDate = !first || [next.toISOString(), before.firstAt].includes(first.toISOString());
      // Or a repeat of "from today" would pay once more.
      if (!isSameDate && changes.version === undefined)
        throw fieldError('MISSING_FIELD', 'version', 'is required to change the date');
      const isSameInterval =
        interval.amount === before.interval.amount && interval.field === before.interval.field;
      const firstAt = (
        isSameDate ? next : startFrom('firstOccurrenceDate', first, new Date(), before.timeZone)
      ).toISOString();
      const recurrence =
        isSameDate && isSameInterval
          ? { ...before, count }
          : { ...before, interval, count, firstAt, step: 0 };
      await updatePlan(locked, { terms: { ...terms, recurrence } });
    },
  });
}

async function locateInstallment(visitor: Visitor, key: string): Promise<{ id: string; plan: SeenPlan }> {
  const { db } = visitor.tenant;
  const id = await resolveId(db, 'installments', key);
  const found = id && (await db.installment.findUnique({ where: { id } }));
  const plan = found && (await findPlan(visitor, found.planId));
  if (!plan) throw notFound('installment', key);
  return { id, plan };
}

const LIVE: PlanStatus[] = ['open', 'blocked', 'scheduled', 'closed', 'processed'];

/** Pays it ahead of its date, or again after it failed. Asked twice, it gives the same payment. */
export async function processInstallment(visitor: Visitor, key: string): Promise<Required<Made>> {
  const { id, plan } = await locateInstallment(visitor, key);
  const pay = await takeStep(visitor, plan, {
    action: 'PROCESS',
    by: PAYER,
    while: LIVE,
    async work(locked) {
      const installment = await locked.db.installment.findUniqueOrThrow({ where: { id } });
      if (UNSETTLED.in.includes(installment.status)) {
        refuseIfAwaiting(locked);
        return beginPaying(locked, installment, visitor.actor);
      }
      if (['settled', 'canceled'].includes(installment.status))
        throw new DomainError('ILLEGAL_ACTION', `It is ${installment.status}.`);
      return installment.request as unknown as PaymentRequest;
    },
  });
  return { plan, pay };
}

export async function settleInstallment(visitor: Visitor, key: string): Promise<void> {
  const { id, plan } = await locateInstallment(visitor, key);
  await takeStep(visitor, plan, {
    action: 'SETTLE',
    by: PAYEE,
    while: LIVE,
    async work(locked) {
      refuseIfAwaiting(locked);
      const { count } = await locked.db.installment.updateMany({
        where: { id, status: UNSETTLED },
        data: { status: 'settled' },
      });
      if (count === 0)
        throw new DomainError(
          'ILLEGAL_ACTION',
          'Only an installment that is scheduled or has failed can be settled.',
        );
    },
  });
}
