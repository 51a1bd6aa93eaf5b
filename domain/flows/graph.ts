// A flow as it is stored. A node's `data` is read by `nodes.ts`, since a draft may hold anything there.
import { z } from 'zod';
import { failsAs } from '../validate.js';
import { MAX_DEPTH, MAX_EDGES, MAX_NODES } from './bounds.js';
import type { JsonObject } from './data/json.js';

export const FLOW_STATUSES = ['draft', 'active', 'inactive'] as const;

export type FlowStatus = (typeof FLOW_STATUSES)[number];

const NODE_TYPES = [
  'trigger',
  'executor',
  'conditional',
  'action',
  'parallel',
  'join',
  'wait',
  'approval',
  'callback',
] as const;

export type NodeType = (typeof NODE_TYPES)[number];

export function nestsWithin(value: unknown, depthLeft = MAX_DEPTH): boolean {
  if (typeof value !== 'object' || value === null) return true;
  return depthLeft > 0 && Object.values(value).every((inner) => nestsWithin(inner, depthLeft - 1));
}

/** Only for what has come from a JSON parser. */
export const jsonObject = z
  .record(z.string(), z.unknown())
  .refine((value) => nestsWithin(value), `must nest at most ${MAX_DEPTH} deep`) as z.ZodType<
  JsonObject,
  Record<string, unknown>
>;

export function line(maxLength: number): z.ZodString {
  return z
    .string()
    .max(maxLength)
    .refine((text) => !/\p{Cc}/u.test(text) && text.isWellFormed(), 'must be one line of text');
}

const id = line(100).min(1);

const node = z
  .object({
    id,
    type: z.enum(NODE_TYPES),
    name: line(200).nullish(),
    position: z.object({ x: z.number(), y: z.number() }).default({ x: 0, y: 0 }),
    data: jsonObject.nullish(),
  })
  .meta({ id: 'FlowNode' });

const edge = z
  .object({
    id,
    source: id,
    target: id,
    sourceHandle: line(100).nullish().describe('`true`, `false`, `rejected` or `error`.'),
    condition: z.string().max(500).nullish().describe('The edge is taken only if this holds.'),
    label: line(200).nullish(),
  })
  .meta({ id: 'FlowEdge' });

function atMost<Item extends z.ZodType>(item: Item, most: number): z.ZodArray<Item> {
  return z
    .array(item)
    .refine(({ length }) => length <= most, failsAs('TOO_MANY_ITEMS', `must have at most ${most} items`));
}

export const graphSchema = z.object({
  nodes: atMost(node, MAX_NODES).default([]),
  edges: atMost(edge, MAX_EDGES).default([]),
});

export type Graph = z.output<typeof graphSchema>;
export type GraphNode = Graph['nodes'][number];
export type Edge = Graph['edges'][number];

export function stepNameOf({ name, type, id }: Pick<GraphNode, 'name' | 'type' | 'id'>): string {
  return name?.length ? name : `${type}_${id}`;
}
