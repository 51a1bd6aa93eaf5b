import { DomainError } from '../../domain/errors.js';
import type { TriggerRef } from '../../domain/flows/execution.js';
import type { Timetable } from '../../domain/flows/node-data.js';
import { nodeError } from '../../domain/flows/nodes.js';
import type { Scheduler } from '../../services/flows/lifecycle.js';
import type { Tenant } from '../../services/tenants/tenant.js';
import {
  deleteFlowSchedule,
  ensureFlowSchedule,
  flowScheduleId,
  refusalIn,
} from '../../temporal-config/flow-schedules.js';
import { withExisting } from '../../temporal-config/schedules.js';
import type { Temporal } from '../../temporal-config/start.js';

export function schedulerFor({ id: tenantId, log }: Tenant, temporal: Temporal): Scheduler {
  return {
    async create({ triggerId, timetable }, place) {
      const problem = await schedule(temporal, { tenantId, triggerId }, timetable).catch((error: unknown) => {
        const refusal = refusalIn(error);
        if (refusal) return `is not a schedule (${refusal})`;
        log.error('Temporal did not take a Schedule', { error });
        throw new DomainError('UNAVAILABLE', 'Temporal is not answering. Try again soon.');
      });
      if (problem) throw nodeError('INVALID_GRAPH', place, problem, 'cron');
    },
    remove: (triggerId) =>
      deleteFlowSchedule(temporal, { tenantId, triggerId }).catch((error: unknown) => {
        log.warn("A flow's Schedule is left to delete itself", { triggerId, error });
      }),
  };
}

/** Makes the Schedule, and says what is wrong with it. Temporal takes 30 February without complaint. */
async function schedule(
  temporal: Temporal,
  trigger: TriggerRef,
  timetable: Timetable,
): Promise<string | undefined> {
  await ensureFlowSchedule(temporal, trigger, timetable);
  if (timetable.cron === undefined) return undefined;
  const made = await withExisting(temporal, flowScheduleId(trigger), (handle) => handle.describe());
  return made?.info.nextActionTimes.length === 0 ? 'names a time that never comes' : undefined;
}
