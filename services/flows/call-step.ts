import { openJson, sealJson } from '../../adapters/secrets/sealed-json.js';
import { DomainError } from '../../domain/errors.js';
import { failure } from '../../domain/flows/context.js';
import type { Call } from '../../domain/flows/node-data.js';
import { buildRequest, type FlowRequest, type ResolvedCall } from '../../domain/flows/request.js';
import { type AuditNote, type Execution, type Step, writeStep } from './journal.js';
import { callOutside } from './outside-call.js';
import { callOwn, type OwnExecutors } from './own-call.js';
import { resolveCall } from './resolve.js';
import type { Progress, Turn } from './turn.js';

/** The request is fixed before the first attempt. The credentials are read afresh for each. */
export async function advanceCall(call: Call, turn: Turn, executors: OwnExecutors): Promise<Progress> {
  const { tenant, execution, scene } = turn;
  // An attempt that began and has no end was cut off by a crash.
  const step: Step = turn.step.isCalling ? { ...turn.step, isCalling: false, effect: 'unknown' } : turn.step;

  let resolved: ResolvedCall;
  try {
    resolved = await resolveCall(tenant, call);
  } catch (error) {
    if (!(error instanceof DomainError)) throw error;
    return { step, outcome: failure(error.message, {}, step.effect) };
  }
  const request = step.sealedRequest
    ? (openJson(tenant.vault, Buffer.from(step.sealedRequest, 'hex')) as FlowRequest)
    : buildRequest(resolved, scene);

  async function announce(): Promise<Step | undefined> {
    const sealedRequest = step.sealedRequest ?? sealJson(tenant.vault, request).toString('hex');
    const calling: Step = {
      ...step,
      status: 'running',
      sealedRequest,
      attempts: step.attempts + 1,
      isCalling: true,
      dueAt: undefined,
    };
    const note = step.attempts === 0 ? callNote(execution, calling, 'STARTED') : undefined;
    return (await writeStep(tenant, execution.id, calling, note)) ? calling : undefined;
  }

  const prepared = { ...resolved, request, announce };
  return resolved.connection
    ? callOutside({ ...turn, step }, resolved.connection, prepared)
    : callOwn({ ...turn, step }, executors, prepared);
}

export function callNote(
  { actor, version }: Execution,
  step: Step,
  what: 'STARTED' | 'COMPLETED' | 'FAILED',
): AuditNote {
  const { id: stepId, nodeId, isUndo, attempts, effect } = step;
  return {
    eventType: `PROVIDER_CALL_${what}`,
    actor,
    isFailure: what === 'FAILED',
    context: { workflowId: version.flowId, nodeId, stepId, isUndo, attempts, effect },
  };
}
