import type { z } from 'zod';
import { DomainError, type ErrorKind } from './errors.js';

export type RequestPart = 'params' | 'query' | 'headers' | 'body';

interface Problem {
  kind: ErrorKind;
  field: string;
  text: string;
}

const MAX_PROBLEMS = 20;
const MAX_FIELD_NAME = 150;

const USUAL_KIND: Record<RequestPart, ErrorKind> = {
  params: 'INVALID_PATH_PARAMETER',
  query: 'INVALID_QUERY_PARAMETER',
  headers: 'INVALID_FIELD',
  body: 'INVALID_FIELD',
};

/** The options of a refinement whose failure has an error code of its own. */
export function failsAs(kind: ErrorKind, error: string): { error: string; params: { kind: ErrorKind } } {
  return { error, params: { kind } };
}

/** Parses one part of a request, or throws an error that names each bad field and never quotes its value. */
export function validate(schema: z.ZodType, value: unknown, part: RequestPart): unknown {
  const result = schema.safeParse(value, { error: describe, reportInput: true });
  if (result.success) return result.data;

  const problems = result.error.issues.flatMap((issue) => toProblems(issue, part)).slice(0, MAX_PROBLEMS);
  throw new DomainError(
    problems[0]?.kind ?? USUAL_KIND[part],
    problems.map(({ field, text }) => `${field} ${text}.`).join(' '),
    Object.fromEntries(problems.map(({ field, text }) => [field, text])),
  );
}

function toProblems(issue: z.core.$ZodIssue, part: RequestPart): Problem[] {
  if (issue.code === 'unrecognized_keys') {
    return issue.keys.map((key) => ({
      kind: 'UNKNOWN_FIELD',
      field: nameOf([...issue.path, key]),
      text: 'is not a field that this request takes',
    }));
  }
  const field = nameOf(issue.path);
  if (issue.code !== 'custom' && issue.input === undefined) {
    return [{ kind: part === 'body' ? 'MISSING_FIELD' : USUAL_KIND[part], field, text: 'is required' }];
  }
  const ownKind = issue.code === 'custom' ? (issue.params?.kind as ErrorKind | undefined) : undefined;
  return [{ kind: ownKind ?? USUAL_KIND[part], field, text: issue.message }];
}

function nameOf(path: PropertyKey[]): string {
  const name = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`)).join('');
  return name.slice(1, 1 + MAX_FIELD_NAME) || 'body';
}

/** Words zod's issues so that each continues a sentence that starts with the field's name. */
function describe(issue: z.core.$ZodRawIssue): string {
  const unit = issue.origin === 'string' ? ' characters' : issue.origin === 'array' ? ' items' : '';
  const verb = unit ? 'have' : 'be';
  switch (issue.code) {
    case 'invalid_type':
      return `must be ${TYPE_NAMES[issue.expected] ?? `a ${issue.expected}`}`;
    case 'too_big':
      return `must ${verb} at most ${String(issue.maximum)}${unit}`;
    case 'too_small':
      return unit && issue.minimum === 1
        ? 'must not be empty'
        : `must ${verb} at least ${String(issue.minimum)}${unit}`;
    case 'invalid_value':
      return `must be one of: ${issue.values.map(String).join(', ')}`;
    case 'invalid_key':
      return 'is a name that is empty, too long or of the wrong form';
    default:
      return 'is not valid';
  }
}

const TYPE_NAMES: Record<string, string> = {
  int: 'a whole number',
  object: 'an object',
  record: 'an object',
  array: 'an array',
  boolean: 'true or false',
};
