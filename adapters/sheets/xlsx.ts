import { MAX_ROW_LENGTH, MAX_ROWS, MAX_SHEET_LENGTH } from '../../domain/sheets/bounds.js';
import { serialToIso } from '../../domain/sheets/date-spellings.js';
import { typedNumber } from '../../domain/sheets/decimal.js';
import { type Column, findHeaderRow } from '../../domain/sheets/headers.js';
import { isBlank, type RawRow } from '../../domain/sheets/layout.js';
import { badFile, quoted } from '../../domain/sheets/refusal.js';
import { type Table, topOf } from './table.js';
import { isCellText, readWorkbook, type Workbook } from './workbook.js';
import { type Attributes, scanXml } from './xml.js';
import type { Zip, ZippedFile } from './zip.js';

const DAYS_FROM_1900_TO_1904 = 1462;
const LAST_SERIAL = 2_958_465;
const LAST_COLUMN = 16_383;
const MAX_SHEETS_SEARCHED = 20;

interface Cell {
  attributes: Attributes;
  value?: string;
  hasFormula?: boolean;
}

/** `C7` is in column 2. */
function columnOf(reference: string): number {
  const letters = /^[A-Z]*/.exec(reference)?.[0] ?? '';
  return Array.from(letters).reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1;
}

/** XML cannot carry a control character, so a workbook writes a carriage return as `_x000D_`. */
function unescapeText(text: string): string {
  return text.replace(/_x([\dA-F]{4})_/gi, (_escape, code: string) =>
    String.fromCharCode(parseInt(code, 16)),
  );
}

function contentOf(
  { attributes, value = '' }: Cell,
  workbook: Workbook,
): { text: string; isNumber?: boolean } {
  const { t: type = 'n', s: style = '0' } = attributes;
  if (value === '') return { text: '' };
  if (type === 'b') return { text: String(value === '1') };
  if (type === 's') {
    const text = workbook.texts[Number(value)];
    if (text === undefined) throw badFile('The workbook is damaged: the text of a cell is missing.');
    return { text: unescapeText(text) };
  }
  const number = type === 'n' ? typedNumber(value) : undefined;
  if (number === undefined) return { text: unescapeText(value) };

  const { isDate = false, width = 0 } = workbook.formats[Number(style)] ?? {};
  if (isDate) {
    const days = Number(value) + (workbook.countsFrom1904 ? DAYS_FROM_1900_TO_1904 : 0);
    if (days >= 1 && days <= LAST_SERIAL) return { text: serialToIso(days) };
  }
  return { text: /^\d+$/.test(number) ? number.padStart(width, '0') : number, isNumber: true };
}

function readRows(file: ZippedFile, workbook: Workbook): AsyncGenerator<RawRow> {
  const finished: RawRow[] = [];
  let row: Required<RawRow> = { line: 0, cells: [], numbers: new Set() };
  let cell: Cell = { attributes: {} };
  let [column, length, total] = [-1, 0, 0];

  const grow = (characters: number): void => {
    if ((length += characters) > MAX_ROW_LENGTH)
      throw badFile(`Line ${row.line} is longer than ${MAX_ROW_LENGTH} characters.`);
    // Many cells may point at one long text, so the size of the file does not bound this.
    if ((total += characters) > MAX_SHEET_LENGTH)
      throw badFile(`The sheet has more than ${MAX_SHEET_LENGTH} characters.`);
  };
  const startRow = (line: number): void => {
    if (line > MAX_ROWS) throw badFile(`The sheet has more than ${MAX_ROWS} rows.`);
    if (!Number.isInteger(line) || line <= row.line)
      throw badFile('The workbook is damaged: its rows are out of order.');
    row = { line, cells: [], numbers: new Set() };
    [column, length] = [-1, 0];
  };
  const endCell = (): void => {
    const next = cell.attributes.r === undefined ? column + 1 : columnOf(cell.attributes.r);
    if (next <= column || next > LAST_COLUMN)
      throw badFile('The workbook is damaged: its cells are out of order.');
    column = next;
    if (cell.hasFormula && cell.value === undefined && cell.attributes.t !== 'str')
      throw badFile(
        `Line ${row.line} has a formula with no result. Open the workbook in a spreadsheet, and save it.`,
      );
    const { text, isNumber } = contentOf(cell, workbook);
    if (text === '') return;
    if (cell.attributes.t === 's') grow(text.length);
    while (row.cells.length < column) row.cells.push('');
    row.cells.push(text);
    if (isNumber) row.numbers.add(column);
  };

  return scanXml(file, finished, {
    open(name, attributes, parents) {
      if (name === 'row' && parents.at(-1) === 'sheetData') startRow(Number(attributes.r ?? row.line + 1));
      else if (name === 'c') cell = { attributes };
      else if (name === 'f') cell.hasFormula = true;
    },
    text(text, parents) {
      if (parents.at(-1) !== 'v' && !isCellText(parents)) return;
      grow(text.length);
      cell.value = (cell.value ?? '') + text;
    },
    close(name) {
      if (name === 'c') endCell();
      else if (name === 'row' && !isBlank(row) && finished.at(-1) !== row) finished.push(row);
    },
  });
}

/** Reads the sheet that is `chosen`, or else the first of those whose headers fit best. */
export async function openXlsx(zip: Zip, columns: Column[], chosen: string | undefined): Promise<Table> {
  const workbook = await readWorkbook(zip);
  const candidates = workbook.sheets.filter(({ name }) => chosen === undefined || name === chosen);
  let best: (Workbook['sheets'][number] & { known: number }) | undefined;
  for (const sheet of candidates.slice(0, MAX_SHEETS_SEARCHED)) {
    const top = await topOf(readRows(sheet.file, workbook));
    const { known } = findHeaderRow(
      top.map(({ cells }) => cells),
      columns,
    );
    if (!best || known > best.known) best = { ...sheet, known };
  }
  if (!best)
    throw badFile(`The workbook has no sheet${chosen === undefined ? '' : ` named ${quoted(chosen)}`}.`);

  if (best.known === 0 && candidates.length > MAX_SHEETS_SEARCHED)
    throw badFile(
      `None of the first ${MAX_SHEETS_SEARCHED} sheets has known headers. The option sheet chooses another.`,
    );

  const { name, file } = best;
  const onlyOne = `Only the sheet ${quoted(name)} is read. The option sheet chooses another.`;
  return { rows: () => readRows(file, workbook), assumed: candidates.length > 1 ? [onlyOne] : [] };
}
