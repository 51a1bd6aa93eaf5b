import { pipeline } from 'node:stream';
import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { CsvError, type Options, parse, type Parser } from 'csv-parse';
import { parse as parseAll } from 'csv-parse/sync';
import { HEADER_SEARCH_ROWS, MAX_ROW_LENGTH, MAX_ROWS } from '../../domain/sheets/bounds.js';
import { type Column, findHeaderRow } from '../../domain/sheets/headers.js';
import { isBlank, type RawRow } from '../../domain/sheets/layout.js';
import { type Choices, type Locale, SEPARATORS } from '../../domain/sheets/notation.js';
import { badFile } from '../../domain/sheets/refusal.js';
import { decode, findEncoding } from './encoding.js';
import type { Bytes, Table } from './table.js';

const START_LENGTH = 64 * 1024;
// The parser is slow on a row of another width than the first, as a blank one is, and each byte may be such a row.
const BYTES_A_TURN = 4096;
const SEPARATOR_LINE = /^"?sep=([^\r\n"])/i;
const CLOSE_THE_QUOTE =
  'A field that starts with a quote must end with one, and a quote inside it is written twice.';

const DIALECT: Options = {
  record_delimiter: ['\r\n', '\n', '\r'],
  relax_column_count: true,
  // People leave the quote of `5" nails` as it is.
  relax_quotes: true,
  trim: true,
};

/** The separator is the one under which a row near the top names most columns. */
function findSeparator(start: string, columns: Column[], usual: string): string {
  const knownWith = (delimiter: string): number => {
    const options = { delimiter, quote: false, to: HEADER_SEARCH_ROWS, skip_empty_lines: true };
    const rows = parseAll(start.replaceAll('"', ''), { ...DIALECT, ...options });
    return findHeaderRow(rows, columns).known;
  };
  return SEPARATORS.reduce((best, each) => (knownWith(each) > knownWith(best) ? each : best), usual);
}

/** A quote that was left open and closed by chance further down has taken the lines between into one cell. */
function hasSwallowedLines(cell: string, raw: string): boolean {
  return cell.startsWith('"') && /[\r\n]/.test(cell) && !raw.includes(`"${cell.replaceAll('"', '""')}"`);
}

function tooLong(line: number): Error {
  return badFile(
    `Line ${line} is longer than ${MAX_ROW_LENGTH} characters, or has a quote left open. ${CLOSE_THE_QUOTE}`,
  );
}

/** Feeds the parser a little at a time, and stops at a row that does not end. Its own bound counts bytes, and no separators. */
async function* withShortRows(text: AsyncIterable<string>, { info }: Parser): AsyncGenerator<Buffer> {
  let sinceLastRow = 0;
  for await (const chunk of text) {
    const [rowsBefore, bytes] = [info.records, Buffer.from(chunk)];
    for (let at = 0; at < bytes.length; at += BYTES_A_TURN) {
      yield bytes.subarray(at, at + BYTES_A_TURN);
      await yieldToOthers();
    }
    sinceLastRow = info.records > rowsBefore ? 0 : sinceLastRow + chunk.length;
    if (sinceLastRow > 2 * MAX_ROW_LENGTH) throw tooLong(info.records + 1);
  }
}

async function* readRows(text: AsyncIterable<string>, delimiter: string): AsyncGenerator<RawRow> {
  const parser = parse({ ...DIALECT, delimiter, raw: true });
  // A failure on the way destroys the parser, and so reaches the loop below.
  pipeline(withShortRows(text, parser), parser, () => undefined);
  let line = 0;
  try {
    for await (const { record: cells, raw } of parser as AsyncIterable<{ record: string[]; raw: string }>) {
      const row = { line: ++line, cells };
      if (line > MAX_ROWS) throw badFile(`The file has more than ${MAX_ROWS} rows.`);
      if (cells.reduce((sum, { length }) => sum + length, 0) > MAX_ROW_LENGTH) throw tooLong(line);
      if (cells.some((cell) => hasSwallowedLines(cell, raw)))
        throw badFile(`Line ${line} has a quote out of place. ${CLOSE_THE_QUOTE}`);
      if (!isBlank(row) && !(line === 1 && /^sep=/i.test(cells[0] ?? ''))) yield row;
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // The parser's own message quotes the line, which may hold a password.
    throw badFile(`Line ${parser.info.records + 1} has a quote out of place. ${CLOSE_THE_QUOTE}`);
  }
}

export async function openCsv(
  bytes: Bytes,
  columns: Column[],
  locale: Locale,
  choices: Choices,
): Promise<Table> {
  const { encoding, assumed } = await findEncoding(bytes, {
    chosen: choices.encoding,
    country: locale.country,
  });
  let start = '';
  for await (const text of decode(bytes, encoding)) if ((start += text).length >= START_LENGTH) break;
  const separator =
    choices.separator ??
    SEPARATOR_LINE.exec(start)?.[1] ??
    findSeparator(start.slice(0, START_LENGTH), columns, locale.separator);
  return { rows: () => readRows(decode(bytes, encoding), separator), assumed };
}
