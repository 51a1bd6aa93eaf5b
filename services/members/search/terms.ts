import type { Db } from '../../../adapters/database/client.js';
import { Prisma } from '../../../adapters/database/generated/client.js';
import { allOf } from '../../../adapters/database/keyset.js';
import { fieldError } from '../../../domain/errors.js';
import { readCustomValue } from '../../../domain/members/custom-fields.js';
import { toE164 } from '../../../domain/members/phone.js';
import type { ProfileField } from '../../../domain/members/profile.js';
import { countryOf } from '../../../domain/members/profile-phone.js';
import { isManaged, isOwn, NOBODY } from '../../access/conditions.js';
import type { Visitor } from '../../access/visitor.js';
import { type FieldFilter, inRange, isOrdered } from '../../definitions/field-values.js';
import { isOpenTo } from '../display.js';
import { anyOf, isHiddenByMember, isSeen, isValueSeen } from './scope.js';

const { sql } = Prisma;

/** One thing that a member `m` must match. */
export interface Term {
  /** Finds the candidates, from an index where there is one. It may find more than the visitor can see. */
  candidates: Prisma.Sql;
  /** Holds only through what the visitor may see. */
  condition: Prisma.Sql;
}

const MAX_WORDS = 10;
const MAX_FILTERS = 10;

/** As in `index_member()`. */
const WORD_LENGTH = 40;

const IN_WORDS: ProfileField['type'][] = ['string', 'text', 'url'];

export function plainTerm(candidates: Prisma.Sql, isVisible = sql`true`): Term {
  return { candidates, condition: allOf([candidates, isVisible]) };
}

/** Split by the function that splits the profiles, the longest first. */
export async function wordsIn(db: Db, field: string, text: string): Promise<string[]> {
  const [row] = await db.$queryRaw<{ words: string[] }[]>`SELECT search_words(${text}) AS words`;
  const words = new Set(row?.words.map((word) => Array.from(word).slice(0, WORD_LENGTH).join('')));
  if (words.size > MAX_WORDS)
    throw fieldError('INVALID_QUERY_PARAMETER', field, `must have at most ${MAX_WORDS} words`);
  return [...words].sort((a, b) => b.length - a.length);
}

/** The labels that a field's words can have in the index: that of a shown value, and that of a hidden one. */
function labelsOf(field: string): string[] {
  return [field, `~${field}`];
}

export function hasWord(field: string, word: string, { isWhole = false } = {}): Prisma.Sql {
  return hasLabelledWord(labelsOf(field), word, isWhole);
}

/** A word has no quote or backslash, since those part words. */
function hasLabelledWord(labels: string[], word: string, isWhole = false): Prisma.Sql {
  return sql`m.words @@ ${labels.map((label) => `'${label}:${word}'${isWhole ? '' : ':*'}`).join(' | ')}::tsquery`;
}

/** The fields that have words, each with when the visitor sees it. */
function wordFields(visitor: Visitor): Map<string, Prisma.Sql> {
  const custom = visitor.definitions.all('profileField').filter(({ type }) => IN_WORDS.includes(type));
  return new Map([
    ['name', sql`true`],
    ['username', isSeen(visitor, 'username')],
    ['email', isSeen(visitor, 'email', isHiddenByMember('email'))],
    ...custom.map((field) => [field.name, isValueSeen(visitor, field)] as const),
  ]);
}

/** A word that many hide, such as the domain of their e-mail addresses, must not make candidates of them all. */
function candidatesFor(visitor: Visitor, fields: string[], word: string): Prisma.Sql {
  if (visitor.role === 'administrator') return hasLabelledWord(fields.flatMap(labelsOf), word);
  const labels = fields.flatMap((field) => {
    const privacy = visitor.definitions.find('profileField', field)?.privacy;
    if (field !== 'name' && !isOpenTo(visitor, field)) return [];
    if (privacy === 'hidden' || privacy === 'managersOnly') return [];
    return privacy === 'visible' ? labelsOf(field) : [field];
  });
  return anyOf([hasLabelledWord(labels, word), isOwn(visitor), isManaged(visitor)]);
}

/** Each word must start a word of the profile. */
export function keywordTerms(visitor: Visitor, words: string[]): Term[] {
  const fields = wordFields(visitor);
  return words.map((word) => ({
    candidates: candidatesFor(visitor, [...fields.keys()], word),
    condition: anyOf([...fields].map(([field, isVisible]) => allOf([hasWord(field, word), isVisible]))),
  }));
}

export async function filterTerms(visitor: Visitor, db: Db, filters: FieldFilter[]): Promise<Term[]> {
  if (filters.length > MAX_FILTERS || filters.some(({ values }) => values.length > MAX_FILTERS))
    throw badFilter(`must have at most ${MAX_FILTERS} fields, and as many values for each`);
  const terms = [];
  for (const filter of filters)
    if (filter.values.some(Boolean)) terms.push(await filterTerm(visitor, db, filter));
  return terms;
}

async function filterTerm(visitor: Visitor, db: Db, { name, values }: FieldFilter): Promise<Term> {
  switch (name) {
    case 'name':
    case 'username':
      return plainTerm(await hasWordsOfAny(db, name, values), wordFields(visitor).get(name));
    case 'email':
      return plainTerm(
        sql`m.email = ANY (${values.map((value) => value.toLowerCase())})`,
        wordFields(visitor).get(name),
      );
    case 'phone': {
      const numbers = values.flatMap((value) => toE164(value, countryOf(visitor.configuration)) ?? []);
      const phones = sql`FROM phones p WHERE p.number = ANY (${numbers}::text[])`;
      return plainTerm(
        sql`m.id = ANY (ARRAY(SELECT p.member_id ${phones}))`,
        sql`EXISTS (SELECT ${phones} AND p.member_id = m.id AND ${isSeen(visitor, name, sql`p.is_hidden`)})`,
      );
    }
    case 'accountNumber':
      return plainTerm(
        sql`m.id = ANY (ARRAY(SELECT member_id FROM accounts WHERE number = ANY (${values})))`,
        isSeen(visitor, name),
      );
    default: {
      const field = visitor.definitions.find('profileField', name);
      if (!field) throw badFilter('names a field that does not exist');
      const isInWords = IN_WORDS.includes(field.type) && !field.unique;
      return plainTerm(
        isInWords ? await hasWordsOfAny(db, field.name, values) : hasValue(field, values),
        isValueSeen(visitor, field),
      );
    }
  }
}

async function hasWordsOfAny(db: Db, field: string, values: string[]): Promise<Prisma.Sql> {
  const choices = [];
  for (const value of values) {
    const words = await wordsIn(db, 'profileFields', value);
    choices.push(words.length > 0 ? allOf(words.map((word) => hasWord(field, word))) : NOBODY);
  }
  return anyOf(choices);
}

function hasValue(field: ProfileField, written: string[]): Prisma.Sql {
  const { name, type } = field;
  const values = written.map((each) => {
    const reading = readCustomValue(field, each);
    if (typeof reading !== 'string') throw badFilter(`has a value for ${name}, which ${reading.problem}`);
    return reading;
  });
  const stored = sql`(m.profile ->> ${name}::text)`;
  if (type === 'multiSelection') return sql`string_to_array(${stored}, '|') && ${values}::text[]`;
  if (values.length === 2 && isOrdered(field)) return inRange(field, stored, values);
  return anyOf(values.map((value) => sql`m.profile @> ${JSON.stringify({ [name]: value })}::jsonb`));
}

function badFilter(problem: string): Error {
  return fieldError('INVALID_QUERY_PARAMETER', 'profileFields', problem);
}
