// The steps that need nothing but the context. A real run and a dry run share them.
import { DateTime } from 'luxon';
import { MAX_RESULT_BYTES, MAX_WAIT_SECONDS } from './bounds.js';
import { failure, orFailure, type Outcome } from './context.js';
import { evaluateCondition, evaluateExpression } from './data/conditions.js';
import { DataError, type Json, type JsonObject } from './data/json.js';
import { mapInput, type Mapping, mapOutput } from './data/mappings.js';
import { renderTemplate, renderText } from './data/template.js';
import { applyTransforms } from './data/transforms.js';
import { type Definition, edgesFrom } from './definition.js';
import type { Reshaping, Test } from './node-data.js';
import type { Node, NodeKind } from './nodes.js';

/** What a step can see. */
export interface Scene {
  context: JsonObject;
  /** The context, with `execution` beside it. */
  view: JsonObject;
  now: Date;
  randomUuid: () => string;
}

export type InstantNode = Node<Exclude<NodeKind, 'executor' | 'wait' | 'approval' | 'callback'>>;

export function perform(node: InstantNode, scene: Scene): Outcome {
  const { view } = scene;
  switch (node.kind) {
    case 'conditional': {
      const result = holds(node.data, view);
      const handle = result ? 'true' : 'false';
      const condition = node.data.condition ?? node.data.expression ?? '';
      return { handle, output: { condition, result, branchTaken: handle } };
    }
    case 'set_output': {
      const output = renderTemplate(node.data.output, view);
      return {
        handle: 'done',
        output: { ...node.written, output },
        shared: [{ path: 'output', value: output }],
      };
    }
    case 'log':
      return { handle: 'done', output: { ...node.written, message: renderText(node.data.message, view) } };
    case 'transform':
      return { handle: 'done', output: reshape(node.data, scene), isKept: true };
    case 'fail':
      return failure(renderText(node.data.message, view));
    default:
      return { handle: 'done', output: node.written };
  }
}

/** A test with neither a condition nor an expression holds. */
export function holds({ condition, expression }: Test, context: JsonObject): boolean {
  return (
    (condition === undefined || evaluateCondition(condition, context)) &&
    (expression === undefined || evaluateExpression(expression, context))
  );
}

export function isReshaped({ body, inputMapping = [], transforms = [] }: Reshaping): boolean {
  return body !== undefined || inputMapping.length + transforms.length > 0;
}

/** With no body and no mapping, it starts from the whole context. */
export function reshape({ body, inputMapping = [], transforms = [] }: Reshaping, scene: Scene): Json {
  const { context, view } = scene;
  const mapped = inputMapping.length > 0 ? mapInput(inputMapping, view) : undefined;
  const start = body ? { ...(renderTemplate(body, view) as JsonObject), ...mapped } : (mapped ?? context);
  return applyTransforms(transforms, start, scene);
}

/** The outcome of a call that succeeded, or of a callback. */
export function received(response: JsonObject, outputMapping: Mapping[] = []): Outcome {
  const mapped = outputMapping.length > 0 ? mapOutput(outputMapping, response) : { output: response };
  return { handle: 'done', ...mapped, isKept: true };
}

/** A call that succeeded has had its effect even if its mapping fails, so its undo needs the answer. */
export function answeredWith(response: JsonObject, outputMapping?: Mapping[]): Outcome {
  return orFailure(() => received(response, outputMapping), response);
}

/** A rejection that no edge takes is a failure, so nothing that waited for the approval can run. */
export function decided(
  definition: Definition,
  node: Node,
  output: JsonObject & { approved: boolean },
): Outcome {
  if (output.approved) return { handle: 'done', output, isKept: true };
  return edgesFrom(definition, node, 'rejected').length > 0
    ? { handle: 'rejected', output, isKept: true }
    : failure('The approval was not given.', output);
}

export function questionOf(
  { data }: Node<'approval'>,
  { view }: Scene,
): { title: string; details: JsonObject } {
  return { title: renderText(data.title, view), details: renderTemplate(data.details, view) as JsonObject };
}

export function endOfWait({ data: { seconds, until = '' } }: Node<'wait'>, { view, now }: Scene): Date {
  if (seconds !== undefined) return new Date(now.getTime() + seconds * 1000);
  const end = readUntil(renderText(until, view));
  if (!end) throw new DataError('until is not an RFC 3339 date and time.');
  if (end.getTime() > now.getTime() + MAX_WAIT_SECONDS * 1000)
    throw new DataError('until is more than 366 days away.');
  return end;
}

/** A time that names no zone is in UTC. */
export function readUntil(written: string): Date | undefined {
  const time = DateTime.fromISO(written, { zone: 'utc' });
  return time.isValid && /^\d{4}-\d\d-\d\d/.test(written) ? time.toJSDate() : undefined;
}

/** `bytesSoFar` is the size of the execution's earlier results. */
export function withinBounds(bytesSoFar: number, outcome: Outcome): Outcome {
  return bytesSoFar + JSON.stringify(outcome).length > MAX_RESULT_BYTES
    ? failure(`The execution's results together are over the limit of ${MAX_RESULT_BYTES} bytes.`)
    : outcome;
}
