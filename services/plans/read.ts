import type { Installment, PaymentPlan, Prisma } from '../../adapters/database/generated/client.js';
import { notFound } from '../../domain/errors.js';
import { isPublicId, isUuid } from '../../domain/ids.js';
import type { Terms } from '../../domain/plans/plan.js';
import { nextOccurrence } from '../../domain/plans/timing.js';
import { type Page, type Paging, readPage } from '../access/paging.js';
import type { Visitor } from '../access/visitor.js';
import {
  accountsOf,
  type BankAccount,
  loadAccounts,
  locateAccountOwner,
  mayActFor,
  TO_VIEW,
} from '../banking/accounts.js';

export interface SeenPlan extends PaymentPlan {
  from: BankAccount;
  to: BankAccount;
}

export type SeenInstallment = Installment & { transferNumber?: string };

/** A recurring payment's view has its latest occurrences. `/{owner}/installments` has them all. */
const MAX_INSTALLMENTS_SHOWN = 200;

export function termsOf({ terms }: Pick<PaymentPlan, 'terms'>): Terms {
  return terms as Terms;
}

/** Whether its installments are paid when they fall due. */
export function isRunning({ kind, status }: Pick<PaymentPlan, 'kind' | 'status'>): boolean {
  return status === (kind === 'paymentRequest' ? 'scheduled' : 'open');
}

/** `made` is the number of its installments so far. */
export function nextOccurrenceOf(plan: PaymentPlan, made: number): Date | undefined {
  const { recurrence } = termsOf(plan);
  return recurrence && made < (recurrence.count ?? Infinity) ? nextOccurrence(recurrence) : undefined;
}

export async function loadPlans(
  reader: Pick<Visitor, 'tenant' | 'definitions'>,
  where: Prisma.PaymentPlanWhereInput,
): Promise<SeenPlan[]> {
  const plans = await reader.tenant.db.paymentPlan.findMany({ where });
  const accountWith = await loadAccounts(
    reader,
    plans.flatMap(({ fromAccountId, toAccountId }) => [fromAccountId, toAccountId]),
  );
  return plans.map((plan) => ({
    ...plan,
    from: accountWith(plan.fromAccountId),
    to: accountWith(plan.toAccountId),
  }));
}

export async function findPlan(visitor: Visitor, key: string): Promise<SeenPlan | undefined> {
  if (!isUuid(key) && !isPublicId(key)) return undefined;
  const [plan] = await loadPlans(visitor, isUuid(key) ? { id: key } : { number: BigInt(key) });
  return plan && [plan.from, plan.to].some((account) => mayActFor(visitor, account, TO_VIEW))
    ? plan
    : undefined;
}

export async function readPlan(visitor: Visitor, key: string, kind?: SeenPlan['kind']): Promise<SeenPlan> {
  const plan = await findPlan(visitor, key);
  if (!plan || plan.kind !== (kind ?? plan.kind)) throw notFound('transaction', key);
  return plan;
}

async function withTransferNumbers(
  { tenant }: Visitor,
  installments: Installment[],
): Promise<SeenInstallment[]> {
  const ids = installments.flatMap(
    ({ status, transactionId }) => (status === 'processed' && transactionId) || [],
  );
  const paid = await tenant.db.transaction.findMany({
    where: { id: { in: ids } },
    select: { id: true, number: true },
  });
  return installments.map((each) => ({
    ...each,
    transferNumber: paid.find(({ id }) => id === each.transactionId)?.number.toString(),
  }));
}

export async function installmentsOf(visitor: Visitor, { id: planId }: SeenPlan): Promise<SeenInstallment[]> {
  const latest = await visitor.tenant.db.installment.findMany({
    where: { planId },
    orderBy: { number: 'desc' },
    take: MAX_INSTALLMENTS_SHOWN,
  });
  return withTransferNumbers(visitor, latest.reverse());
}

export interface InstallmentQuery extends Paging {
  direction?: 'credit' | 'debit';
  period?: { gte?: Date; lte?: Date };
  statuses?: string[];
}

/** By due date. */
export async function listInstallments(
  visitor: Visitor,
  ownerKey: string,
  query: InstallmentQuery,
): Promise<Page<SeenInstallment & { plan: SeenPlan }>> {
  const { db } = visitor.tenant;
  const { direction, period: dueAt, statuses } = query;
  const own = {
    in: (await accountsOf(visitor, await locateAccountOwner(visitor, ownerKey, TO_VIEW))).map(({ id }) => id),
  };
  const sides = [
    ...(direction === 'credit' ? [] : [{ fromAccountId: own }]),
    ...(direction === 'debit' ? [] : [{ toAccountId: own }]),
  ];
  const where = {
    plan: { OR: sides },
    dueAt,
    OR: statuses?.map(shownAs),
  } satisfies Prisma.InstallmentWhereInput;
  return readPage(visitor, query, {
    async read(window) {
      const page = await db.installment.findMany({
        where,
        orderBy: [{ dueAt: 'asc' }, { id: 'asc' }],
        ...window,
      });
      const plans = await loadPlans(visitor, { id: { in: page.map(({ planId }) => planId) } });
      return (await withTransferNumbers(visitor, page)).map((each) => ({
        ...each,
        plan: plans.find(({ id }) => id === each.planId) as SeenPlan,
      }));
    },
    count: () => db.installment.count({ where }),
  });
}

const UNPAID = ['scheduled', 'paying', 'inReview'];

/** One that is being paid is still shown as scheduled. */
export function shownStatus({ status }: Installment, plan: PaymentPlan): string {
  if (status === 'scheduled' && plan.status === 'blocked') return 'blocked';
  return UNPAID.includes(status) ? 'scheduled' : status;
}

function shownAs(status: string): Prisma.InstallmentWhereInput {
  const blocked = { status: 'scheduled', plan: { status: 'blocked' } };
  if (status === 'blocked') return blocked;
  return status === 'scheduled' ? { status: { in: UNPAID }, NOT: blocked } : { status };
}
