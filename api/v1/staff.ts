import { z } from 'zod';
import type { ErrorKind } from '../../domain/errors.js';
import type { Page } from '../../services/access/paging.js';
import { staffVisitor, type Visitor } from '../../services/access/visitor.js';
import type { Caller } from '../http/route.js';
import { id, refuseUnstorable } from './fields.js';

const errors: ErrorKind[] = ['ENTITY_NOT_FOUND'];

export const READING = { tag: 'Members', permission: 'members:read', method: 'get', errors } as const;
export const MANAGING = { tag: 'Members', permission: 'members:manage', errors } as const;

export const byId = z.object({ id });

/** The caller as a visitor. The schemas are shared with the member API, so they let in text that cannot be stored. */
export function asStaff(input: Caller & { query?: object; body?: unknown }): Promise<Visitor> {
  refuseUnstorable(input.query, 'INVALID_QUERY_PARAMETER');
  refuseUnstorable(input.body);
  return staffVisitor(input);
}

const position = z.object({
  page: z.int(),
  pageSize: z.int(),
  hasNext: z.boolean(),
  totalCount: z.int().optional(),
});

export function pageReply<Item extends z.ZodType>(
  item: Item,
): {
  200: { description: string; schema: z.ZodObject<typeof position.shape & { items: z.ZodArray<Item> }> };
} {
  return { 200: { description: 'One page', schema: z.object({ ...position.shape, items: z.array(item) }) } };
}

export function toPageReply<Item, Shown>(
  page: Page<Item>,
  show: (item: Item) => Shown,
): { status: 200; body: Page<Shown> } {
  return { status: 200, body: { ...page, items: page.items.map(show) } };
}
