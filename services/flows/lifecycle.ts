// Draft, active, inactive, and draft again.
import { v7 as uuidv7 } from 'uuid';
import type { Db } from '../../adapters/database/client.js';
import { lockNames } from '../../adapters/database/locks.js';
import { sealJson } from '../../adapters/secrets/sealed-json.js';
import type { Actor } from '../../domain/audit/actor.js';
import { fieldError } from '../../domain/errors.js';
import { nodeOf, routeOf } from '../../domain/flows/definition.js';
import type { Timetable } from '../../domain/flows/node-data.js';
import { type Node, nodeError, type Place } from '../../domain/flows/nodes.js';
import type { Tenant } from '../tenants/tenant.js';
import { checkWhole, type Flow, getFlow, openFlow } from './flows.js';
import { changeRecord, requireStatus } from './records.js';
import { readVersion } from './versions.js';

export interface ScheduledTrigger {
  triggerId: string;
  timetable: Timetable;
}

/** Temporal's Schedules, which services cannot reach themselves. */
export interface Scheduler {
  create: (trigger: ScheduledTrigger, place: Place) => Promise<void>;
  /** It never fails: a Schedule that is left behind deletes itself when it next runs. */
  remove: (triggerId: string) => Promise<void>;
}

interface Trigger extends Place {
  triggerId: string;
  node: Node<'webhook' | 'schedule' | 'event'>;
}

export async function activateFlow(
  tenant: Tenant,
  actor: Actor,
  id: string,
  scheduler: Scheduler,
): Promise<Flow> {
  const requireDraft = (flow: Flow): void => requireStatus(flow, ['draft'], 'be activated');
  const checked = await getFlow(tenant, id);
  requireDraft(checked);
  const definition = await checkWhole(tenant, checked);
  const triggers = definition.nodes.flatMap((node, index): Trigger[] =>
    node.kind === 'webhook' || node.kind === 'schedule' || node.kind === 'event'
      ? [{ triggerId: uuidv7(), node, id: node.id, index }]
      : [],
  );

  const schedules = triggers.flatMap(({ triggerId, node, ...place }) =>
    node.kind === 'schedule' ? [{ triggerId, timetable: node.data, place }] : [],
  );
  try {
    for (const schedule of schedules) await scheduler.create(schedule, schedule.place);
    return await changeRecord(tenant, actor, { type: 'workflow', action: 'ACTIVATE', id }, async (db) => {
      const { name, nodes, edges, updatedAt, ...flow } = await getFlow(tenant, id, db);
      requireDraft({ ...checked, status: flow.status });
      if (updatedAt > checked.updatedAt)
        throw fieldError('STALE_VERSION', 'id', 'names a workflow that was edited meanwhile');
      const version = await db.flowVersion.create({
        data: { flowId: id, name, sealedGraph: sealJson(tenant.vault, { nodes, edges }) },
      });
      await claimTriggers(db, { flowId: id, versionId: version.id }, triggers);
      return openFlow(
        tenant,
        await db.flow.update({ where: { id }, data: { status: 'active', versionId: version.id } }),
      );
    });
  } catch (error) {
    for (const { triggerId } of schedules) await scheduler.remove(triggerId);
    throw error;
  }
}

/** Executions that are running go on. */
export async function deactivateFlow(
  tenant: Tenant,
  actor: Actor,
  id: string,
  scheduler: Scheduler,
): Promise<Flow> {
  const { schedules, ...flow } = await changeRecord(
    tenant,
    actor,
    { type: 'workflow', action: 'DEACTIVATE', id },
    async (db) => {
      requireStatus(await getFlow(tenant, id, db), ['active'], 'be deactivated');
      const schedules = await db.flowTrigger.findMany({ where: { flowId: id, kind: 'schedule' } });
      await db.flowTrigger.deleteMany({ where: { flowId: id } });
      return {
        ...openFlow(
          tenant,
          await db.flow.update({ where: { id }, data: { status: 'inactive', versionId: null } }),
        ),
        schedules,
      };
    },
  );
  for (const trigger of schedules) await scheduler.remove(trigger.id);
  return flow;
}

export function redraftFlow(tenant: Tenant, actor: Actor, id: string): Promise<Flow> {
  return changeRecord(tenant, actor, { type: 'workflow', action: 'DRAFT', id }, async (db) => {
    requireStatus(await getFlow(tenant, id, db), ['inactive'], 'become a draft');
    return openFlow(tenant, await db.flow.update({ where: { id }, data: { status: 'draft' } }));
  });
}

export async function scheduledTriggers(tenant: Tenant): Promise<ScheduledTrigger[]> {
  const triggers = await tenant.db.flowTrigger.findMany({ where: { kind: 'schedule' } });
  return Promise.all(
    triggers.map(async ({ id, versionId, nodeId }) => ({
      triggerId: id,
      timetable: nodeOf(await readVersion(tenant, versionId), nodeId).data as Timetable,
    })),
  );
}

async function claimTriggers(
  db: Db,
  owner: { flowId: string; versionId: string },
  triggers: Trigger[],
): Promise<void> {
  await lockNames(db, ['flow webhooks']);
  for (const { triggerId, node, ...place } of triggers) {
    const route = node.kind === 'webhook' ? routeOf(node.data) : null;
    const holder =
      route &&
      (await db.flowTrigger.findUnique({ where: { route }, select: { flow: { select: { name: true } } } }));
    if (holder)
      throw nodeError('FLOW_WEBHOOK_TAKEN', place, `is taken by the workflow "${holder.flow.name}"`, 'path');
    await db.flowTrigger.create({
      data: { ...owner, id: triggerId, nodeId: node.id, kind: node.kind, route },
    });
  }
}
