import { posix } from 'node:path';
import ssf from 'ssf';
import { MAX_FORMATS, MAX_PART_BYTES, MAX_WORKBOOK_PARTS } from '../../domain/sheets/bounds.js';
import { badFile } from '../../domain/sheets/refusal.js';
import { type Attributes, readXml, type XmlListener } from './xml.js';
import { refuseIfLarger, type Zip, type ZippedFile } from './zip.js';

/** What the cells of an xlsx file refer to. */
export interface Workbook {
  /** Those that are not hidden, in the order of their tabs. */
  sheets: { name: string; file: ZippedFile }[];
  texts: string[];
  /** By a cell's style. `width` is that of a format such as `00000`, which shows zeros in front. */
  formats: { isDate: boolean; width: number }[];
  countsFrom1904: boolean;
}

const WORKBOOK = 'xl/workbook.xml';

/** The built-in formats that show a date, those of East Asian versions included. */
const isBuiltInDate = (id: number): boolean =>
  (id >= 14 && id <= 17) || id === 22 || (id >= 27 && id <= 31) || id === 36 || (id >= 50 && id <= 58);

export function isWorkbook({ files }: Zip): boolean {
  return files.some(({ path }) => path === WORKBOOK);
}

/** Text is in `t`. Under `rPh` it is only a guide to pronunciation. */
export function isCellText(parents: string[]): boolean {
  return parents.at(-1) === 't' && parents.at(-2) !== 'rPh';
}

function addPart<Part>(parts: Part[], part: Part): void {
  if (parts.push(part) > MAX_WORKBOOK_PARTS)
    throw badFile(`The workbook has more than ${MAX_WORKBOOK_PARTS} parts.`);
}

export async function readWorkbook({ files }: Zip): Promise<Workbook> {
  const read = async (file: ZippedFile | undefined, listener: XmlListener): Promise<void> => {
    if (!file) return;
    refuseIfLarger(file, MAX_PART_BYTES);
    await readXml(file, listener);
  };
  const at = (path: string): ZippedFile | undefined => files.find((file) => file.path === path);

  const links: Attributes[] = [];
  await read(at('xl/_rels/workbook.xml.rels'), {
    open(name, attributes) {
      if (name === 'Relationship') addPart(links, attributes);
    },
  });
  const linked = (isWanted: (link: Attributes) => boolean | undefined): ZippedFile | undefined =>
    at(posix.resolve('/xl', links.find(isWanted)?.Target ?? '').slice(1));

  const workbook: Workbook = { sheets: [], texts: [], formats: [], countsFrom1904: false };
  await read(at(WORKBOOK), {
    open(name, attributes) {
      if (name === 'workbookPr') workbook.countsFrom1904 = /^(1|true)$/.test(attributes.date1904 ?? '');
      if (name !== 'sheet' || (attributes.state ?? 'visible') !== 'visible') return;
      const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
      const file = linked(({ Id }) => Id === id);
      if (!file) throw badFile('The workbook is damaged: one of its sheets is missing.');
      addPart(workbook.sheets, { name: attributes.name ?? '', file });
    },
  });

  // Joined at the end, since a text that grows by `+=` keeps a node in memory for each of its parts.
  let runs: string[] = [];
  await read(
    linked(({ Type }) => Type?.endsWith('/sharedStrings')),
    {
      text(part, parents) {
        if (isCellText(parents)) runs.push(part);
      },
      close(name) {
        if (name !== 'si') return;
        workbook.texts.push(runs.join(''));
        runs = [];
      },
    },
  );

  const codes = new Map<string | undefined, string | undefined>();
  await read(
    linked(({ Type }) => Type?.endsWith('/styles')),
    {
      open(name, { numFmtId, formatCode }, parents) {
        if (name === 'numFmt' && parents.at(-1) === 'numFmts') codes.set(numFmtId, formatCode);
        refuseIfTooManyFormats(codes.size);
        if (name !== 'xf' || parents.at(-1) !== 'cellXfs') return;
        const code = codes.get(numFmtId);
        refuseIfTooManyFormats(workbook.formats.length + 1);
        workbook.formats.push({
          isDate:
            code === undefined ? isBuiltInDate(Number(numFmtId)) : ssf.is_date(code) && /[dy]/i.test(code),
          width: code !== undefined && /^0{1,30}$/.test(code) ? code.length : 0,
        });
      },
    },
  );
  return workbook;
}

function refuseIfTooManyFormats(count: number): void {
  if (count > MAX_FORMATS) throw badFile(`The workbook has more than ${MAX_FORMATS} formats.`);
}
