import {
  CancellationScope,
  condition,
  continueAsNew,
  defineSignal,
  proxyActivities,
  proxyLocalActivities,
  setHandler,
  upsertSearchAttributes,
  workflowInfo,
} from '@temporalio/workflow';
import type { FlowActivities } from '../activities/flows.js';
import type {
  ExecutionRef,
  ExecutionStatus,
  StepOrder,
  Target,
  Verdict,
  Visit,
} from '../domain/flows/execution.js';
import { walk } from '../domain/flows/walk.js';
import { UNTIL_DONE, UNTIL_DONE_ON_THE_QUEUE } from '../temporal-config/retries.js';
import { OUTCOME } from '../temporal-config/search-attributes.js';
import { EXECUTION_CHANGED } from '../temporal-config/signals.js';

const { beginExecution, planUndoing, endExecution } = proxyLocalActivities<FlowActivities>(UNTIL_DONE);

/** Only wakes the workflow. The callback, the decision or the cancellation is in the database. */
const executionChanged = defineSignal(EXECUTION_CHANGED);

/** Well above what it takes to pass over the longest flow's ended steps, which a new run begins with. */
const EVENTS_TO_RENEW_AT = 10_000;

interface FlowRun extends ExecutionRef {
  /** An earlier run had begun to stop. */
  isStopping?: boolean;
  /** For this run only. A test lowers it, since so long a history takes minutes to make. */
  eventsToRenewAt?: number;
}

/**
 * Interprets every flow. It sees only ids and verdicts: the definition, the data and the secrets stay in PostgreSQL.
 * A step that has ended gives its verdict again, so a new run finds its way to where the last one was.
 */
export async function runFlow({
  isStopping = false,
  eventsToRenewAt = EVENTS_TO_RENEW_AT,
  ...execution
}: FlowRun): Promise<ExecutionStatus> {
  const run = { isStopping, isRenewing: false, changes: 0 };
  function stop(): void {
    if (!run.isStopping) run.changes++;
    run.isStopping = true;
  }
  setHandler(executionChanged, () => {
    run.changes++;
  });
  CancellationScope.current().cancelRequested.catch(stop);

  async function take(visit: Visit): Promise<Target[]> {
    for (;;) {
      run.isRenewing ||= workflowInfo().historyLength > eventsToRenewAt;
      if (run.isRenewing) return [];
      const seen = run.changes;
      const verdict = await ask({ ...execution, ...visit, now: Date.now(), isStopping: run.isStopping });
      if (verdict.status !== 'wait') return follow(verdict);
      const isWoken = (): boolean => run.changes !== seen || run.isRenewing;
      await condition(isWoken, Math.max(1, verdict.until - Date.now()), { summary: visit.nodeId });
    }
  }

  function follow(verdict: Verdict): Target[] {
    if (verdict.status === 'go') return verdict.next;
    stop();
    return [];
  }

  // What has been done must be undone in order, so a cancellation stops the walk and nothing else.
  const status = await CancellationScope.nonCancellable(async () => {
    await walk(follow(await beginExecution(execution)), take);
    const hasStopped = run.isStopping;
    if (hasStopped) for (const undo of await planUndoing(execution)) await take(undo);
    return run.isRenewing ? undefined : endExecution({ ...execution, hasStopped });
  });
  if (!status) return continueAsNew<typeof runFlow>({ ...execution, isStopping: run.isStopping });
  upsertSearchAttributes([{ key: OUTCOME, value: status }]);
  return status;
}

/** A call may take minutes, so it goes on the queue. The other steps only read and write a row. */
function ask(order: StepOrder): Promise<Verdict> {
  const summary = order.isUndo ? `Undo ${order.nodeId}` : order.nodeId;
  return order.type === 'executor'
    ? proxyActivities<FlowActivities>({ ...UNTIL_DONE_ON_THE_QUEUE, summary }).callStep(order)
    : proxyLocalActivities<FlowActivities>({ ...UNTIL_DONE, summary }).takeStep(order);
}
