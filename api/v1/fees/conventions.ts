// What the routes of Midaz's fees engine have in common. The billing routes follow them too.
import { z } from 'zod';
import type { ErrorKind } from '../../../domain/errors.js';
import { isUuid } from '../../../domain/ids.js';
import { isRate, shortRate, toRate } from '../../../domain/money/rate.js';
import type { CountedPage, InScope, Scope, ScopedQuery } from '../../../services/ledger/scope.js';
import { failsAs } from '../../../domain/validate.js';
import type { Dialect } from '../errors.js';
import { decimal, id } from '../fields.js';
import { pageQuery } from '../ledger/page-query.js';

export const FEE_DIALECT: Dialect = {
  UNKNOWN_FIELD: [400, 'FEE-0001'],
  MISSING_FIELD: [400, 'FEE-0002'],
  INVALID_FIELD: [400, 'FEE-0003'],
  INVALID_QUERY_PARAMETER: [400, 'FEE-0006'],
  PAGE_LIMIT_TOO_HIGH: [400, 'FEE-0011'],
  INVALID_PATH_PARAMETER: [400, 'FEE-0016'],
  LEGS_DO_NOT_ADD_UP: [400, 'FEE-0037'],
  UNREADABLE_REQUEST: [400, 'FEE-0041'],
};

export const SCOPE_ERRORS: ErrorKind[] = ['ORGANIZATION_HEADER_INVALID'];
export const LIST_ERRORS: ErrorKind[] = [
  ...SCOPE_ERRORS,
  'ORGANIZATION_HEADER_MISSING',
  'PAGE_LIMIT_TOO_HIGH',
];

/** A UUID, where anything else has an error code of its own. */
export function idOr(kind: ErrorKind): z.ZodString {
  return z.string().refine(isUuid, failsAs(kind, 'must be a UUID')).toLowerCase().meta({ format: 'uuid' });
}

export const ledgerId = idOr('INVALID_LEDGER_ID');

export const scopeHeaders = z.object({
  'x-organization-id': idOr('ORGANIZATION_HEADER_INVALID')
    .optional()
    .describe('May be left out when an id in the request settles it.'),
});

/** A decimal that may be finer than an asset's scale. `check` says whether its size is right. */
export function rate(check: (value: bigint) => boolean, kind: ErrorKind, problem: string): z.ZodType<string> {
  return decimal
    .refine(isRate, {
      ...failsAs(
        'NOT_A_DECIMAL',
        'must be a plain decimal number with at most 30 digits and 18 decimals, such as "2.50"',
      ),
      abort: true,
    })
    .refine((text) => check(toRate(text)), { ...failsAs(kind, problem), abort: true })
    .transform(shortRate);
}

export const listQuery = z.object({
  limit: pageQuery.shape.limit,
  page: pageQuery.shape.page,
  ledgerId: id.optional(),
});

export const timestamps = { createdAt: z.iso.datetime(), updatedAt: z.iso.datetime(), deletedAt: z.null() };

type Headers = z.output<typeof scopeHeaders>;

export function scopeOf(headers: Headers): Scope {
  return { organizationId: headers['x-organization-id'] };
}

export function refOf({ headers, params }: { headers: Headers; params: { id: string } }): InScope {
  return { ...scopeOf(headers), id: params.id };
}

export function scopedQuery(
  headers: Headers,
  { ledgerId, page, limit }: z.output<typeof listQuery>,
): ScopedQuery {
  return { ...scopeOf(headers), ledgerId, page, limit };
}

export function pageReply<Item extends z.ZodType>(
  item: Item,
): z.ZodObject<{ items: z.ZodArray<Item>; page: z.ZodInt; limit: z.ZodInt; total: z.ZodInt }> {
  return z.object({ items: z.array(item), page: z.int(), limit: z.int(), total: z.int() });
}

export function toPageReply<Row, Item>(
  { rows, total }: CountedPage<Row>,
  { page, limit }: { page: number; limit: number },
  show: (row: Row) => Item,
): { items: Item[]; page: number; limit: number; total: number } {
  return { items: rows.map(show), page, limit, total };
}

export function toTimestamps(row: { createdAt: Date; updatedAt: Date }): {
  createdAt: string;
  updatedAt: string;
  deletedAt: null;
} {
  return { createdAt: row.createdAt.toISOString(), updatedAt: row.updatedAt.toISOString(), deletedAt: null };
}
