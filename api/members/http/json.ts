import { DomainError, fieldError } from '../../../domain/errors.js';

const MAX_DEPTH = 20;
const MAX_CHOSEN_FIELDS = 100;

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Cyclos's clients send null for what they leave out. In `customValues` it clears a field. */
export function withoutNulls(value: unknown, parent = '', depth = 0): unknown {
  if (depth > MAX_DEPTH)
    throw new DomainError('UNREADABLE_REQUEST', `The body is nested over ${MAX_DEPTH} levels deep.`);
  if (Array.isArray(value)) return value.map((item) => withoutNulls(item, '', depth + 1));
  if (!isObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([name, field]) => {
      if (field === null) return parent === 'customValues' ? [[name, '']] : [];
      return [[name, withoutNulls(field, name, depth + 1)]];
    }),
  );
}

interface Choice {
  /** Whether only the fields in `kept` stay. */
  isClosed: boolean;
  kept: Set<string>;
  dropped: Set<string>;
  inner: Map<string, Choice>;
}

const newChoice = (): Choice => ({ isClosed: false, kept: new Set(), dropped: new Set(), inner: new Map() });

/** Reads `fields`: `a` or `a.x` keeps only that, `-a` drops it, and `*a.x` trims inside `a` and leaves its siblings. */
export function readFieldChoice(parameter: unknown): (body: unknown) => unknown {
  const paths = [parameter]
    .flat()
    .flatMap((each) => (typeof each === 'string' ? each.split(',').filter(Boolean) : []));
  if (paths.length > MAX_CHOSEN_FIELDS)
    throw fieldError('INVALID_QUERY_PARAMETER', 'fields', `must have at most ${MAX_CHOSEN_FIELDS} items`);
  const root = newChoice();
  for (const path of paths) add(root, path.trim().split('.').slice(0, MAX_DEPTH));
  return (body) => trim(body, root);
}

function add(choice: Choice, [part = '', ...rest]: string[]): void {
  const [sign, name] = /^[-*]/.test(part) ? [part[0], part.slice(1)] : ['', part];
  const [next, ...further] = rest;
  if (sign === '-' && next === undefined) choice.dropped.add(name);
  else if (sign !== '-') choice.kept.add(name);
  choice.isClosed ||= sign === '';
  if (choice.kept.has(name) && choice.dropped.has(name))
    throw fieldError('INVALID_QUERY_PARAMETER', 'fields', `both keeps and drops ${name}`);
  if (next === undefined) return;

  const inner = choice.inner.get(name) ?? newChoice();
  choice.inner.set(name, inner);
  add(inner, [sign === '-' ? `-${next}` : next, ...further]);
}

function trim(value: unknown, choice: Choice | undefined): unknown {
  if (!choice || choice.kept.size + choice.dropped.size + choice.inner.size === 0) return value;
  if (Array.isArray(value)) return value.map((item) => trim(item, choice));
  if (!isObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value)
      .filter(([name]) => !choice.dropped.has(name) && (!choice.isClosed || choice.kept.has(name)))
      .map(([name, field]) => [name, trim(field, choice.inner.get(name))]),
  );
}
