// Workbooks written by hand, since no library writes one to the byte or past a spreadsheet's own bounds.
import { zipOf } from './sheets.js';

const textCell = (text) => `<c t="inlineStr"><is><t>${text}</t></is></c>`;
export const rowOf = (texts, line?) =>
  `<row${line ? ` r="${line}"` : ''}>${texts.map(textCell).join('')}</row>`;

/** A part of exactly that many bytes, with as many of `item` between its two ends as fit. */
export function partOf(bytes, start, item, end) {
  const room = bytes - start.length - end.length;
  return start + item.repeat(Math.floor(room / item.length)).padEnd(room) + end;
}

/** The files of a workbook. `sheets` has each one's rows as XML, and `parts` may have `sharedStrings` and `styles`. */
export function workbookFiles(sheets, parts = {}) {
  const all = {
    ...Object.fromEntries(
      sheets.map((rows, n) => [`sheet${n}`, `<worksheet><sheetData>${rows}</sheetData></worksheet>`]),
    ),
    ...parts,
  };
  const links = Object.keys(all).map(
    (name) => `<Relationship Id="${name}" Type="/${name}" Target="${name}.xml"/>`,
  );
  const listed = sheets.map((_, n) => `<sheet name="Sheet ${n}" r:id="sheet${n}"/>`);
  return {
    'xl/workbook.xml': `<workbook><sheets>${listed.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${links.join('')}</Relationships>`,
    ...Object.fromEntries(Object.entries(all).map(([name, xml]) => [`xl/${name}.xml`, xml])),
  };
}

export const workbook = (sheets, parts?) => zipOf(workbookFiles(sheets, parts));
