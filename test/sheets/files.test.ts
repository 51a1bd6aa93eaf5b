import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { openSheet } from '../../adapters/sheets/open.js';
import { csvLines } from '../../adapters/sheets/write.js';
import { tidyCell } from '../../domain/sheets/text.js';
import { rowOf, workbook as workbookWith } from '../support/workbooks.js';
import { workbookOf, zipOf } from '../support/sheets.js';

const COLUMNS = [
  { name: 'name', isRequired: true },
  { name: 'amount', holds: 'number' },
  { name: 'date', holds: 'date' },
  { name: 'password', holds: 'secret' },
  { name: 'mobile[].number' },
];

async function read(file, { locale = {}, ...choices } = {}) {
  const sheet = await openSheet(Buffer.from(file), {
    columns: COLUMNS,
    ignored: ['reason'],
    locale: { decimalMark: '.', timeZone: 'UTC', separator: ',', ...locale },
    choices,
  });
  const rows = [];
  for await (const row of sheet.rows()) rows.push(row);
  const headers = sheet.columns.map(({ header }) => header);
  return { ...sheet, headers, rows, cells: rows.map(({ cells }) => cells), assumed: sheet.assumed.join(' ') };
}

const CLEAN = 'name,amount\nCafé Ñandú,5\n"Nuts, bolts",7\n';
const CELLS = [
  ['Café Ñandú', '5'],
  ['Nuts, bolts', '7'],
];

describe('a CSV file', () => {
  test.each([
    ['a byte-order mark', `\uFEFF${CLEAN}`],
    ...['utf-16le', 'utf-16be', 'utf-32le'].map((name) => [
      name,
      iconv.encode(CLEAN, name, { addBOM: true }),
    ]),
    ['UTF-16 with no mark', iconv.encode(CLEAN, 'utf-16le')],
    ['windows-1252', iconv.encode(CLEAN, 'windows-1252')],
    ['accents apart from their letters', CLEAN.normalize('NFD')],
    ['mixed line ends, and none at the end', 'name,amount\rCafé Ñandú,5\r\n"Nuts, bolts",7'],
    ['semicolons', 'name;amount\nCafé Ñandú;5\nNuts, bolts;7\n'],
    ['tabs', 'name\tamount\n"Café Ñandú"\t5\nNuts, bolts\t7\n'],
    ['a sep= line', 'sep=^\nname^amount\nCafé Ñandú^5\nNuts, bolts^7\n'],
    ['spaces around fields', ' NAME , Amount \nCafé Ñandú , 5\n "Nuts, bolts" , 7\n'],
    ['a title and details above', `Members, by name\nName:,March\n\n${CLEAN}`],
    ['blank rows', 'name,amount\n\nCafé Ñandú,5\n  \n"Nuts, bolts",7\n,\n,,\n'],
    ['a separator after each row', CLEAN.replaceAll('\n', ',\n')],
    ['columns that are not ours', ',name,colour,amount,Reason\n0,Café Ñandú,red,5,x\n1,"Nuts, bolts",,7,y\n'],
  ])('with %s reads as a clean one', async (_change, file) => {
    expect(await read(file)).toMatchObject({ headers: ['name', 'amount'], cells: CELLS, rowCount: 2 });
  });

  test.each([
    ['windows-1251', 'RU', 'Пекарня у моста'],
    ['windows-1250', 'PL', 'Spółdzielnia Łąka'],
    ['shift_jis', 'JP', '港のパン屋'],
  ])('in %s is read as such in %s, or with the option', async (encoding, country, name) => {
    const file = iconv.encode(`name\n${name}\n`, encoding);
    expect(await read(file, { locale: { country } })).toMatchObject({
      cells: [[name]],
      assumed: expect.stringContaining(encoding),
    });
    expect((await read(file, { encoding })).cells).toEqual([[name]]);
  });

  test('is read whole where a character or a line end straddles two chunks', async () => {
    const { cells } = await read(`name\r\n${'ñ€\r\n'.repeat(30_000)}`);
    expect([cells.length, new Set(cells.flat())]).toEqual([30_000, new Set(['ñ€'])]);
  });

  test('of over a megabyte may have old Mac line ends', async () => {
    expect((await read(`name\r${`${'x'.repeat(999)}\r`.repeat(1200)}`)).rowCount).toBe(1200);
  });

  test('may have a row of 200,000 characters, however many bytes they take, and no more', async () => {
    const withRowOf = (length) => read(`name,password\nA,${'ж'.repeat(length - 1)}\n`);
    expect((await withRowOf(200_000)).rowCount).toBe(1);
    await expect(withRowOf(200_001)).rejects.toThrow('Line 2 is longer than 200000 characters');
  });

  test('lets other work run while it reads blank lines', async () => {
    let turns = 0;
    let next = setImmediate(function count() {
      turns += 1;
      next = setImmediate(count);
    });
    await read(`name,amount${'\n'.repeat(20_000)}A,1`).finally(() => clearImmediate(next));
    expect(turns).toBeGreaterThan(10);
  });

  test('is refused for an endless row of separators', async () => {
    await expect(read(`name\nA\n${','.repeat(600_000)}`)).rejects.toThrow(
      'Line 3 is longer than 200000 characters',
    );
  });

  test('numbers its lines as a spreadsheet does, and says what it left out', async () => {
    const { rows, assumed } = await read('Title\n\nname,colour\n"two\nlines",red\n\n5" nails,grey\n');
    expect(rows).toEqual([
      { line: 4, cells: ['two\nlines'] },
      { line: 6, cells: ['5" nails'] },
    ]);
    expect(assumed).toMatch(/headers are on line 3.*"colour" is unknown. The nearest known one is/);
  });

  test('keeps the identifiers of its headers', async () => {
    const { headers } = await read('name,Mobile [Work].Number,mobile[2].number,mobile.number\n');
    expect(headers).toEqual(['name', 'mobile[work].number', 'mobile[2].number', 'mobile.number']);
  });

  test('marks a line whose cells have slipped, and keeps no cell that may be a password', async () => {
    const { rows } = await read('name,amount,password,date\nA,1,500,hunter2,\nB,hunter2,\nC,1," two ",\n');
    expect(rows).toEqual([
      { line: 2, cells: ['A', '1', '', ''], problem: 'The header has 4 fields, and the line has 5.' },
      { line: 3, cells: ['B', '', '', ''], problem: 'The header has 4 fields, and the line has 3.' },
      { line: 4, cells: ['C', '1', ' two ', ''] },
    ]);
  });

  test('marks a line with a cell that is too long', async () => {
    expect((await read(`name\n${'x'.repeat(20_001)}`)).rows[0].problem).toBe(
      'name has more than 20000 characters.',
    );
  });

  test.each(
    [
      ['', 'The file is empty.'],
      ['ana,hunter2\n', 'None of the first 30 rows has headers such as name'],
      ['name,amuont\n', 'The header "amuont" is unknown. The nearest known one is "amount".'],
      ['name,Payment date\n', 'The nearest known one is "date"'],
      ['name,mobile\n', 'The nearest known one is "mobile[1].number"'],
      ['name,field.shoe\n', 'The header "field.shoe" is unknown'],
      ['name,amount,Amount\n', 'The header "amount" is there twice.'],
      ['amount\n5\n', 'The header "name" is missing.'],
      ['name,amount\nA,1\n"B,2\nC,3\n', 'Line 3 has a quote out of place'],
      ['name,amount\n"A,1\nB,2\n"C",3\n', 'Line 2 has a quote out of place'],
      [`name\n${'x'.repeat(300_000)}`, 'Line 2 is longer than 200000 characters'],
      [`name${',x'.repeat(300)}\n`, 'more than 300 columns'],
      [Buffer.concat([Buffer.from('name\nCafé\n'), iconv.encode('Café\n', 'latin1')]), 'partly in UTF-8'],
      [iconv.encode('name\nCafé\n', 'macintosh'), 'its encoding is unclear'],
      [Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'old Excel workbook'],
    ].map(([file, cause]) => [cause, file]),
  )('is refused: %s', async (cause, file) => {
    await expect(read(file)).rejects.toMatchObject({
      kind: 'INVALID_FIELD',
      message: expect.stringContaining(cause),
    });
  });

  test('is not quoted when its first row may be data, with a password in it', async () => {
    await expect(read('Ana,date,Summer.2024,password123\n')).rejects.toMatchObject({
      message: expect.not.stringMatching(/Summer|password123/),
    });
  });

  test('that we write, with any text and separator, reads back the same', async () => {
    const text = fc
      .string({ unit: fc.constantFrom(...'aé,;|\t"\n \'=+-@') })
      .map((each) => `${each}.`.trim());
    const rows = fc.array(fc.tuple(text, text), { minLength: 1, maxLength: 5 });
    await fc.assert(
      fc.asyncProperty(rows, fc.constantFrom(',', ';', '\t', '|'), async (cells, separator) => {
        fc.pre(cells.flat().every((cell) => tidyCell(`x${cell}`) === `x${cell}`));
        expect((await read(csvLines([['name', 'mobile.number'], ...cells], separator))).cells).toEqual(cells);
      }),
      { seed: 7, numRuns: 300 },
    );
  });
});

describe('what can be read in two ways', () => {
  const fileOf = (header, values) => ['name;' + header, ...values.map((value) => `A;${value}`)].join('\n');
  const DAY_FIRST = { locale: { dateOrder: 'dayFirst' } };

  test.each([
    [
      'amount',
      ['1,500'],
      {},
      { decimalMark: '.' },
      '"1,500" on line 2 is read with a decimal point, since the configuration says so.',
    ],
    ['amount', ['1,500'], { decimalMark: ',' }, { decimalMark: ',' }, 'since the option decimalMark says so'],
    ['amount', ['1.500,25', '3'], {}, { decimalMark: ',' }, '"1.500,25" on line 2 has a decimal comma'],
    ['date', ['01/02/2024'], DAY_FIRST, { dateOrder: 'dayFirst' }, 'is read with the day first'],
    [
      'date',
      ['01/02/2024', '01/13/2024'],
      {},
      { dateOrder: 'monthFirst' },
      'since "01/13/2024" on line 3 has the month first',
    ],
    [
      'date',
      ['45322'],
      { timeZone: 'Asia/Tokyo' },
      { timeZone: 'Asia/Tokyo' },
      'count of days since 1900. Dates that name no time zone are in Asia/Tokyo.',
    ],
    ['date', ['31-Jan-24'], {}, {}, 'is from 1930 to 2029'],
  ])('%s %j with %j is settled, and stated', async (header, values, options, notation, statement) => {
    expect(await read(fileOf(header, values), options)).toMatchObject({
      notation,
      assumed: expect.stringContaining(statement),
    });
  });

  test.each([
    [
      'amount',
      ['12,5', '19.99'],
      {},
      '"12,5" on line 2 has a decimal comma, but "19.99" on line 3 has a decimal point',
    ],
    ['amount', ['12,5', '1,500'], {}, 'but the configuration expects a decimal point, so "1,500" on line 3'],
    ['amount', ['12,5'], { decimalMark: '.' }, 'but the option decimalMark asks for a decimal point'],
    ['date', ['01/02/2024'], {}, 'Say which with the option dateOrder ("dayFirst" or "monthFirst")'],
    ['date', ['01/02/2024', '01/13/2024'], DAY_FIRST, 'but the configuration expects the day first'],
    ['date', ['13/01/2024', '01/13/2024'], {}, 'Write them all one way'],
  ])('%s %j with %j is refused', async (header, values, options, cause) => {
    await expect(read(fileOf(header, values), options)).rejects.toThrow(cause);
  });
});

describe('a workbook', () => {
  const HEADERS = rowOf(['name', 'amount']);
  const numberFormats = Array.from({ length: 100_001 }, (_, id) => `<numFmt numFmtId="${id}"/>`).join('');

  test.each([
    [
      'more than 100000 formats',
      [HEADERS],
      { styles: `<s><cellXfs>${'<xf/>'.repeat(100_001)}</cellXfs></s>` },
    ],
    ['more than 100000 formats', [HEADERS], { styles: `<s><numFmts>${numberFormats}</numFmts></s>` }],
    ['more than 1048576 rows', [HEADERS + rowOf(['Late', '1'], 1_048_577)], {}],
    ['None of the first 20 sheets', [...Array(20).fill(rowOf(['A title'])), HEADERS], {}],
  ])('past a bound is refused by name: %s', async (cause, sheets, parts) => {
    await expect(read(await workbookWith(sheets, parts))).rejects.toThrow(cause);
  });

  const ROWS = [
    ['Our members'],
    [],
    ['Name', 'Amount', 'Date', 'mobile.number'],
    [
      { richText: [{ text: 'Nuts ' }, { text: '& bolts', font: { bold: true } }] },
      0.1 + 0.2,
      new Date('2024-02-01'),
      99123456,
    ],
    [true, { formula: 'B4*2', result: 1.234 }, new Date('2024-02-01T14:30:00Z')],
  ];

  test.each([false, true])('gives what its cells show (dates from 1904: %s)', async (date1904) => {
    const file = await workbookOf({ Notes: [['Read me']], People: ROWS }, (workbook) => {
      workbook.properties.date1904 = date1904;
      workbook.getWorksheet('People').getCell('D4').numFmt = '000000000';
    });
    expect(await read(file)).toMatchObject({
      format: 'xlsx',
      assumed: expect.stringContaining('Only the sheet "People" is read'),
      rows: [
        { line: 4, cells: ['Nuts & bolts', '0.3', '2024-02-01', '099123456'] },
        { line: 5, cells: ['true', '1.234', '2024-02-01T14:30:00', ''] },
      ],
    });
  });

  test('has numbers that no configuration can turn into thousands', async () => {
    const { cells, notation } = await read(await workbookOf({ People: ROWS }), {
      locale: { decimalMark: ',' },
    });
    expect([cells[1][1], notation.decimalMark]).toEqual(['1,234', ',']);
  });

  test('is refused for a formula with no result, or a sheet that it lacks', async () => {
    const file = await workbookOf({
      People: [
        ['name', 'amount'],
        ['A', { formula: '1+1' }],
      ],
    });
    await expect(read(file)).rejects.toThrow('Line 2 has a formula with no result');
    await expect(read(file, { sheet: 'Others' })).rejects.toThrow('no sheet named "Others"');
  });

  test('is refused if its cells repeat one long text beyond all bounds', async () => {
    const row = ['A', ...Array(6).fill('x'.repeat(30_000))];
    const file = await workbookOf({ People: [['name'], ...Array(1200).fill(row)] });
    await expect(read(file)).rejects.toThrow('more than 200000000 characters');
  });
});

describe('a zip file', () => {
  const replaced = (zip, from, to) => Buffer.from(zip.toString('latin1').replaceAll(from, to), 'latin1');

  test('gives its sheet, and its images by their paths from there', async () => {
    const clutter = { '__MACOSX/export/._people.csv': 'x', 'export/.DS_Store': 'x' };
    const { cells, images } = await read(
      await zipOf({ 'export/people.CSV': CLEAN, 'export/Photos/A.PNG': 'pixels', ...clutter }),
    );
    expect([cells, images.map(({ path }) => path)]).toEqual([CELLS, ['photos/a.png']]);
    expect(String(await images[0].read())).toBe('pixels');
  });

  test('may hold a workbook', async () => {
    const workbook = await workbookOf({ People: [['name', 'amount'], ...CELLS] });
    expect((await read(await zipOf({ 'people.xlsx': workbook }))).cells).toEqual(CELLS);
  });

  test.each(['../a.png', '..\\a.png', '/x/a.png', 'C:/a.png'])(
    'is refused for an entry named %s',
    async (path) => {
      const zip = await zipOf({ 'people.csv': CLEAN, 'xx/a.png': 'pixels' });
      await expect(read(replaced(zip, 'xx/a.png', path))).rejects.toThrow('leads out of its folder');
    },
  );

  test.each([
    [2 ** 30 + 1, 'unpacks to more than 1024 MiB'],
    [10, 'damaged or cut short'],
  ])('is refused for an entry that claims %d bytes', async (size, cause) => {
    const zip = await zipOf({ 'people.csv': CLEAN.repeat(100) });
    zip.writeUInt32LE(size, zip.indexOf('PK\x01\x02') + 24);
    await expect(read(zip)).rejects.toThrow(cause);
  });

  test('is refused if it claims too many entries', async () => {
    const zip = await zipOf({ 'people.csv': CLEAN });
    zip.writeUInt16LE(20_001, zip.lastIndexOf('PK\x05\x06') + 10);
    await expect(read(zip)).rejects.toThrow('more than 20000 entries');
  });

  test('is refused if a byte has changed, if it is cut short, or unless it has one sheet', async () => {
    const zip = await zipOf({ 'people.csv': CLEAN }, { compress: false });
    await expect(read(replaced(zip, '",7', '",9'))).rejects.toThrow(
      '"people.csv" in the zip file is damaged',
    );
    await expect(read(zip.subarray(0, -10))).rejects.toThrow('damaged or cut short');
    await expect(read(await zipOf({ 'a.png': 'pixels' }))).rejects.toThrow('no CSV or xlsx file');
    await expect(read(await zipOf({ 'a.csv': CLEAN, 'b.csv': CLEAN }))).rejects.toThrow(
      'has "a.csv" and "b.csv"',
    );
  });
});
