// The library has no budget of its own, so an expression's worst case is worked out from its tree. A unit is about
// one step of evaluation.
import type { ASTNode } from '@marcbachmann/cel-js';
import { compilePattern } from './environment.js';
import { type Call, callOf, childrenOf, literalText, MACROS } from './tree.js';

/** The most that a value, or anything inside it, may hold. */
export interface Size {
  items: number;
  characters: number;
}

type Estimate = Size & { cost: number };

/** What an expression is taken to meet when it is written. */
export const USUAL_INPUT: Size = { items: 100, characters: 100 };

const CHARACTERS_A_UNIT = 10;
// Each of these asks `Intl` about a time zone.
const ZONED_CALL_COST = 500;

export function costOf(root: ASTNode, input: Size): number {
  return estimate(root, input, new Map()).cost;
}

export function sizeOf(root: unknown): Size {
  const size = { items: 0, characters: 0 };
  const measure = (value: unknown, key?: unknown): void => {
    if (typeof key === 'string') measure(key);
    if (typeof value === 'string') size.characters = Math.max(size.characters, value.length);
    if (!(value instanceof Map || Array.isArray(value))) return;
    size.items = Math.max(size.items, value instanceof Map ? value.size : value.length);
    value.forEach(measure);
  };
  measure(root);
  return size;
}

export function largest(sizes: Size[]): Size {
  return sizes.reduce(
    (a, b) => ({ items: Math.max(a.items, b.items), characters: Math.max(a.characters, b.characters) }),
    { items: 0, characters: 0 },
  );
}

function estimate(node: ASTNode, input: Size, bound: Map<string, Size>): Estimate {
  if (node.op === 'id') return { ...(bound.get(node.args) ?? input), cost: 1 };
  if (node.op === 'value') return { items: 0, characters: literalText(node)?.length ?? 0, cost: 1 };
  const call = callOf(node);
  if (call && MACROS.includes(call.name)) return estimateMacro(call, input, bound);

  const parts = childrenOf(node).map((child) => estimate(child, input, bound));
  const total = (field: keyof Estimate): number => parts.reduce((sum, part) => sum + part[field], 0);
  const { items, characters } = largest(parts);
  const cost = 1 + total('cost');
  if (call) return estimateCall(call, { items, characters, cost }, parts);

  switch (node.op) {
    case '+':
      return {
        items: total('items'),
        characters: total('characters'),
        cost: cost + (total('items') + total('characters')) / CHARACTERS_A_UNIT,
      };
    case 'list':
    case 'map':
      return { items: Math.max(items, parts.length), characters, cost };
    case 'in':
      return { items: 0, characters: 0, cost: cost + (parts[1]?.items ?? 0) / 2 };
    case '==':
    case '!=':
      return { items: 0, characters: 0, cost: cost + Math.min(...parts.map((part) => part.items)) / 2 };
    default:
      return { items, characters, cost };
  }
}

function estimateMacro(
  { operands: [range, variable, ...body] }: Call,
  input: Size,
  bound: Map<string, Size>,
): Estimate {
  if (!range || variable?.op !== 'id') return { ...input, cost: Infinity };
  const list = estimate(range, input, bound);
  const steps = body.map((part) => estimate(part, input, new Map(bound).set(variable.args, list)));
  return {
    ...largest([list, ...steps]),
    cost: list.cost + list.items * steps.reduce((sum, step) => sum + step.cost, 1),
  };
}

function estimateCall(
  { name, operands }: Call,
  { items, characters, cost }: Estimate,
  [text, argument]: Size[],
): Estimate {
  const length = text?.characters ?? 0;
  const scan = cost + characters / CHARACTERS_A_UNIT;
  if (name.startsWith('get') && argument) return { items: 0, characters: 0, cost: cost + ZONED_CALL_COST };
  switch (name) {
    case 'matches':
      return {
        items: 0,
        characters: 0,
        cost:
          cost + (length * compilePattern(literalText(operands[1]) ?? '').programSize()) / CHARACTERS_A_UNIT,
      };
    case 'contains':
    case 'indexOf':
    case 'lastIndexOf':
      return {
        items: 0,
        characters: 0,
        cost: scan + (length * (argument?.characters ?? 0)) / CHARACTERS_A_UNIT ** 3,
      };
    case 'split':
      return { items: length + 1, characters: length, cost: cost + length };
    case 'join': {
      const joined = items * (length + (argument?.characters ?? 0));
      return { items: 0, characters: joined, cost: cost + joined / CHARACTERS_A_UNIT };
    }
    default:
      // A number that is turned into text has some characters, though it had none.
      return { items, characters: Math.max(characters, 40), cost: scan };
  }
}
