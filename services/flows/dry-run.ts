// Walks a flow with made-up answers. It calls nothing, waits for nothing and stores nothing.
import { randomUUID } from 'node:crypto';
import { NIL } from 'uuid';
import { DomainError, fieldError } from '../../domain/errors.js';
import { judgeStatus } from '../../domain/flows/attempt.js';
import {
  failure,
  finalOutputOf,
  orFailure,
  type Outcome,
  toResult,
  withOutcome,
} from '../../domain/flows/context.js';
import type { Json, JsonObject } from '../../domain/flows/data/json.js';
import { type Definition, firstTriggerOf, nodeOf } from '../../domain/flows/definition.js';
import { stepNameOf } from '../../domain/flows/graph.js';
import type { Node } from '../../domain/flows/nodes.js';
import { isOwnExecutor, OWN_INPUTS } from '../../domain/flows/own-inputs.js';
import {
  answeredWith,
  decided,
  endOfWait,
  perform,
  questionOf,
  received,
  type Scene,
  withinBounds,
} from '../../domain/flows/perform.js';
import { buildRequest, type FlowRequest } from '../../domain/flows/request.js';
import { walk } from '../../domain/flows/walk.js';
import { validate } from '../../domain/validate.js';
import type { Tenant } from '../tenants/tenant.js';
import { callbackUrls } from './callbacks.js';
import { checkWhole, type Flow } from './flows.js';
import { resolveCall } from './resolve.js';

export interface MadeUpAnswer {
  status?: number;
  body?: Json;
  approved?: boolean;
}

export interface DryStep {
  nodeId: string;
  stepName: string;
  status: 'completed' | 'failed';
  request?: FlowRequest;
  output?: Json;
  errorMessage?: string;
}

export interface DryRun {
  status: 'completed' | 'failed';
  stepResults: DryStep[];
  finalOutput?: Json;
}

export async function dryRun(
  tenant: Tenant,
  flow: Flow,
  input: JsonObject,
  answers: Map<string, MadeUpAnswer>,
): Promise<DryRun> {
  const definition = await checkWhole(tenant, flow);
  const stray = [...answers.keys()].find((id) => !flow.nodes.some((node) => node.id === id));
  if (stray !== undefined) throw fieldError('INVALID_FIELD', `responses.${stray}`, 'names no node');
  const now = new Date();
  const execution = {
    id: NIL,
    workflowId: flow.id,
    startedAt: now.toISOString(),
    callbacks: await callbackUrls(tenant, NIL, definition),
  };
  const run = {
    context: { workflow: input } as JsonObject,
    steps: [] as DryStep[],
    bytes: 0,
    hasFailed: false,
  };

  await walk([{ nodeId: firstTriggerOf(definition).id, type: 'trigger' }], async ({ nodeId }) => {
    const node = nodeOf(definition, nodeId);
    const resolved = node.kind === 'executor' ? await resolveCall(tenant, node.data) : undefined;
    if (run.hasFailed) return [];
    const scene = { context: run.context, view: { execution, ...run.context }, now, randomUuid: randomUUID };
    const answer = answers.get(nodeId) ?? {};
    let request: FlowRequest | undefined;
    const outcome = orFailure(() => {
      request = resolved && buildRequest(resolved, scene);
      if (!resolved) return pretend(definition, node, answer, scene);
      return refusalOf(resolved.executor.id, request?.body) ?? called(answer, resolved.call.outputMapping);
    });
    run.bytes += JSON.stringify(request ?? null).length;
    const result = toResult(definition, node, withinBounds(run.bytes, outcome), scene.view);
    const { output, error, next } = result;
    run.bytes += JSON.stringify(result).length;
    run.context = withOutcome(run.context, nodeId, result);
    run.hasFailed = !next;
    if (node.type !== 'trigger' || !next)
      run.steps.push({
        nodeId,
        stepName: stepNameOf(node),
        status: error === undefined ? 'completed' : 'failed',
        request,
        output,
        errorMessage: error,
      });
    return next ?? [];
  });
  return run.hasFailed
    ? { status: 'failed', stepResults: run.steps }
    : { status: 'completed', stepResults: run.steps, finalOutput: finalOutputOf(run.context) };
}

/** Only our own executors say what they take. */
function refusalOf(executorId: string, body: Json | undefined): Outcome | undefined {
  try {
    if (isOwnExecutor(executorId)) validate(OWN_INPUTS[executorId], body, 'body');
    return undefined;
  } catch (error) {
    if (!(error instanceof DomainError)) throw error;
    return failure(error.message, { status: 400 });
  }
}

function called(
  { status = 200, body = {} }: MadeUpAnswer,
  outputMapping: Parameters<typeof answeredWith>[1],
): Outcome {
  const { problem, effect } = judgeStatus(status);
  return problem === undefined
    ? answeredWith({ status, body }, outputMapping)
    : failure(problem, { status, body }, effect);
}

function pretend(
  definition: Definition,
  node: Node,
  { body = {}, approved = true }: MadeUpAnswer,
  scene: Scene,
): Outcome {
  switch (node.kind) {
    case 'executor':
      throw new Error('A call is not pretended here');
    case 'wait':
      return { handle: 'done', output: { until: endOfWait(node, scene).toISOString() } };
    case 'callback':
      return received({ body }, node.data.outputMapping);
    case 'approval':
      return decided(definition, node, {
        ...questionOf(node, scene),
        approved,
        reviewId: NIL,
        reason: '',
        decidedBy: null,
      });
    default:
      return perform(node, scene);
  }
}
