import type { Db } from '../../adapters/database/client.js';
import type { BillingSchedule, Prisma } from '../../adapters/database/generated/client.js';
import { type Actor, SYSTEM_ACTOR } from '../../domain/audit/actor.js';
import type { RunOptions } from '../../domain/billing/run.js';
import { checkTimetable, periodDueAt, type Timetable } from '../../domain/billing/timetable.js';
import { changeEntity, keepAlive, orNotFound, recordCreation } from '../entities.js';
import { type CountedPage, type InScope, scopedPage, type ScopedQuery } from '../ledger/scope.js';
import type { Tenant } from '../tenants/tenant.js';
import { requireChosen } from './packages.js';
import { createRun, optionsOf } from './runs.js';

export type Schedule = Omit<BillingSchedule, 'timetable' | 'options'> & {
  timetable: Timetable;
  options: RunOptions;
};

/** Tells Temporal of a change. It is called before the commit, so a change that Temporal refuses is not kept. */
type Publish = (schedule: Schedule) => Promise<void>;

export function createSchedule(
  tenant: Tenant,
  actor: Actor,
  input: Pick<Schedule, 'ledgerId' | 'timetable' | 'options' | 'paused'>,
  publish: Publish,
): Promise<Schedule> {
  checkTimetable(input.timetable, new Date());
  return tenant.db.$transaction(async (db) => {
    await keepAlive(db, 'ledger', input.ledgerId, { field: 'ledgerId', kind: 'INVALID_LEDGER_ID' });
    await requireChosen(db, input.ledgerId, input.options);
    const schedule = toSchedule(
      await db.billingSchedule.create({
        data: input as unknown as Prisma.BillingScheduleUncheckedCreateInput,
      }),
    );
    await publish(schedule);
    return recordCreation(db, actor, 'billing schedule', schedule);
  });
}

export async function listSchedules({ db }: Tenant, query: ScopedQuery): Promise<CountedPage<Schedule>> {
  const { scope, slice } = await scopedPage(db, query);
  const where = { ...scope, deletedAt: null };
  const rows = await db.billingSchedule.findMany({ where, ...slice, orderBy: { id: 'asc' } });
  return { rows: rows.map(toSchedule), total: await db.billingSchedule.count({ where }) };
}

export async function allSchedules({ db }: Tenant): Promise<Schedule[]> {
  return (await db.billingSchedule.findMany({ where: { deletedAt: null } })).map(toSchedule);
}

export async function getSchedule(db: Db, { id, organizationId }: InScope): Promise<Schedule> {
  const where = { id, ledger: { organizationId }, deletedAt: null };
  return toSchedule(orNotFound('billing schedule', id, await db.billingSchedule.findUnique({ where })));
}

export function changeSchedule(
  tenant: Tenant,
  actor: Actor,
  ref: InScope,
  data: { paused: boolean } | { deletedAt: Date },
  publish: Publish,
): Promise<Schedule> {
  return changeEntity(tenant, actor, {
    entity: 'billing schedule',
    id: ref.id,
    action: 'deletedAt' in data ? 'DELETE' : 'UPDATE',
    read: (db) => getSchedule(db, ref),
    async write(db, { id }) {
      const schedule = toSchedule(await db.billingSchedule.update({ where: { id }, data }));
      await publish(schedule);
      return schedule;
    },
  });
}

/** Makes the run for one firing of a schedule. False if there is nothing to bill, or no such schedule any more. */
export function planScheduledRun(
  tenant: Tenant,
  { scheduleId, runId: id, scheduledAt }: { scheduleId: string; runId: string; scheduledAt: number },
  workflowId: string,
): Promise<boolean> {
  return tenant.db.$transaction(async (db) => {
    if (await db.billingRun.count({ where: { id } })) return true;
    const stored = await db.billingSchedule.findUnique({ where: { id: scheduleId, deletedAt: null } });
    if (!stored) return false;
    const { ledgerId, timetable, options } = toSchedule(stored);
    const period = periodDueAt(timetable, new Date(scheduledAt));
    if (period) await createRun(db, SYSTEM_ACTOR, { id, workflowId, ledgerId, scheduleId, period, options });
    return period !== undefined;
  });
}

function toSchedule(stored: BillingSchedule): Schedule {
  return { ...stored, timetable: stored.timetable as unknown as Timetable, options: optionsOf(stored) };
}
