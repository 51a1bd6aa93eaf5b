import { z } from 'zod';
import { readMoment } from '../../domain/configuration/formats.js';
import { fieldError } from '../../domain/errors.js';
import { publicId } from '../../domain/ids.js';
import { customValues } from '../../domain/members/custom-fields.js';
import { key } from '../../domain/members/key.js';
import { durationOf } from '../../domain/plans/timing.js';
import type { Visitor } from '../../services/access/visitor.js';

export { customValues, key };

export const ofUser = z.object({
  user: key.describe("`self`, an id or a principal. `'` before a number makes it a principal."),
});

export const ofOwner = z.object({ owner: key.describe('`self`, `system`, an id or a principal.') });

/** In a query. */
export const flag = z.stringbool({ error: 'must be true or false' }).optional();

export function wholeNumber(least: number, most: number): z.ZodType<number> {
  const fromDigits = (given: unknown): unknown =>
    typeof given === 'string' && /^-?\d+$/.test(given) ? Number(given) : given;
  return z.preprocess(fromDigits, z.int('must be a whole number').min(least).max(most));
}

/** Comma-separated or repeated, in a query. */
export function list<Item extends z.ZodType>(item: Item): z.ZodOptional<z.ZodType<z.output<Item>[]>> {
  const split = (given: unknown): unknown =>
    [given].flat().flatMap((each) => (typeof each === 'string' ? each.split(',').filter(Boolean) : each));
  return z.preprocess(split, z.array(item).max(100)).optional();
}

export type Range = [min?: string, max?: string];

/** `min,max`, `min` or `,max`, or the two repeated. */
export const range = z
  .union([z.string().max(100), z.array(z.string().max(50)).max(2)], 'must be min,max')
  .transform((given): Range => {
    const [min, max] = [given].flat().join(',').split(',');
    return [min || undefined, max || undefined];
  })
  .optional();

/** `name:value,other:a|b`, as each field's name with the values that it may have. */
export const fieldFilters = list(
  z
    .string()
    .max(300)
    .regex(/^[^:]+:/, 'must be name:value'),
).transform((filters = []) =>
  filters.map((filter) => ({
    name: filter.slice(0, filter.indexOf(':')),
    values: filter.slice(filter.indexOf(':') + 1).split('|'),
  })),
);

export const version = z.int().optional().describe('The one that was read. A change since then gives 409.');

export const moment = z
  .string()
  .max(40)
  .describe("ISO 8601, or `now`. With no offset it is in the configuration's time zone.");

export function momentIn(
  { configuration }: Visitor,
  field: string,
  written: string,
  edge?: 'start' | 'end',
): Date;
export function momentIn(
  visitor: Visitor,
  field: string,
  written: string | undefined,
  edge?: 'start' | 'end',
): Date | undefined;
export function momentIn(
  { configuration }: Visitor,
  field: string,
  written: string | undefined,
  edge?: 'start' | 'end',
): Date | undefined {
  if (written === undefined) return undefined;
  const found = readMoment(configuration, written, edge);
  if (!found)
    throw fieldError(
      'INVALID_FIELD',
      field,
      'must be an ISO 8601 date, such as 2026-01-31 or 2026-01-31T22:29:00Z',
    );
  return found;
}

/** Both ends count. */
export function periodIn(
  visitor: Visitor,
  field: string,
  [begin, end]: Range = [],
): { gte?: Date; lte?: Date } {
  return { gte: momentIn(visitor, field, begin), lte: momentIn(visitor, field, end, 'end') };
}

export const NO_CONTENT = { 204: { description: 'Done', schema: z.undefined() } };

export const DONE = { status: 204, body: undefined } as const;

export const bareText = { schema: z.string(), contentType: 'text/plain' };

export const CREATED = { 201: { description: 'Its id', ...bareText } };

/** `collection` is the path or the URL under which it is found. */
export function created(
  collection: string,
  uuid: string,
): { status: 201; headers: Record<string, string>; body: string } {
  const id = publicId(uuid);
  return { status: 201, headers: { Location: `${collection}/${id}` }, body: id };
}

export const interval = z.object({
  amount: wholeNumber(1, 100_000_000),
  field: z.enum(['millis', 'seconds', 'minutes', 'hours', 'days', 'weeks', 'months', 'years']),
});

export function secondsIn(given: z.output<typeof interval>): number {
  return Math.ceil(durationOf(given).as('seconds'));
}
