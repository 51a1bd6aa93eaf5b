import { proxyLocalActivities, uuid4 } from '@temporalio/workflow';
import type { BillingActivities } from '../activities/billing.js';
import type { RunResult, ScheduleRef } from '../domain/billing/run.js';
import { UNTIL_DONE } from '../temporal-config/retries.js';
import { billingRun } from './billing-run.js';
import { scheduledTime } from './steps/scheduled-time.js';

const { planScheduledRun } = proxyLocalActivities<BillingActivities>(UNTIL_DONE);

/** What a Schedule starts. The period comes from the time that the run stands for. */
export async function scheduledBilling(schedule: ScheduleRef): Promise<RunResult | { status: 'skipped' }> {
  const run = { tenantId: schedule.tenantId, runId: uuid4() };
  return (await planScheduledRun({ ...schedule, ...run, scheduledAt: scheduledTime() }))
    ? billingRun(run)
    : { status: 'skipped' };
}
