import type { Db } from '../../adapters/database/client.js';
import { isDuplicate } from '../../adapters/database/errors.js';
import type { PlanKind, Prisma } from '../../adapters/database/generated/client.js';
import { lockNames } from '../../adapters/database/locks.js';
import type { PaymentType } from '../../domain/banking/bounds.js';
import { DomainError, fieldError } from '../../domain/errors.js';
import { sum } from '../../domain/money/amount.js';
import { readAmount } from '../../domain/money/read-amount.js';
import { declineError } from '../../domain/payments/decline.js';
import type { PaymentRequest } from '../../domain/payments/payment.js';
import type { Spread } from '../../domain/plans/plan.js';
import {
  checkInterval,
  type Due,
  MONTHLY,
  monthlyInstallments,
  type Recurrence,
  startFrom,
} from '../../domain/plans/timing.js';
import type { Visitor } from '../access/visitor.js';
import { type Order, type Prepared, preparePayment } from '../banking/prepare.js';
import type { Identity } from '../banking/requests.js';
import { wakeRelay } from '../events/outbox.js';
import { takeDue } from './advance.js';
import { announce, beginPaying, type Locked, updatePlan } from './installments.js';
import { loadPlans, type SeenPlan, termsOf } from './read.js';

const MAX_OPEN_PLANS = 200;

export interface Timing extends Spread {
  scheduling?: 'direct' | 'scheduled' | 'recurring';
  firstInstallmentDate?: Date;
  installments?: { dueDate: Date; amount: string }[];
  firstOccurrenceDate?: Date;
}

export type Timetable = { installments: Due[] } | { recurrence: Recurrence };

/** Throws unless the payment's type allows it. */
export function timetableOf(
  { configuration }: Pick<Visitor, 'configuration'>,
  { type, amount, from }: Pick<Prepared, 'amount' | 'from'> & { type: PaymentType },
  timing: Timing,
  now: Date,
): Timetable {
  const timeZone = configuration.setting('locale.timeZone');
  if (timing.scheduling === 'recurring') {
    const { occurrenceInterval: interval = MONTHLY, occurrencesCount: count } = timing;
    if (!type.allowsRecurring)
      throw fieldError('INVALID_FIELD', 'scheduling', 'cannot be recurring for this payment type');
    checkInterval(interval);
    const firstAt = startFrom('firstOccurrenceDate', timing.firstOccurrenceDate, now, timeZone).toISOString();
    return { recurrence: { firstAt, timeZone, interval, count, step: 0 } };
  }

  const count = timing.installments?.length ?? timing.installmentsCount ?? 1;
  if (timing.scheduling === 'scheduled' && count > type.maxInstallments)
    throw fieldError(
      'INVALID_FIELD',
      timing.installments ? 'installments' : 'installmentsCount',
      `must be at most ${type.maxInstallments} for this payment type`,
    );
  if (!timing.installments)
    return {
      installments: monthlyInstallments(
        amount,
        count,
        startFrom('firstInstallmentDate', timing.firstInstallmentDate, now, timeZone),
        timeZone,
      ),
    };

  const installments = timing.installments.map((each, index) => ({
    dueAt: startFrom(`installments[${index}].dueDate`, each.dueDate, now, timeZone),
    amount: readAmount(each.amount, from.asset.scale, `installments[${index}].amount`),
  }));
  if (sum(installments.map((each) => each.amount)) !== amount)
    throw fieldError('INVALID_FIELD', 'installments', 'must add up to amount');
  return { installments: installments.sort((a, b) => a.dueAt.getTime() - b.dueAt.getTime()) };
}

/** Sets a plan going. It returns the first payment if that is due now, for the caller to see to its end. */
export async function startPlan(
  locked: Locked,
  timetable: Timetable,
  now: Date,
): Promise<PaymentRequest | undefined> {
  const { db, plan } = locked;
  if ('recurrence' in timetable) await updatePlan(locked, { terms: { ...termsOf(plan), ...timetable } });
  else {
    const before = await db.installment.count({ where: { planId: plan.id } });
    await db.installment.createMany({
      data: timetable.installments.map(({ dueAt, amount }, index) => ({
        planId: plan.id,
        number: before + index + 1,
        dueAt,
        amount: amount.toString(),
      })),
    });
  }
  const first = await takeDue(locked, now);
  if (!first || first instanceof Date) return undefined;
  await updatePlan(locked, { terms: { ...termsOf(locked.plan), awaited: first.number } });
  return beginPaying(locked, first);
}

export interface Made {
  plan: SeenPlan;
  /** Its first payment, if that was due at once. */
  pay?: PaymentRequest;
}

/** Makes a plan once for its key. A repeat gets the first's. */
export async function onceOnly(
  visitor: Visitor,
  { key, requestHash }: Identity,
  make: () => Promise<Made>,
): Promise<Made> {
  const earlier = async (): Promise<Made | undefined> => {
    const [plan] = await loadPlans(visitor, { key });
    if (!plan) return undefined;
    if (plan.requestHash !== requestHash) throw declineError({ reason: 'KEY_REUSED' });
    const where = { planId: plan.id, number: 1, tries: 1, dueAt: { lte: plan.createdAt } };
    const first =
      plan.kind === 'paymentRequest' ? null : await visitor.tenant.db.installment.findFirst({ where });
    return { plan, pay: first?.request as PaymentRequest | undefined };
  };
  const afterRace = async (error: unknown): Promise<Made> => {
    const winner = isDuplicate(error) && (await earlier());
    if (!winner) throw error;
    return winner;
  };
  const made = (await earlier()) ?? (await make().catch(afterRace));
  wakeRelay(visitor.tenant);
  return made;
}

/** `db` is a transaction. */
export async function insertPlan(
  visitor: Visitor,
  db: Db,
  { key, requestHash }: Identity,
  { type, from, to, amount, description }: Prepared,
  fields: { kind: PlanKind; createdAt: Date } & Pick<
    Prisma.PaymentPlanCreateInput,
    'terms' | 'expiresAt' | 'smsCode'
  >,
): Promise<Locked> {
  const own =
    fields.kind === 'paymentRequest'
      ? { toAccountId: to.id, kind: fields.kind }
      : { fromAccountId: from.id, kind: fields.kind };
  await lockNames(db, [`plans ${own.toAccountId ?? from.id}`]);
  if (
    visitor.role !== 'administrator' &&
    (await db.paymentPlan.count({ where: { ...own, isOver: false } })) >= MAX_OPEN_PLANS
  )
    throw new DomainError('TOO_MANY_ITEMS', `An account has at most ${MAX_OPEN_PLANS} of these open.`);

  const [{ number }] = await db.$queryRaw<
    [{ number: bigint }]
  >`SELECT nextval('transactions_number_seq') AS number`;
  const parties = {
    fromAccountId: from.id,
    toAccountId: to.id,
    channel: visitor.channel.name,
    actor: { ...visitor.actor },
  };
  const plan = await db.paymentPlan.create({
    data: {
      ...fields,
      ...parties,
      number,
      key,
      requestHash,
      status: 'open',
      type: type.name,
      amount: amount.toString(),
      description,
    },
  });
  const locked = { db, definitions: visitor.definitions, plan: { ...plan, from, to } };
  await announce(locked, visitor.actor, 'CREATE', {
    type: type.name,
    from: from.alias,
    to: to.alias,
    amount,
  });
  return locked;
}

export function schedulePayment(visitor: Visitor, identity: Identity, order: Order & Timing): Promise<Made> {
  return onceOnly(visitor, identity, async () => {
    const now = new Date();
    const payment = await preparePayment(visitor, 'payments:schedule', order);
    const timetable = timetableOf(visitor, payment, order, now);
    const kind = 'recurrence' in timetable ? 'recurringPayment' : 'scheduledPayment';
    return visitor.tenant.db.$transaction(async (db) => {
      const locked = await insertPlan(visitor, db, identity, payment, { kind, createdAt: now });
      const pay = await startPlan(locked, timetable, now);
      return { plan: locked.plan, pay };
    });
  });
}
