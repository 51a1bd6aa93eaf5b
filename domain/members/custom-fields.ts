import { DateTime } from 'luxon';
import { z } from 'zod';
import { newName } from '../definitions/kind.js';
import { fieldErrors, type FieldProblems } from '../errors.js';
import { compilePattern, pattern } from '../pattern.js';

const FIELD_TYPES = [
  'string',
  'text',
  'url',
  'integer',
  'decimal',
  'boolean',
  'date',
  'singleSelection',
  'multiSelection',
] as const;

/** A field that a network adds to its members, advertisements or records. */
export const customField = z.strictObject({
  type: z.enum(FIELD_TYPES).default('string'),
  required: z.boolean().default(false),
  options: z
    .array(z.strictObject({ name: newName, label: z.string().min(1).max(200) }))
    .max(500)
    .default([])
    .describe('Those of a selection.'),
  maxLength: z.int().min(1).max(4000).optional(),
  pattern: pattern.optional().describe('A regular expression that the whole value must match.'),
});

export type CustomField = z.output<typeof customField> & { name: string; label: string };

/** Each field's name, to its value in one spelling. A multiple selection is its options' names, joined by `|`. */
export type CustomValues = Record<string, string>;

export const customValues = z
  .record(
    z.string().max(100),
    z.union([z.string().max(4000), z.number(), z.boolean()], 'must be a string').transform(String),
  )
  .describe("Each field's internal name, to its value. An empty one clears the field.");

type Reading = string | { problem: string };

const USUAL_LENGTH = { line: 200, text: 4000 };

/**
 * Lays `given` over `before`. An empty value clears a field. One refusal names every field at fault, as
 * `customValues.<name>`.
 */
export function readCustomValues(
  fields: CustomField[],
  given: CustomValues,
  before: CustomValues = {},
): CustomValues {
  const values = new Map(Object.entries(before));
  const problems: FieldProblems = {};
  for (const [name, written] of Object.entries(given)) {
    const field = fields.find((each) => each.name === name);
    const reading = field ? readCustomValue(field, written) : { problem: 'is not a field here' };
    if (typeof reading !== 'string') problems[`customValues.${name}`] = reading.problem;
    else if (reading === '') values.delete(name);
    else values.set(name, reading);
  }
  for (const { name, required } of fields)
    if (required && !values.has(name)) problems[`customValues.${name}`] ??= 'is required';
  if (Object.keys(problems).length > 0) throw fieldErrors('INVALID_FIELD', problems);
  return Object.fromEntries(values);
}

export function readCustomValue(field: CustomField, written: string): Reading {
  const value = written.trim();
  if (value === '') return '';
  const isLong = ['text', 'url', 'multiSelection'].includes(field.type);
  const most = field.maxLength ?? USUAL_LENGTH[isLong ? 'text' : 'line'];
  if (value.length > most) return { problem: `must have at most ${most} characters` };
  if (field.pattern !== undefined && !compilePattern(field.pattern).matches(value))
    return { problem: `must match ${field.pattern}` };
  return READERS[field.type](value, field);
}

const READERS: Record<CustomField['type'], (value: string, field: CustomField) => Reading> = {
  string: (value) => (/[\r\n]/.test(value) ? { problem: 'must be one line' } : value),
  text: (value) => value,
  url: (value) =>
    /^https?:\/\/\S+$/i.test(value) && URL.canParse(value)
      ? value
      : { problem: 'must be an http or https URL' },
  integer: (value) =>
    /^-?\d{1,15}$/.test(value)
      ? String(Number(value))
      : { problem: 'must be a whole number of up to 15 digits' },
  decimal: (value) =>
    /^-?\d{1,30}(\.\d{1,18})?$/.test(value) ? value : { problem: 'must be a decimal number' },
  boolean: (value) =>
    /^(true|false)$/i.test(value) ? value.toLowerCase() : { problem: 'must be true or false' },
  date: (value) =>
    /^\d{4}-\d\d-\d\d(T|$)/.test(value) && DateTime.fromISO(value).isValid
      ? value.slice(0, 10)
      : { problem: 'must be a date such as 2026-01-31' },
  singleSelection: (value, field) => readOptions([value], field),
  multiSelection: (value, field) => readOptions(value.split('|'), field),
};

/** An option goes by its name or its label. */
function readOptions(words: string[], { options }: CustomField): Reading {
  const chosen = words.map(
    (word) =>
      options.find(({ name }) => name === word.trim()) ??
      options.find(({ label }) => label.toLowerCase() === word.trim().toLowerCase()),
  );
  const names = (list: typeof options): string[] => list.map(({ name }) => name);
  if (chosen.includes(undefined))
    return { problem: `must be one of: ${names(options.slice(0, 20)).join(', ')}` };
  return names(options.filter((option) => chosen.includes(option))).join('|');
}
