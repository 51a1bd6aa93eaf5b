import { expect } from '@jest/globals';
import { IMPORT_CHANGED } from '../../temporal-config/signals.js';
import { eventually } from '../support/eventually.js';
import { csv, importsOf } from '../support/imports.js';
import { startCommunity, succeeded } from '../support/members.js';
import { picture } from '../support/profiles.js';
import { zipOf } from '../support/sheets.js';
import { around, edge, letters, MIB, times } from './support/cases.js';
import { age, stall, untilStalled } from './support/database.js';
import { CAPPED, section } from './support/section.js';
import { partOf, rowOf, workbook, workbookFiles } from '../support/workbooks.js';

const HEADERS = ['from', 'to', 'type', 'amount'];
const PAYMENT = ['c1', 'c2', 'trade', '1'];
const CSV = csv(HEADERS, PAYMENT);
const SHEET = rowOf(HEADERS) + rowOf(PAYMENT);
const CONSUMERS = { group: 'consumers' };

let network;
const imports = importsOf(() => network.api);

const row = section('Imports', async () => (network = await startCommunity({}, CAPPED)));

/** The file that `make` gives at the bound is read, with no line invalid. One past it, the import is invalid. */
const file = (bound, make, names = String(bound)) =>
  around(bound, async () => {
    const taken = await imports.upload('payments', await make(bound));
    expect([taken.status, taken.error]).toEqual(['ready', null]);
    expect(await imports.lines(taken.id, 'status=invalid')).toEqual([]);
    const refused = await imports.upload('payments', await make(bound + 1));
    expect([refused.status, refused.error]).toEqual(['invalid', expect.stringContaining(names)]);
  });

/** The same for a line, which has the status `usual` at the bound. `make` gives its further cells, by header. */
const line = (bound, [usual, past], make, kind = 'payments') =>
  around(bound, async () => {
    const lineAt = async (size) => {
      const cells = make(size);
      const { id } = await imports.upload(
        kind,
        csv([...HEADERS, ...Object.keys(cells)], [...PAYMENT, ...Object.values(cells)]),
      );
      const [{ status, message }] = await imports.lines(id);
      return [status, message];
    };
    expect((await lineAt(bound))[0]).toBe(usual);
    expect(await lineAt(bound + 1)).toEqual([past, expect.stringContaining(String(bound))]);
  });

const fieldNames = (count) => times(count, (n) => `field.f${n}`);
const fields = (count, value) => Object.fromEntries(fieldNames(count).map((name) => [name, value]));

row('An upload', {
  bytes: edge(100 * MIB, '413 TLY-0001', async (bytes) => {
    const lines = Buffer.alloc(bytes, `\n${PAYMENT},${letters(2000)}`);
    const headers = `${HEADERS},field.note`;
    const answer = await imports.send('payments', Buffer.concat([Buffer.from(headers), lines], bytes));
    if (answer.status === 202) {
      const { status, counts } = await imports.until(answer.body.id, ({ status }) => status === 'ready');
      expect([status, counts.read]).toEqual(['ready', Math.ceil((bytes - headers.length) / 2015)]);
    }
    return answer;
  }),
});

row('A zip file or a workbook', {
  entries: file(20_000, (count) =>
    zipOf(
      { 'a.csv': CSV, ...Object.fromEntries(times(count - 1, (n) => [`${n}.txt`, ''])) },
      { compress: false },
    ),
  ),
  unpacked: file(
    1024 * MIB,
    (bytes) => {
      const filler = Buffer.alloc(64 * MIB);
      const files = Object.fromEntries(times(15, (n) => [`${n}.txt`, filler]));
      return zipOf(
        { 'a.csv': CSV, ...files, 'rest.txt': Buffer.alloc(bytes - 15 * filler.length - CSV.length) },
        { compressionLevel: 1 },
      );
    },
    '1024 MiB',
  ),
});

row('An image in a zip file', {
  bytes: file(
    10 * MIB,
    async (bytes) =>
      zipOf({ 'a.csv': CSV, 'a.png': Buffer.concat([await picture().png().toBuffer()], bytes) }),
    '10 MiB',
  ),
});

const part = (name, ...xml) =>
  file(64 * MIB, (bytes) => workbook([SHEET], { [name]: partOf(bytes, ...xml) }), '64 MiB');

row("A workbook in a zip file; a workbook's shared texts, or its styles", {
  workbook: file(
    64 * MIB,
    async (bytes) => {
      const withFiller = (length) =>
        zipOf({ ...workbookFiles([SHEET]), filler: Buffer.alloc(length) }, { compress: false });
      return zipOf({ 'a.xlsx': await withFiller(bytes - (await withFiller(0)).length) });
    },
    '64 MiB',
  ),
  // Short items, since each takes more room in memory than in the file.
  'shared texts': part('sharedStrings', '<sst>', '<si><t>ab</t></si>', '</sst>'),
  'shared texts that are empty': part('sharedStrings', '<sst>', '<si/>', '</sst>'),
  'runs of one shared text': part('sharedStrings', '<sst><si>', '<t>a</t>', '</si></sst>'),
  styles: part('styles', '<styleSheet>', '<font/>', '</styleSheet>'),
});

row("A workbook's cell formats, and number formats", {
  'cell formats': file(100_000, (count) =>
    workbook([SHEET], { styles: `<styleSheet><cellXfs>${'<xf/>'.repeat(count)}</cellXfs></styleSheet>` }),
  ),
  'number formats': file(100_000, (count) => {
    const formats = times(count, (n) => `<numFmt numFmtId="${n}" formatCode="0"/>`);
    return workbook([SHEET], { styles: `<styleSheet><numFmts>${formats.join('')}</numFmts></styleSheet>` });
  }),
});

/** A payment, and ten further cells that bring it to that many characters. */
const longRow = (length) => [
  ...PAYMENT,
  ...Array(9).fill(letters(20_000)),
  letters(length - 180_000 - PAYMENT.join('').length),
];
const LONG_HEADERS = [...HEADERS, ...fieldNames(10)];

row('A sheet', {
  'more of the longest rows than the heap holds': around(200_000, async (length) => {
    // One letter beyond Latin-1 doubles the memory that its cell takes.
    const longest = longRow(length - 10).map((cell) => cell.replace('x', 'ж'));
    const zip = await zipOf({
      'a.csv': Buffer.concat(
        [csv(LONG_HEADERS), ...Array(1500).fill(csv(longest))].map((text) => Buffer.from(text)),
      ),
    });
    expect(await imports.upload('payments', zip)).toMatchObject({ status: 'ready', counts: { read: 1500 } });
  }),
  'letters of two bytes in a row of a CSV file': file(200_000, (length) =>
    csv(LONG_HEADERS, longRow(length)).replaceAll('x', 'ж'),
  ),
  'rows of a CSV file': file(1_048_576, (count) => `${HEADERS}${'\n'.repeat(count - 1)}${PAYMENT}\n`),
  'rows of a workbook': file(1_048_576, (count) => workbook([rowOf(HEADERS) + rowOf(PAYMENT, count)])),
  columns: file(300, (count) =>
    csv([...HEADERS, ...fieldNames(count - 4)], [...PAYMENT, ...Array(count - 4).fill('')]),
  ),
  'characters in a row of a CSV file': file(200_000, (length) => csv(LONG_HEADERS, longRow(length))),
  'characters in a row of a workbook': file(200_000, (length) =>
    workbook([rowOf(LONG_HEADERS) + rowOf(longRow(length))]),
  ),
});

row('A workbook', {
  sheets: file(1000, (count) => workbook([SHEET, ...Array(count - 1).fill('')])),
  characters: file(200_000_000, (length) => {
    // A letter beyond Latin-1 takes two bytes of memory.
    const wideRow = (size) => rowOf(longRow(size).map((cell) => cell.replaceAll('x', 'ж')));
    const last = wideRow(length - LONG_HEADERS.join('').length - 999 * 200_000);
    return workbook([rowOf(LONG_HEADERS) + wideRow(200_000).repeat(999) + last]);
  }),
});

row('A cell', {
  // No field of a payment takes so much, so the line that is read goes on to fail its validation.
  characters: line(20_000, ['validationError', 'invalid'], (length) => ({ description: letters(length) })),
});

row('Where the headers are looked for', {
  rows: file(30, (place) => `${'A title\n\n'.repeat(place - 1)}${CSV}`),
  sheets: file(
    20,
    (place) => workbook([...Array(place - 1).fill(rowOf(['A title'])), SHEET]),
    'first 20 sheets',
  ),
});

const revision = (verb) =>
  edge(500, '400 0047', async (count) => {
    const { id } = await imports.upload('payments', csv(HEADERS, ...Array(count).fill(PAYMENT)));
    return network.api.post(`/v1/imports/${id}/lines/${verb}`, { lines: times(count, (n) => n + 2) });
  });

row('Lines skipped or included in one call', {
  skipped: revision('skip'),
  included: revision('include'),
});

row('Lines validated again because the line that they clashed with has changed', {
  count: around(500, async (most) => {
    const { id } = await imports.upload(
      'users',
      csv('name,username', ...Array(1 + most + 1).fill('A twin,twin')),
      CONSUMERS,
    );
    const lines = `/v1/imports/${id}/lines`;
    const clashOf = async (rival) => (await network.api.get(`${lines}/${2 + rival}`)).body.message;
    const withLine = (number) => `username is the same as on line ${number}.`;
    await succeeded(network.api.post(`${lines}/skip`, { lines: [2] }));
    expect([await clashOf(most), await clashOf(most + 1)]).toEqual([withLine(3), withLine(2)]);
    await succeeded(network.api.post(`${lines}/include`, { lines: [2 + most + 1] }));
    expect(await clashOf(most + 1)).toBe(withLine(3));
  }),
});

const FAILS = ['ready', 'validationError'];

row("A payment's or a transfer's description", {
  payment: line(256, FAILS, (length) => ({ description: letters(length) })),
  transfer: line(256, FAILS, (length) => ({ description: letters(length) }), 'transfers'),
});

row('Its `status.` and `field.` cells', {
  count: line(100, FAILS, (count) => ({ 'status.flow': 'done', ...fields(count - 1, 'x') })),
  characters: line(2000, FAILS, (length) => fields(1, letters(length))),
});

/** An import of one line more, cancelled while its first line is being written. */
const cancelled = (bound, kind, table, make, options?) =>
  around(bound, async () => {
    const { id } = await imports.upload(kind, make(bound + 1), options);
    const release = await stall(network, table);
    try {
      await succeeded(network.api.post(`/v1/imports/${id}/start`));
      await untilStalled(network);
      await succeeded(network.api.post(`/v1/imports/${id}/cancel`));
    } finally {
      await release();
    }
    expect((await imports.ended(id)).counts).toMatchObject({ imported: bound, skipped: 1 });
  });
const cents = (count) => csv(HEADERS, ...Array(count).fill('c1,c2,trade,0.01'));

row('Lines imported between two looks for a cancellation', {
  payments: cancelled(500, 'payments', 'transactions', cents),
  transfers: cancelled(1000, 'transfers', 'transactions', (count) => cents(count).replaceAll('0.01', '0.02')),
  users: cancelled(
    50,
    'users',
    'members',
    (count) => csv('name,username', ...times(count, (n) => `A member,joiner${n}`)),
    CONSUMERS,
  ),
});

row('Time that lines are kept', {
  days: around(30, async (days) => {
    const { id, workflowId } = await imports.run('payments', CSV);
    const timers = async () =>
      (await network.storedHistory(workflowId)).split('timerStartedEventAttributes').length;
    const pass = async (interval) => {
      await age(network, 'imports', ['created_at', 'finished_at'], interval, `id = '${id}'`);
      await network.temporal.workflow.getHandle(workflowId).signal(IMPORT_CHANGED);
    };
    const before = await timers();
    await pass(`${days * 24 - 1} hours`);
    await eventually(async () => expect(await timers()).toBeGreaterThan(before));
    expect(await imports.lines(id)).toHaveLength(1);

    await pass('1 hour');
    await network.result(workflowId);
    expect([(await imports.read(id)).status, await imports.lines(id)]).toEqual(['archived', []]);
  }),
});
