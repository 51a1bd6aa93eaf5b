import { proxyLocalActivities } from '@temporalio/workflow';
import type { FlowActivities } from '../activities/flows.js';
import type { TriggerRef } from '../domain/flows/execution.js';
import { UNTIL_DONE } from '../temporal-config/retries.js';
import { scheduledTime } from './steps/scheduled-time.js';

const { startOnSchedule } = proxyLocalActivities<FlowActivities>(UNTIL_DONE);

/** What a flow's Schedule starts. It gives the id of the execution, which has a workflow of its own. */
export function scheduledFlow(trigger: TriggerRef): Promise<string | null> {
  return startOnSchedule({ ...trigger, scheduledAt: scheduledTime() });
}
