// The ways in which an execution is started or cancelled. Its workflow follows from the outbox.
import { v7 as uuidv7 } from 'uuid';
import { Prisma } from '../../adapters/database/generated/client.js';
import { hashToken, matchesToken } from '../../adapters/secrets/tokens.js';
import { type Actor, SYSTEM_ACTOR } from '../../domain/audit/actor.js';
import { DomainError } from '../../domain/errors.js';
import type { JsonObject } from '../../domain/flows/data/json.js';
import { firstTriggerOf, nodeOf, routeOf } from '../../domain/flows/definition.js';
import type { ExecutionStatus } from '../../domain/flows/execution.js';
import { orNotFound } from '../entities.js';
import { wakeRelay } from '../events/outbox.js';
import type { Tenant } from '../tenants/tenant.js';
import { commit, type Queryable } from './journal.js';
import { readVersion, type Version } from './versions.js';

export interface Start {
  input: JsonObject;
  actor: Actor;
  /** A second start with the same key gives the first execution. */
  key?: string;
  causes?: string[];
}

export interface Started {
  id: string;
  flowId: string;
  status: ExecutionStatus;
  startedAt: Date;
}

const { sql } = Prisma;

/** Undefined if the key is taken. */
export async function insertExecution(
  db: Queryable,
  version: Version,
  triggerId: string,
  { input, actor, key, causes = [] }: Start,
): Promise<Started | undefined> {
  const [id, startedAt, { flowId }] = [uuidv7(), new Date(), version];
  const totalSteps = version.nodes.filter(({ type }) => type !== 'trigger').length;
  const change = sql`
    INSERT INTO flow_executions (id, flow_id, version_id, trigger_id, key, input, actor, causes, total_steps, started_at)
    VALUES (${id}, ${flowId}, ${version.id}, ${triggerId}, ${key ?? null}, ${JSON.stringify(input)},
      ${JSON.stringify(actor)}, ${causes}, ${totalSteps}, ${startedAt})
    ON CONFLICT (key) DO NOTHING`;
  const note = { eventType: 'EXECUTION_STARTED', actor, context: { workflowId: flowId, trigger: triggerId } };
  return (await commit(db, id, change, note, 'execution.started'))
    ? { id, flowId, status: 'running', startedAt }
    : undefined;
}

export async function startFlow(tenant: Tenant, flowId: string, start: Start): Promise<Started> {
  const { rows } = await tenant.pool.query<{ status: string; versionId: string | null }>(
    'SELECT status, version_id AS "versionId" FROM flows WHERE id = $1',
    [flowId],
  );
  if (rows[0]?.versionId) {
    const version = await readVersion(tenant, rows[0].versionId);
    return begin(tenant, version, firstTriggerOf(version).id, fromCaller(start));
  }
  const earlier = await findStarted(tenant, fromCaller(start));
  if (earlier) return earlier;
  const { status } = orNotFound('workflow', flowId, rows[0] ?? null);
  throw new DomainError('FLOW_NOT_ACTIVE', `The workflow is ${status}, and only an active one runs.`);
}

export async function startByWebhook(
  tenant: Tenant,
  { method, path, token = '' }: { method: string; path: string; token?: string },
  start: Start,
): Promise<Started> {
  const trigger = await tenant.db.flowTrigger.findUnique({ where: { route: routeOf({ method, path }) } });
  if (!trigger) {
    const earlier = await findStarted(tenant, fromCaller(start));
    if (earlier) return earlier;
    throw new DomainError(
      'FLOW_WEBHOOK_NOT_FOUND',
      `No active workflow has a webhook for ${method} at this path.`,
    );
  }
  const version = await readVersion(tenant, trigger.versionId);
  const node = nodeOf(version, trigger.nodeId);
  const wanted = node.kind === 'webhook' ? node.data.verify_token : undefined;
  if (wanted && !matchesToken(token, hashToken(wanted)))
    throw new DomainError(
      'FLOW_TOKEN_INVALID',
      "X-Webhook-Token is missing, or is not the trigger's verify_token.",
    );
  return begin(tenant, version, node.id, fromCaller(start));
}

/** Gives the execution's id, or null if the flow is no longer active. */
export async function startOnSchedule(
  tenant: Tenant,
  triggerId: string,
  scheduledAt: Date,
): Promise<string | null> {
  const trigger = await tenant.db.flowTrigger.findUnique({ where: { id: triggerId } });
  if (!trigger) return null;
  const version = await readVersion(tenant, trigger.versionId);
  const node = nodeOf(version, trigger.nodeId);
  const at = scheduledAt.toISOString();
  const input = { ...(node.kind === 'schedule' && node.data.input), _schedule: { scheduledAt: at } };
  return (
    await begin(tenant, version, node.id, { input, actor: SYSTEM_ACTOR, key: `schedule:${triggerId}:${at}` })
  ).id;
}

/** Asks it to stop. Its workflow ends the open steps and undoes what was done. */
export async function cancelExecution(tenant: Tenant, actor: Actor, id: string): Promise<void> {
  const change = sql`UPDATE flow_executions SET is_cancelling = true WHERE id = ${id} AND status = 'running'`;
  const note = { eventType: 'EXECUTION_CANCEL_REQUESTED', actor, context: {} };
  if (await commit(tenant.pool, id, change, note, 'execution.woken')) {
    wakeRelay(tenant);
    return;
  }
  const { status } = orNotFound(
    'execution',
    id,
    await tenant.db.flowExecution.findUnique({ where: { id }, select: { status: true } }),
  );
  if (status !== 'cancelled') throw new DomainError('EXECUTION_OVER', `The execution has ${status} already.`);
}

async function begin(tenant: Tenant, version: Version, triggerId: string, start: Start): Promise<Started> {
  const started =
    (await insertExecution(tenant.pool, version, triggerId, start)) ?? (await findStarted(tenant, start));
  if (!started) throw new Error('An execution with the key was neither made nor found');
  wakeRelay(tenant);
  return started;
}

/** No caller's key can stand in for a schedule's. */
function fromCaller(start: Start): Start {
  return { ...start, key: start.key && `caller:${start.key}` };
}

async function findStarted({ db }: Tenant, { key }: Start): Promise<Started | undefined> {
  const select = { id: true, flowId: true, status: true, startedAt: true };
  return key === undefined
    ? undefined
    : (((await db.flowExecution.findUnique({ where: { key }, select })) as Started | null) ?? undefined);
}
