import type { Db } from '../../adapters/database/client.js';
import { Prisma } from '../../adapters/database/generated/client.js';
import { allOf } from '../../adapters/database/keyset.js';
import { fieldError } from '../../domain/errors.js';
import { type CustomField, readCustomValue } from '../../domain/members/custom-fields.js';

const { sql } = Prisma;

/** Any of the values matches. For a number or a date, two are the ends of a range, and either may be empty. */
export interface FieldFilter {
  name: string;
  values: string[];
}

/** A condition on `custom_values`. `fields` are those that the visitor may see. */
export function matchingValues(fields: CustomField[], filters: FieldFilter[] = []): Prisma.Sql {
  return allOf(
    filters.map(({ name, values }) => {
      const field = fields.find((each) => each.name === name);
      if (!field) throw badFilter(name, 'is not a field here');
      return matching(field, values);
    }),
  );
}

function matching(field: CustomField, written: string[]): Prisma.Sql {
  const values = written.map((each) => {
    const reading = readCustomValue({ ...field, pattern: undefined }, each);
    if (typeof reading !== 'string') throw badFilter(field.name, reading.problem);
    return reading;
  });
  if (values.every((value) => value === '')) return sql`true`;

  const stored = sql`(custom_values ->> ${field.name})`;
  if (field.type === 'multiSelection') return sql`string_to_array(${stored}, '|') && ${values}::text[]`;
  if (!isOrdered(field)) return sql`lower(${stored}) IN (SELECT lower(unnest(${values}::text[])))`;

  if (values.length === 2) return inRange(field, stored, values);
  const [value, type] = comparable(field, stored);
  return sql`${value} = ANY (${values.filter(Boolean)}::text[]::${type}[])`;
}

export function isOrdered({ type }: CustomField): boolean {
  return type === 'integer' || type === 'decimal' || type === 'date';
}

/** For an ordered field whose text is `stored`. Both ends count, and an empty one is open. */
export function inRange(field: CustomField, stored: Prisma.Sql, [least, most]: string[]): Prisma.Sql {
  const [value, type] = comparable(field, stored);
  return allOf([least && sql`${value} >= ${least}::${type}`, most && sql`${value} <= ${most}::${type}`]);
}

function comparable({ type }: CustomField, stored: Prisma.Sql): [value: Prisma.Sql, type: Prisma.Sql] {
  // Dates sort as text, and PostgreSQL's own have no year 0.
  if (type === 'date') return [stored, sql`text`];
  // Another record type may keep text under the same name, and PostgreSQL may look at that row first.
  return [sql`CASE WHEN ${stored} ~ '^-?[0-9]+([.][0-9]+)?$' THEN ${stored}::numeric END`, sql`numeric`];
}

function badFilter(name: string, problem: string): Error {
  return fieldError('INVALID_QUERY_PARAMETER', 'customFields', `has ${name}, which ${problem}`);
}

/**
 * Whether any of `rows`, a query for `custom_values`, would lose its meaning if the field became `after`. With no
 * `after`, the field is to go.
 */
export async function wouldLoseValues(
  db: Db,
  rows: Prisma.Sql,
  before: CustomField,
  after?: CustomField,
): Promise<boolean> {
  const isKept = after?.type === before.type;
  const dropped = before.options
    .map(({ name }) => name)
    .filter((name) => !after?.options.some((option) => option.name === name));
  if (isKept && dropped.length === 0) return false;

  const stored = sql`(custom_values ->> ${before.name})`;
  const isLost = isKept
    ? sql`string_to_array(${stored}, '|') && ${dropped}::text[]`
    : sql`${stored} IS NOT NULL`;
  return (await db.$queryRaw<unknown[]>`SELECT 1 FROM (${rows}) t WHERE ${isLost} LIMIT 1`).length > 0;
}
