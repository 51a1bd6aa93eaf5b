import type { Db } from '../../adapters/database/client.js';
import type { BillingRun, Prisma } from '../../adapters/database/generated/client.js';
import type { Actor } from '../../domain/audit/actor.js';
import { type Period, requireEnded } from '../../domain/time/period.js';
import type { ArrearsPolicy, Reconciliation, RunOptions, RunResult } from '../../domain/billing/run.js';
import type { OutboxEvent } from '../../domain/events/event.js';
import { recordCreation } from '../entities.js';
import { wakeRelay } from '../events/outbox.js';
import { lockLedger } from '../ledger/ledgers.js';
import type { Tenant } from '../tenants/tenant.js';
import { openBill } from './bills.js';
import { billsOfRetiredPackages, findDoubleBilling } from './double-billing.js';
import { choosePackages } from './packages.js';
import { reconcileBill } from './reconcile.js';

export interface NewRun {
  id: string;
  workflowId: string;
  ledgerId: string;
  scheduleId?: string;
  period: Period;
  options: RunOptions;
}

export function optionsOf({ options }: { options: unknown }): RunOptions {
  return options as RunOptions;
}

/** The run is promised once this returns: the outbox starts its workflow. */
export async function requestRun(tenant: Tenant, actor: Actor, input: NewRun): Promise<BillingRun> {
  requireEnded(input.period, new Date());
  const run = await tenant.db.$transaction(async (db) => {
    const event: OutboxEvent = {
      type: 'billing.requested',
      payload: { runId: input.id, summary: `Bill ${input.period.period}` },
    };
    await db.outboxEvent.create({ data: event });
    return createRun(db, actor, input);
  });
  wakeRelay(tenant);
  return run;
}

export async function createRun(
  db: Db,
  actor: Actor,
  { period: { period, timeZone, startsAt, endsAt }, options, ...fields }: NewRun,
): Promise<BillingRun> {
  const data = {
    ...fields,
    period,
    timeZone,
    startsAt,
    endsAt,
    options: options as unknown as Prisma.InputJsonObject,
  };
  return recordCreation(db, actor, 'billing run', await db.billingRun.create({ data }));
}

export async function endOfPeriod({ db }: Tenant, id: string): Promise<number> {
  return (await db.billingRun.findUniqueOrThrow({ where: { id } })).endsAt.getTime();
}

/** Gives the run a bill for each of its packages, be it a new one or an earlier run's. */
export function openBills(
  tenant: Tenant,
  id: string,
): Promise<{ billIds: string[]; arrears: ArrearsPolicy }> {
  return tenant.db.$transaction(
    async (db) => {
      const run = await db.billingRun.findUniqueOrThrow({ where: { id } });
      const options = optionsOf(run);
      await lockLedger(db, run.ledgerId);
      const retired = await billsOfRetiredPackages(db, run, options);

      const [billIds, refusals]: [string[], string[]] = [[], []];
      const chosen = await choosePackages(db, run.ledgerId, options);
      for (const named of options.packageIds ?? []) {
        if (!chosen.some((stored) => stored.id === named))
          refusals.push(`Package ${named} was not billed: it is disabled or deleted.`);
      }
      for (const stored of chosen) {
        const refusal = await findDoubleBilling(db, stored, run, {
          retired,
          allowOverlap: options.allowOverlap,
        });
        if (refusal) refusals.push(refusal);
        else billIds.push((await openBill(db, stored, run)).id);
      }
      billIds.push(...retired.map((bill) => bill.id));
      await db.billingRun.update({ where: { id }, data: { billIds, refusals } });
      return { billIds, arrears: options.arrears };
    },
    { timeout: 25_000 },
  );
}

/** Reconciles each bill, and records how the run ended. Arrears are no failure. */
export async function closeRun(tenant: Tenant, id: string): Promise<RunResult> {
  const { billIds, refusals: problems } = await tenant.db.billingRun.findUniqueOrThrow({ where: { id } });
  const reconciliation: Reconciliation[] = [];
  for (const billId of billIds) {
    const { error } = await tenant.db.bill.findUniqueOrThrow({
      where: { id: billId },
      select: { error: true },
    });
    const reconciled = await reconcileBill(tenant, billId);
    reconciliation.push(reconciled);
    if (error) problems.push(error);
    if (!reconciled.isBalanced) problems.push(`Bill ${billId} does not reconcile.`);
  }
  const result: RunResult =
    problems.length > 0 ? { status: 'failed', error: problems.join(' ') } : { status: 'completed' };
  await endRun(tenant, id, result, reconciliation);
  return result;
}

export async function endRun(
  { db }: Tenant,
  id: string,
  result: RunResult,
  reconciliation?: Reconciliation[],
): Promise<void> {
  const data = {
    ...result,
    reconciliation: reconciliation as Prisma.InputJsonArray | undefined,
    finishedAt: new Date(),
  };
  await db.billingRun.updateMany({ where: { id, status: 'running' }, data });
}
