import { randomInt } from 'node:crypto';
import type { Db } from '../../adapters/database/client.js';
import { lockNames } from '../../adapters/database/locks.js';
import type { PaymentType } from '../../domain/banking/bounds.js';
import { type Side, typesBetween } from '../../domain/banking/payment-types.js';
import { DomainError, fieldError } from '../../domain/errors.js';
import type { PaymentRequest } from '../../domain/payments/payment.js';
import { MONTHLY, startFrom } from '../../domain/plans/timing.js';
import type { Visitor } from '../access/visitor.js';
import type { BankAccount } from '../banking/accounts.js';
import { type Order, type Prepared, preparePayment } from '../banking/prepare.js';
import type { Identity } from '../banking/requests.js';
import { PAYEE, refuseIfBegun, requireParty, type Step, takeStep } from './change.js';
import { insertPlan, type Made, onceOnly, startPlan, timetableOf, type Timing } from './create.js';
import { cancelUnpaid, type Locked, updatePlan } from './installments.js';
import { readPlan, type SeenPlan, termsOf } from './read.js';
import { findSmsNetwork, textRequest } from './texts.js';

const USUAL_LIFETIME_MS = 7 * 86_400_000;

const MAX_REQUESTS_TO_ONE_PAYER = { open: 5, inAWeek: 30 };

const PAYER: Step<void>['by'] = ['from', 'payments:make'];

function expiryFrom({ configuration }: Visitor, field: string, given: Date | undefined): Date {
  const now = new Date();
  if (given && given <= now) throw fieldError('INVALID_FIELD', field, 'is in the past');
  return startFrom(
    field,
    given ?? new Date(now.getTime() + USUAL_LIFETIME_MS),
    now,
    configuration.setting('locale.timeZone'),
  );
}

/** `order.owner` is the payee. The payer is texted a code, if they could pay it by SMS. */
export function requestPayment(
  visitor: Visitor,
  identity: Identity,
  order: Order & Timing & { expirationDate?: Date },
): Promise<Made> {
  return onceOnly(visitor, identity, async () => {
    const { tenant } = visitor;
    const { scheduling, installmentsCount = 1, occurrenceInterval = MONTHLY, occurrencesCount } = order;
    const asked =
      scheduling === 'recurring'
        ? { occurrenceInterval, occurrencesCount }
        : scheduling === 'scheduled'
          ? { installmentsCount }
          : {};
    const payment = await preparePayment(visitor, 'payments:request', order);
    timetableOf(visitor, payment, { scheduling, ...asked }, new Date());
    const expiresAt = expiryFrom(visitor, 'expirationDate', order.expirationDate);
    // One text could not say what a series of payments binds the payer to.
    const isForSms =
      payment.from.member?.phone && payment.type.channels.includes('sms') && Object.keys(asked).length === 0;
    const network = isForSms ? await findSmsNetwork(tenant) : undefined;

    return tenant.db.$transaction(async (db) => {
      const code = await takePlaceWith(db, payment);
      const terms = JSON.parse(JSON.stringify({ asked })) as object;
      const fields = {
        kind: 'paymentRequest',
        createdAt: new Date(),
        terms,
        expiresAt,
        smsCode: network && code,
      } as const;
      const { plan } = await insertPlan(visitor, db, identity, payment, fields);
      if (network) await textRequest({ tenant, db, network }, plan);
      return { plan };
    });
  });
}

/** Gives a code that none of the payer's recent requests has, so a late text cannot pay another. It is no secret. */
async function takePlaceWith(db: Db, { from, to }: Prepared): Promise<string> {
  await lockNames(db, [`requests to ${from.memberId ?? from.id}`]);
  const recent = await db.paymentPlan.findMany({
    where: {
      kind: 'paymentRequest',
      from: from.memberId ? { memberId: from.memberId } : { id: from.id },
      OR: [{ isOver: false }, { createdAt: { gt: new Date(Date.now() - USUAL_LIFETIME_MS) } }],
    },
    select: { smsCode: true, toAccountId: true, status: true },
  });
  const own = recent.filter(({ toAccountId }) => toAccountId === to.id);
  const { open, inAWeek } = MAX_REQUESTS_TO_ONE_PAYER;
  // Each may be a text, so asking and cancelling must not go on without end.
  if (own.filter(({ status }) => status === 'open').length >= open || own.length >= inAWeek)
    throw new DomainError(
      'TOO_MANY_ITEMS',
      `You can make ${inAWeek} requests of one payer in a week, and ${open} can wait at once.`,
    );
  const least = 10 ** (String(recent.length).length + 3);
  for (;;) {
    const code = String(randomInt(least, least * 10));
    if (!recent.some(({ smsCode }) => smsCode === code)) return code;
  }
}

/** The payer's channel must be one of the type's, as for any payment. */
function paymentAskedBy({ definitions, channel }: Visitor, plan: SeenPlan): Prepared & { type: PaymentType } {
  const side = ({ member, type }: BankAccount): Side => ({
    member: member ?? undefined,
    accountTypes: [type.name],
  });
  const type = typesBetween(definitions, channel.name, side(plan.from), side(plan.to)).find(
    ({ name }) => name === plan.type,
  );
  if (!type)
    throw new DomainError('ILLEGAL_ACTION', "The request's payment type cannot be used on this channel now.");
  return {
    type,
    from: plan.from,
    to: plan.to,
    amount: BigInt(plan.amount.toFixed()),
    description: plan.description ?? undefined,
  };
}

/** A request with the payment that it asks for, for its payer to preview. */
export async function readRequestToPay(
  visitor: Visitor,
  key: string,
): Promise<{ plan: SeenPlan; payment: Prepared }> {
  const plan = await readPlan(visitor, key, 'paymentRequest');
  requireParty(visitor, plan, PAYER);
  return { plan, payment: paymentAskedBy(visitor, plan) };
}

interface Answer {
  comments?: string;
  processDate?: Date;
}

async function agree(
  visitor: Visitor,
  locked: Locked,
  { comments, processDate }: Answer,
): Promise<PaymentRequest | undefined> {
  const now = new Date();
  const { asked = {} } = termsOf(locked.plan);
  const start = startFrom('processDate', processDate, now, visitor.configuration.setting('locale.timeZone'));
  const scheduling = asked.occurrenceInterval
    ? 'recurring'
    : asked.installmentsCount
      ? 'scheduled'
      : 'direct';
  const timing = { ...asked, scheduling, firstInstallmentDate: start, firstOccurrenceDate: start } as const;
  const timetable = timetableOf(visitor, paymentAskedBy(visitor, locked.plan), timing, now);
  await updatePlan(locked, {
    status: 'scheduled',
    comments,
    actor: visitor.actor,
    channel: visitor.channel.name,
  });
  return startPlan(locked, timetable, now);
}

/** Agreeing twice gives the same payment. */
export async function acceptRequest(visitor: Visitor, key: string, answer: Answer): Promise<Made> {
  const plan = await readPlan(visitor, key, 'paymentRequest');
  const pay = await takeStep(visitor, plan, {
    action: 'ACCEPT',
    by: PAYER,
    while: ['open', 'scheduled', 'processed'],
    async work(locked) {
      const { status, expiresAt } = locked.plan;
      if (status === 'open' && expiresAt && expiresAt <= new Date())
        throw new DomainError('ILLEGAL_ACTION', 'The request has expired.');
      if (status === 'open') return agree(visitor, locked, answer);
      const where = { planId: plan.id, status: { in: ['paying', 'inReview', 'processed'] } };
      const first = await locked.db.installment.findFirst({ where, orderBy: { number: 'asc' } });
      if (!first && !answer.processDate)
        throw new DomainError('ILLEGAL_ACTION', 'The request is scheduled. Reschedule it to pay it now.');
      return first?.request as PaymentRequest | undefined;
    },
  });
  return { plan, pay };
}

export async function rescheduleRequest(visitor: Visitor, key: string, answer: Answer): Promise<Made> {
  const plan = await readPlan(visitor, key, 'paymentRequest');
  const pay = await takeStep(visitor, plan, {
    action: 'RESCHEDULE',
    by: PAYER,
    while: ['scheduled'],
    async work(locked) {
      await refuseIfBegun(locked, ['paying', 'inReview', 'processed', 'settled']);
      await cancelUnpaid(locked);
      return agree(visitor, locked, answer);
    },
  });
  return { plan, pay };
}

/** The payer rejects, and the payee cancels. Either stops what is still to come of one that was agreed to. */
export async function endRequest(
  visitor: Visitor,
  key: string,
  how: 'reject' | 'cancel',
  comments?: string,
): Promise<void> {
  await takeStep(visitor, await readPlan(visitor, key, 'paymentRequest'), {
    action: how.toUpperCase(),
    by: how === 'reject' ? PAYER : PAYEE,
    while: ['open', 'scheduled'],
    async work(locked) {
      await refuseIfBegun(locked, ['paying', 'inReview']);
      await cancelUnpaid(locked);
      await updatePlan(locked, { status: how === 'reject' ? 'denied' : 'canceled', comments });
    },
  });
}

export async function changeExpiration(
  visitor: Visitor,
  key: string,
  date: Date,
  comments?: string,
): Promise<void> {
  await takeStep(visitor, await readPlan(visitor, key, 'paymentRequest'), {
    action: 'UPDATE',
    by: PAYEE,
    while: ['open'],
    work: (locked) =>
      updatePlan(locked, { expiresAt: expiryFrom(visitor, 'newExpirationDate', date), comments }),
  });
}
