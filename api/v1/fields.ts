import { z } from 'zod';
import { type ErrorKind, fieldError } from '../../domain/errors.js';
import { normalId } from '../../domain/ids.js';
import { hasTooManyKeys, MAX_METADATA_KEYS, NESTED_METADATA_KEYS } from '../../domain/ledger/metadata.js';
import type { Metadata } from '../../domain/ledger/transfer.js';
import { failsAs } from '../../domain/validate.js';

const MAX_METADATA_KEY_LENGTH = 100;
const MAX_METADATA_VALUE_LENGTH = 2000;
const MAX_NESTED_FIELDS = 10;

export const METADATA_ERRORS: ErrorKind[] = [
  'METADATA_KEY_TOO_LONG',
  'METADATA_VALUE_TOO_LONG',
  'METADATA_NESTED',
];

export const NOT_STORABLE = 'must not hold a NUL character or half of a surrogate pair';

/** PostgreSQL refuses both. They are turned away here, where the field can still be named. */
export function isStorable(value: string): boolean {
  return !value.includes('\0') && value.isWellFormed();
}

/** The path of the first name or text, at any depth, that cannot be stored. */
export function findUnstorable(value: unknown, path = ''): string | undefined {
  if (typeof value === 'string') return isStorable(value) ? undefined : path;
  if (typeof value !== 'object' || value === null) return undefined;
  for (const [name, inner] of Object.entries(value)) {
    const found = isStorable(name) ? findUnstorable(inner, path ? `${path}.${name}` : name) : path;
    if (found !== undefined) return found;
  }
  return undefined;
}

export function refuseUnstorable(value: unknown, kind: ErrorKind = 'INVALID_FIELD'): void {
  const field = findUnstorable(value);
  if (field !== undefined) throw fieldError(kind, field || 'body', NOT_STORABLE);
}

export function text(maxLength: number): z.ZodString {
  return z.string().max(maxLength).refine(isStorable, NOT_STORABLE);
}

/** Midaz's clients send null for what they leave out. */
export function optional<Schema extends z.ZodType>(
  schema: Schema,
): z.ZodOptional<z.ZodType<NonNullable<z.output<Schema>> | undefined, z.input<Schema> | null>> {
  return schema
    .nullable()
    .transform((value) => value ?? undefined)
    .optional();
}

/** One of a few words, where any other has an error code of its own. */
export function oneOf<const Words extends readonly string[]>(
  words: Words,
  kind: ErrorKind,
): z.ZodType<Words[number], string> {
  return z
    .string()
    .refine((word) => words.includes(word), failsAs(kind, `must be one of: ${words.join(', ')}`))
    .meta({ enum: [...words] });
}

export const id = z.guid('must be a UUID').toLowerCase();

/** Free text, or an id. That is kept in lower case, as a `routeId` is, so that its spelling cannot avoid a fee. */
export const transactionRoute = text(250).overwrite(normalId);

/** RFC 3339 allows a year and offsets that PostgreSQL does not. */
export const timestamp = z.iso
  .datetime({ offset: true, error: 'must be an RFC 3339 date and time' })
  .refine(
    (time) => !/^0000|[+-](1[6-9]|2\d):\d\d$/.test(time),
    'must be after the year 0, and less than 16 hours from UTC',
  );

/** An amount in major units. Its digits are checked once the asset, and so its scale, is known. */
export const decimal = z
  .union([z.string().max(60), z.number()], 'must be a decimal number, best sent as a string')
  .transform(String)
  .meta({ examples: ['25.50'] });

export const metadata = z
  .record(z.string(), z.unknown())
  .superRefine((entries, context) => {
    const keys = Object.keys(entries);
    if (hasTooManyKeys(keys)) context.addIssue(`must have at most ${MAX_METADATA_KEYS} keys`);
    for (const key of keys) {
      const problem = fieldsUnder(key, entries[key])
        .map(([name, value]) => findMetadataProblem(name, value))
        .find(Boolean);
      if (problem)
        context.addIssue({ code: 'custom', path: [key], message: problem.error, params: problem.params });
    }
  })
  .transform((entries) => entries as Metadata)
  .describe('A flat object of strings, numbers and booleans.');

/** The entry itself, or for one of the small objects that we emit, its fields. */
function fieldsUnder(key: string, value: unknown): [string, unknown][] {
  const isOurs =
    NESTED_METADATA_KEYS.includes(key) &&
    typeof value === 'object' &&
    value !== null &&
    !Array.isArray(value);
  return isOurs && Object.keys(value).length <= MAX_NESTED_FIELDS ? Object.entries(value) : [[key, value]];
}

function findMetadataProblem(key: string, value: unknown): ReturnType<typeof failsAs> | undefined {
  if (key.length > MAX_METADATA_KEY_LENGTH) {
    return failsAs('METADATA_KEY_TOO_LONG', `is a key of more than ${MAX_METADATA_KEY_LENGTH} characters`);
  }
  if (typeof value === 'object' && value !== null)
    return failsAs('METADATA_NESTED', 'must not be an object or a list');
  if (String(value).length > MAX_METADATA_VALUE_LENGTH) {
    return failsAs('METADATA_VALUE_TOO_LONG', `must have at most ${MAX_METADATA_VALUE_LENGTH} characters`);
  }
  return isStorable(key) && isStorable(String(value)) ? undefined : failsAs('INVALID_FIELD', NOT_STORABLE);
}

export function changesSomething<Schema extends z.ZodObject>(schema: Schema): Schema {
  return schema.refine((changes) => Object.values(changes).some((value) => value !== undefined), {
    ...failsAs('NOTHING_TO_CHANGE', 'must have a field to change'),
    when: ({ issues }) => issues.length === 0,
  });
}
