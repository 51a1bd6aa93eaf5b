// How an execution begins, what it has to undo, and how it ends.
import { Prisma } from '../../adapters/database/generated/client.js';
import { DataError } from '../../domain/flows/data/json.js';
import { compensationOf, nodeOf, targetsAfter } from '../../domain/flows/definition.js';
import type { ExecutionStatus, Verdict, Visit } from '../../domain/flows/execution.js';
import { holds } from '../../domain/flows/perform.js';
import type { Tenant } from '../tenants/tenant.js';
import { openCase } from './cases.js';
import { commit, type Execution, idMadeBy, readExecution, type Step } from './journal.js';
import { storable } from '../../domain/flows/storable.js';
import { sceneOf } from './take-step.js';

const MAX_ERROR = 2000;

/** The trigger has no step, so a condition of its own that cannot be evaluated ends the execution here. */
export async function beginExecution(tenant: Tenant, id: string): Promise<Verdict> {
  const execution = await readExecution(tenant, id);
  if (execution.status !== 'running') return { status: 'go', next: [] };
  const trigger = nodeOf(execution.version, execution.triggerId);
  const { view } = await sceneOf(tenant, { ...execution, steps: [] }, Date.now());
  try {
    const isWanted = trigger.kind !== 'event' || holds(trigger.data, view);
    return { status: 'go', next: isWanted ? targetsAfter(execution.version, trigger, 'done', view) : [] };
  } catch (error) {
    if (!(error instanceof DataError)) throw error;
    await record(tenant, execution, {
      status: 'failed',
      error: `Node "${trigger.id}" failed. ${error.message}`,
    });
    return { status: 'go', next: [] };
  }
}

/** The calls that did something, or may have, and that say how to undo it. The latest comes first. */
export async function planUndoing(tenant: Tenant, id: string): Promise<Visit[]> {
  const execution = await readExecution(tenant, id);
  return execution.steps
    .filter((step) => !step.isUndo && step.effect !== 'none' && canUndo(execution, step))
    .reverse()
    .map(({ nodeId, visit }) => ({ nodeId, visit, type: 'executor', isUndo: true }));
}

export async function endExecution(
  tenant: Tenant,
  id: string,
  hasStopped: boolean,
): Promise<ExecutionStatus> {
  const execution = await readExecution(tenant, id);
  if (execution.status !== 'running') return execution.status;
  if (!hasStopped) return record(tenant, execution, { status: 'completed' });

  const cause = execution.steps.find((step) => !step.isUndo && isUnhandled(step));
  const looseEnds = execution.steps.flatMap((step) => looseEndOf(execution, step) ?? []);
  const reviewId = looseEnds.length > 0 ? await askForHelp(tenant, execution, looseEnds) : undefined;
  const sentences = [
    ...(cause ? [`Node "${cause.nodeId}" failed. ${cause.result?.error ?? ''}`] : []),
    ...looseEnds,
  ];
  return record(tenant, execution, {
    status: cause ? 'failed' : 'cancelled',
    error: sentences.map((text) => text.trim().replace(/(?<![.!?])$/, '.')).join(' ') || undefined,
    reviewId,
  });
}

function isUnhandled({ status, result }: Step): boolean {
  return status === 'failed' && !result?.next;
}

function canUndo({ version }: Execution, { nodeId }: Step): boolean {
  const node = nodeOf(version, nodeId);
  return node.kind === 'executor' && compensationOf(node) !== undefined;
}

function looseEndOf(execution: Execution, step: Step): string | undefined {
  if (step.isUndo)
    return step.status === 'failed'
      ? `Node "${step.nodeId}" could not be undone. ${step.result?.error ?? ''}`
      : undefined;
  const isInDoubt = step.effect === 'unknown' && isUnhandled(step) && !canUndo(execution, step);
  return isInDoubt ? `It is not known whether the call of node "${step.nodeId}" took effect.` : undefined;
}

/** The case's id follows from the execution, so a second try opens no second case. */
async function askForHelp(tenant: Tenant, execution: Execution, problems: string[]): Promise<string> {
  const msecs = Math.max(...execution.steps.map(({ endedAt = 0 }) => endedAt));
  const id = idMadeBy(execution.id, msecs);
  const title = `An execution of "${execution.version.name}" stopped, and left something to check by hand`;
  await openCase(tenant, id, execution, { title, details: { problems: problems.slice(0, 20) } });
  return id;
}

async function record(
  { pool }: Tenant,
  { id, actor, version }: Execution,
  { status, error, reviewId }: { status: ExecutionStatus; error?: string; reviewId?: string },
): Promise<ExecutionStatus> {
  const change = Prisma.sql`
    UPDATE flow_executions
    SET status = ${status}, error = ${error === undefined ? null : storable(error.slice(0, MAX_ERROR))},
      review_id = ${reviewId ?? null}, completed_at = ${new Date()}
    WHERE id = ${id} AND status = 'running'`;
  const note = {
    eventType: `EXECUTION_${status.toUpperCase()}`,
    actor,
    isFailure: status === 'failed',
    context: { workflowId: version.flowId, reviewId },
  };
  await commit(pool, id, change, note);
  return status;
}
