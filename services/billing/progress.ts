import type {
  Bill,
  BillingRun,
  BillingRunStatus,
  ChargeStatus,
} from '../../adapters/database/generated/client.js';
import type { BillHeading } from '../../domain/billing/charge.js';
import type { Tally } from '../../domain/billing/run.js';
import { formatShortAmount } from '../../domain/money/amount.js';
import { orNotFound } from '../entities.js';
import { type CountedPage, type InScope, scopedPage, type ScopedQuery } from '../ledger/scope.js';
import type { Tenant } from '../tenants/tenant.js';
import { headingOf } from './assess.js';

export interface BillProgress {
  bill: Bill;
  heading: BillHeading;
  charges: Record<ChargeStatus, Tally>;
}

export interface RunFilter {
  scheduleId?: string;
  period?: string;
  status?: BillingRunStatus;
}

/** Newest first. */
export async function listRuns(
  { db }: Tenant,
  query: ScopedQuery,
  filter: RunFilter,
): Promise<CountedPage<BillingRun>> {
  const { scope, slice } = await scopedPage(db, query);
  const where = { ...scope, ...filter };
  const rows = await db.billingRun.findMany({
    where,
    ...slice,
    orderBy: [{ createdAt: 'desc' }, { id: 'desc' }],
  });
  return { rows, total: await db.billingRun.count({ where }) };
}

/** A run, with its bills as they stand now. */
export async function readRun(
  { db }: Tenant,
  { id, organizationId }: InScope,
): Promise<{ run: BillingRun; bills: BillProgress[] }> {
  const run = orNotFound(
    'billing run',
    id,
    await db.billingRun.findUnique({ where: { id, ledger: { organizationId } } }),
  );
  const groups = await db.billingCharge.groupBy({
    by: ['billId', 'status'],
    where: { billId: { in: run.billIds } },
    _count: true,
    _sum: { amount: true },
  });

  const bills: BillProgress[] = [];
  for (const billId of run.billIds) {
    const bill = await db.bill.findUniqueOrThrow({ where: { id: billId }, include: { package: true } });
    const heading = await headingOf(db, bill.package, bill.period);
    const tally = (status: ChargeStatus): Tally => {
      const group = groups.find((each) => each.billId === billId && each.status === status);
      return {
        count: group?._count ?? 0,
        amount: formatShortAmount(group?._sum.amount?.toFixed() ?? '0', heading.scale),
      };
    };
    bills.push({
      bill,
      heading,
      charges: {
        due: tally('due'),
        charged: tally('charged'),
        arrears: tally('arrears'),
        waived: tally('waived'),
      },
    });
  }
  return { run, bills };
}
