import { distance } from 'fastest-levenshtein';
import { badFile, quoted } from './refusal.js';
import { halfWidth, tidyCell } from './text.js';

export interface Column {
  /**
   * `[]` stands for any identifier, or none: `mobile[].number` is `mobile[2].number` and `mobile.number`.
   * `.*` at the end stands for any name: `status.*` is `status.delivery`.
   */
  name: string;
  aliases?: string[];
  /** `date` is a moment and `day` a day of the calendar. A `secret` is neither tidied nor ever quoted. */
  holds?: 'number' | 'date' | 'day' | 'secret';
  isRequired?: boolean;
}

/** A column that a file has. `header` is the column's own spelling, with the file's identifier. */
export interface FoundColumn extends Column {
  header: string;
  index: number;
}

const MAX_HEADER_LENGTH = 200;
const IDENTIFIER = /\[\s*([\p{L}\p{N}_ -]{0,40}?)\s*\]/u;
const ANY_NAME = /^(\w{1,20})\.(\w[\w-]{0,63})$/;

function keyOf(header: string): string {
  return halfWidth(tidyCell(header.slice(0, MAX_HEADER_LENGTH)))
    .replace(IDENTIFIER, '')
    .toLowerCase()
    .replace(/[\s_-]|[*:]$/g, '');
}

/** Finds the column that a header names, whatever its case, spaces, hyphens and underscores. */
function columnFinder(columns: Column[]): (written: string) => Omit<FoundColumn, 'index'> | undefined {
  const spellings = columns
    .filter(({ name }) => !name.endsWith('*'))
    .flatMap((column) =>
      [column.name, ...(column.aliases ?? [])].map((name) => ({ name, key: keyOf(name), column })),
    );
  return (written) => {
    const [, stem = '', ending = ''] = ANY_NAME.exec(written.trim()) ?? [];
    const open = columns.find(({ name }) => name === `${stem.toLowerCase()}.*`);
    if (open) return { ...open, header: open.name.replace('*', ending) };

    const key = keyOf(written);
    const alike = spellings.filter((each) => each.key === key);
    // Two custom fields may differ only in what is ignored here, and then the spelling must be exact.
    const isOneColumn = alike.every(({ column }) => column === alike[0]?.column);
    const column = (isOneColumn ? alike[0] : alike.find(({ name }) => name === written.trim()))?.column;
    const identifier = IDENTIFIER.exec(written)?.[1]?.toLowerCase();
    if (!column || (identifier && !column.name.includes('[]'))) return undefined;
    return { ...column, header: column.name.replace('[]', identifier ? `[${identifier}]` : '') };
  };
}

/** The row that names most columns, and how many. Rows above it are a title. */
export function findHeaderRow(rows: string[][], columns: Column[]): { index: number; known: number } {
  const find = columnFinder(columns);
  const counts = rows.map((cells) => new Set(cells.flatMap((cell) => find(cell)?.header ?? [])).size);
  const known = Math.max(0, ...counts);
  return { index: counts.indexOf(known), known };
}

/** The nearest known header, and whether it is so near that it was probably meant. */
function nearestTo(written: string, columns: Column[]): { name: string; isNear: boolean } {
  const key = keyOf(written);
  const ranked = columns.map(({ name }) => {
    const known = keyOf(name);
    const edits = distance(key, known);
    const lastPart = known.slice(known.lastIndexOf('.') + 1);
    const isNear =
      edits <= Math.max(2, known.length / 4) - (known.length <= 4 && key.length !== known.length ? 1 : 0) ||
      key === lastPart ||
      (key.length > 3 && known.includes(key)) ||
      (known.length > 3 && key.includes(known));
    return { name: name.replace('[]', '[1]'), edits, isNear };
  });
  ranked.sort((one, other) => Number(other.isNear) - Number(one.isNear) || one.edits - other.edits);
  return ranked[0] ?? { name: '', isNear: false };
}

/**
 * A header that looks like a slip for a column which the file lacks refuses the file, since its values would be lost.
 * Any other unknown column is left out, and `assumed` says so. Those named in `ignored` go without a word.
 */
export function matchHeaders(
  written: string[],
  columns: Column[],
  ignored: string[] = [],
): { found: FoundColumn[]; assumed: string[] } {
  const find = columnFinder(columns);
  const found = written.flatMap((cell, index) => {
    const column = find(cell);
    return column ? [{ ...column, index }] : [];
  });
  const absent = columns.filter(
    ({ name }) => !name.endsWith('*') && !found.some((column) => column.name === name),
  );
  const [problems, assumed] = [new Set<string>(), [] as string[]];
  const missing = absent.filter(({ isRequired }) => isRequired);
  // With none of the headers that it needs, the row may be one of data, with a password in it.
  const mayBeData =
    columns.some(({ holds }) => holds === 'secret') &&
    !found.some(({ isRequired }) => isRequired) &&
    missing.length > 0;

  for (const cell of mayBeData ? [] : written) {
    if (keyOf(cell) === '' || find(cell) || ignored.some((name) => keyOf(name) === keyOf(cell))) continue;
    const meant = nearestTo(cell, absent);
    const { name } = meant.isNear ? meant : nearestTo(cell, columns);
    const report = `The header ${quoted(tidyCell(cell))} is unknown. The nearest known one is "${name}".`;
    if (meant.isNear || /^\s*\w+(\[.*\])?\.\w/.test(cell)) problems.add(report);
    else assumed.push(`${report} Its column is left out.`);
  }
  for (const column of found)
    if (found.find(({ header }) => header === column.header) !== column)
      problems.add(`The header "${column.header}" is there twice.`);
  for (const { name } of missing) problems.add(`The header "${name}" is missing.`);

  if (problems.size > 0) throw badFile([...problems].join(' '));
  return { found, assumed };
}
