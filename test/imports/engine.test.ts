import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { PACKAGE_ROOT } from '../../adapters/package.js';
import { importPage } from '../../services/imports/import-page.js';
import { nextLines } from '../../services/imports/lines.js';
import { postPayments } from '../../services/ledger/post.js';
import { IMPORT_CHANGED } from '../../temporal-config/signals.js';
import { run, scratchFolder } from '../support/command.js';
import { eventually } from '../support/eventually.js';
import { clientOf } from '../support/http.js';
import { csv, importsOf } from '../support/imports.js';
import { startCommunity, succeeded } from '../support/members.js';

const PAYMENTS = 'from,to,type,amount,description';
const TRANSFERS = 'from,to,type,date,amount';
const USERS = 'name,username,email,password';
const CONSUMERS = { group: 'consumers' };

let network, api, ledger;
const imports = importsOf(() => api);

beforeAll(async () => {
  network = await startCommunity();
  api = network.api;
  ledger = await api.ledgerPath();
});
afterAll(async () => {
  await imports.verified();
  await network.close();
});

const balanceOf = async ({ alias }) =>
  (await api.get(`${ledger}/accounts/alias/${alias}/balances`)).body.items[0];
const available = async (...members) =>
  Promise.all(members.map(async (each) => (await balanceOf(each)).available));
const pair = async (funds = 100_00) => [await network.join({ funds }), await network.join()];
const verdicts = async (id) => (await imports.lines(id)).map(({ status, message }) => [status, message]);
const counts = (read, imported, skipped, failed) => ({ read, imported, skipped, failed, pending: 0 });

/** Moves the import 31 days into the past, and waits for its workflow to end. */
async function age({ id, workflowId }, history) {
  await network.sql(
    `UPDATE imports SET created_at = created_at - interval '31 days', finished_at = finished_at - interval '31 days'
     WHERE id = '${id}'`,
  );
  await network.temporal.workflow.getHandle(workflowId).signal(IMPORT_CHANGED);
  await network.result(workflowId);
  await network.keepHistory(history, workflowId);
}

describe('payments', () => {
  test('every problem shows before anything moves, and lines can be skipped and put right', async () => {
    const [a, b] = await pair();
    const { id, ...uploaded } = await imports.upload(
      'payments',
      csv(
        PAYMENTS,
        `${a.name},${b.name},units.trade,19.99,Eggs`,
        `${a.name},nobody,units.trade,1,`,
        `${a.name},${b.name},units.barter,1,`,
        `${a.name},${b.name},trade,KES 750.00,`,
        `${a.name},${b.name},trade,1,500,Unquoted`,
        `${a.name},${a.name},trade,1,`,
        `system,${b.name},trade,1,`,
        `${a.name},${b.name},trade,"48,000",Too much`,
        `${a.name},${b.name},trade,2,To skip`,
      ),
    );
    expect(await verdicts(id)).toEqual([
      ['ready', null],
      ['validationError', 'to is not the login name of a user.'],
      ['validationError', expect.stringMatching(/^type must be a payment type, such as units.trade/)],
      ['validationError', expect.stringMatching(/^amount is marked "KES"/)],
      ['invalid', 'The header has 5 fields, and the line has 6.'],
      ['validationError', 'to is the same account as from.'],
      ['validationError', 'from must be a user for this type.'],
      ['ready', null],
      ['ready', null],
    ]);
    expect(uploaded.assumed).toEqual([
      expect.stringMatching(/"48,000" on line 9 is read with a decimal point/),
    ]);
    expect(await available(a, b)).toEqual(['100', '0']);

    const lines = `/v1/imports/${id}/lines`;
    expect((await api.patch(`${lines}/3`, { values: { to: b.name } })).body.status).toBe('ready');
    expect((await api.patch(`${lines}/3`, { values: { too: b.name } })).status).toBe(400);
    expect((await api.patch(`${lines}/6`, { values: { description: 'x' } })).body.message).toBe(
      'type is required.',
    );
    expect((await api.post(`${lines}/skip`, { lines: [99] })).status).toBe(404);
    await succeeded(api.post(`${lines}/skip`, { lines: [2, 10] }));
    await succeeded(api.post(`${lines}/include`, { lines: [2] }));

    const done = await imports.start(id);
    expect(done).toMatchObject({ status: 'imported', counts: counts(9, 2, 1, 6) });
    expect(await imports.lines(id, 'status=importError')).toMatchObject([
      { line: 9, message: `Account ${a.alias} does not have enough funds.` },
    ]);
    expect(await available(a, b)).toEqual(['79.01', '20.99']);
    expect((await api.patch(`${lines}/4`, { values: {} })).status).toBe(409);
    expect((await api.post(`/v1/imports/${id}/start`)).body.status).toBe('imported');

    await age(done, 'import-payments');
    expect(await imports.read(id)).toMatchObject({ status: 'archived', counts: done.counts, headers: [] });
    expect(await imports.lines(id)).toEqual([]);
  });

  test("meet their type's bounds, fees and rules, which transfers skip", async () => {
    const [a, b] = await pair(1000_00);
    const bounds = { minAmount: '2', maxAmount: '100' };
    await network.define('payment-types', {
      name: 'rent',
      label: 'Rent',
      from: 'units',
      to: 'units',
      ...bounds,
    });
    await network.define('packages', {
      feeGroupLabel: 'Rent',
      ledgerId: ledger.split('/').at(-1),
      transactionRoute: 'rent',
      enable: true,
      fees: {
        handling: {
          feeLabel: 'Handling',
          calculationModel: { applicationRule: 'flatFee', calculations: [{ type: 'flat', value: '1' }] },
          referenceAmount: 'originalAmount',
          priority: 1,
          isDeductibleFrom: false,
          creditAccount: '@external/UNITS',
        },
      },
    });
    const expression = 'transaction.subType == "import" && transaction.amount == 7700';
    const rule = await network.define('rules', { name: 'Look at 77', expression, action: 'REVIEW' });
    await network.define(`rules/${rule.id}/activate`);
    const file = csv(PAYMENTS, ...[10, 1, 101, 77].map((amount) => `${a.name},${b.name},rent,${amount},`));

    expect(await verdicts((await imports.run('payments', file)).id)).toEqual([
      ['imported', null],
      ['validationError', 'amount must be at least 2.00.'],
      ['importError', expect.stringMatching(/would pass a limit/)],
      ['imported', expect.stringMatching(/sent it to review/)],
    ]);
    expect(await available(a, b)).toEqual(['911', '10']);
    expect((await imports.run('transfers', file)).counts).toEqual(counts(4, 4, 0, 0));
    expect(await available(a, b)).toEqual(['722', '199']);
  });

  test('a line is checked again when it is imported', async () => {
    const [a, b] = await pair();
    await network.define('payment-types', { name: 'brief', label: 'Brief', from: 'units', to: 'units' });
    const { id } = await imports.upload('payments', csv(PAYMENTS, `${a.name},${b.name},brief,1,`));
    await network.redefine('payment-types/brief', { enabled: false });
    await imports.start(id);
    expect(await verdicts(id)).toEqual([['importError', 'type is disabled.']]);
  });

  test('the same lines again bring a warning, and are paid only on purpose', async () => {
    const [a, b] = await pair();
    const first = await imports.run('payments', csv(PAYMENTS, `${a.name},${b.name},trade,1.50,Tea`));
    const resaved = csv('Amount;From;To;Type;Description', `1,5;${a.name};${b.name};trade;Tea`);
    const again = await imports.upload('payments', resaved);
    expect([first.warnings, again.warnings]).toEqual([[], [expect.stringContaining(first.id)]]);
    expect((await api.post(`/v1/imports/${again.id}/start`)).status).toBe(409);
    await imports.start(again.id, { allowRepeat: true });
    expect(await available(b)).toEqual(['3']);
  });

  test('a file that was put right and uploaded whole does not pay its good lines again', async () => {
    const [a, b] = await pair();
    const file = (payee) =>
      csv(PAYMENTS, `${a.name},${payee},trade,2,Milk`, `${a.name},${b.name},trade,1,Tea`);
    const first = await imports.run('payments', file('nobody'));
    const again = await imports.upload('payments', file(b.name));
    expect(again.warnings).toEqual([
      `Import ${first.id} has already taken 1 of these lines. The first is line 3.`,
    ]);
    expect((await api.post(`/v1/imports/${again.id}/start`)).status).toBe(409);

    // A read that compared the lines again would find nothing in common now.
    const scramble = () =>
      network.sql('UPDATE import_lines SET digest = reverse(digest) WHERE import_id = $1', [again.id]);
    await scramble();
    expect((await api.get(`/v1/imports/${again.id}`)).body.warnings).toEqual(again.warnings);
    await scramble();

    const skipped = await api.post(`/v1/imports/${again.id}/lines/skip`, { lines: [3] });
    expect(skipped.body.warnings).toEqual([]);
    await imports.start(again.id);
    expect(await available(b)).toEqual(['3']);
  });

  test('a line that was on its way when the import ended cannot be paid afterwards', async () => {
    const [a, b] = await pair();
    const { id } = await imports.upload('payments', csv(PAYMENTS, `${a.name},${b.name},trade,1,Late`));
    // What a workflow leaves behind if it is terminated just before it posts.
    const { requests } = await importPage(network.tenant, id, 0, 'terminated');
    await succeeded(api.post(`/v1/imports/${id}/cancel`));
    expect((await imports.ended(id)).counts).toEqual(counts(1, 0, 0, 1));
    expect(await postPayments(network.tenant, { requests }, 'terminated')).toHaveLength(1);
    expect(await available(b)).toEqual(['0']);
  });

  test('a cancelled import keeps what it paid, and skips the rest', async () => {
    const [a, b] = await pair();
    const file = csv(PAYMENTS, ...Array(1500).fill(`${a.name},${b.name},trade,0.01,`));
    const { id } = await imports.upload('payments', file);
    // The first page waits for this lock, so the cancellation arrives while it is under way.
    await network.tenant.db.$transaction(async (db) => {
      await db.$executeRaw`SELECT FROM balances WHERE id = ${(await balanceOf(b)).id}::uuid FOR UPDATE`;
      await succeeded(api.post(`/v1/imports/${id}/start`));
      await eventually(async () =>
        expect(await network.sql('SELECT FROM import_lines WHERE movement IS NOT NULL')).not.toEqual([]),
      );
      await succeeded(api.post(`/v1/imports/${id}/cancel`));
    });
    const done = await imports.ended(id);
    expect(done).toMatchObject({ status: 'cancelled', counts: counts(1500, 500, 1000, 0) });
    expect(await available(b)).toEqual(['5']);
    const { body: rest } = await api.get(`/v1/imports/${id}/failed-lines?withSkipped=true`);
    expect(rest.match(/^Line \d+: The import ended before this line/gm)).toHaveLength(1000);
  });
});

describe('transfers', () => {
  test('keep their dates, and may leave a balance beyond a limit that still binds payments', async () => {
    const [a, b] = [await network.join(), await network.join()];
    await succeeded(api.patch(`${ledger}/balances/${(await balanceOf(b)).id}`, { upperLimit: '10' }));
    const done = await imports.run(
      'transfers',
      csv(
        `${TRANSFERS},status.flow1`,
        `${a.name},${b.name},units.trade,25/06/2014 10:00,80,delivered`,
        `${b.name},${a.name},units.trade,01/07/2014,50,`,
        `${a.name},${b.name},units.trade,25/06/2999,1,`,
      ),
    );
    const [first, , future] = await imports.lines(done.id);
    expect(future.message).toBe('date is in the future.');
    expect((await api.get(`${ledger}/transactions/${first.entityId}`)).body).toMatchObject({
      createdAt: '2014-06-25T10:00:00.000Z',
      metadata: { 'status.flow1': 'delivered' },
    });
    expect(await available(a, b)).toEqual(['-30', '30']);
    await imports.verified();
    await age(done, 'import-transfers');

    const paid = await imports.run(
      'payments',
      csv(PAYMENTS, `${a.name},c2,trade,0.01,`, `c1,${b.name},trade,0.01,`, `${b.name},${a.name},trade,25,`),
    );
    expect((await verdicts(paid.id)).map(([status]) => status)).toEqual([
      'importError',
      'importError',
      'imported',
    ]);
    const { id } = await balanceOf(a);
    await expect(network.sql(`UPDATE balances SET available = -501 WHERE id = '${id}'`)).rejects.toThrow(
      /within_credit_limit/,
    );
  });

  test('need a permission of their own', async () => {
    const { key } = await network.define('api-keys', { name: 'Payroll', role: 'importer' });
    const importer = clientOf(network.server.url, key);
    const file = csv(PAYMENTS, 'c1,c2,trade,0.03,');
    const { id } = await imports.upload('transfers', file);
    const calls = [
      importer.post('/v1/imports?kind=payments', file),
      importer.post('/v1/imports?kind=transfers', file),
      importer.post(`/v1/imports/${id}/start`),
      importer.patch(`/v1/imports/${id}/lines/2`, { values: { amount: '1000' } }),
      importer.post('/v1/imports/transfers/switch-off', { forGood: true }),
    ];
    expect((await Promise.all(calls)).map(({ status }) => status)).toEqual([202, 403, 403, 403, 403]);
  });
});

describe('files', () => {
  test.each([
    ['from,to,type,amuont\nc1,c2,trade,1', /"amuont" is unknown. The nearest known one is "amount"/],
    [PAYMENTS, /no lines below its headers/],
    ['PK\x03\x04 and no more', /damaged/],
  ])('%j is invalid', async (file, cause) => {
    const seen = await imports.upload('payments', file);
    expect(seen).toMatchObject({ status: 'invalid', error: expect.stringMatching(cause) });
    await age(seen, 'import-invalid');
    expect((await api.get(`/v1/imports/${seen.id}`)).status).toBe(404);
  });

  test('an import that nobody starts is deleted, and so is one that is cancelled first', async () => {
    const file = csv(PAYMENTS, 'c1,c2,trade,0.07,');
    const [left, cancelled] = [
      await imports.upload('payments', file),
      await imports.upload('payments', file),
    ];
    await succeeded(api.post(`/v1/imports/${cancelled.id}/cancel`));
    await age(await imports.ended(cancelled.id), 'import-cancelled');
    await age(left, 'import-never-started');
    expect(await network.sql(`SELECT FROM imports WHERE id IN ('${left.id}', '${cancelled.id}')`)).toEqual(
      [],
    );
  });

  test('a fault that is no line’s ends the import, and the counts still add up', async () => {
    const seen = await imports.upload('payments', csv(PAYMENTS, 'c1,c2,trade,0.08,'));
    await network.sql(`ALTER TABLE import_lines ADD CONSTRAINT broken CHECK (movement IS NULL) NOT VALID`);
    const done = await imports.start(seen.id);
    await network.sql('ALTER TABLE import_lines DROP CONSTRAINT broken');
    expect(done).toMatchObject({ status: 'internalError', counts: counts(1, 0, 1, 0) });
    await age(done, 'import-fault');
  });

  test('a refused or repeated upload leaves nothing behind', async () => {
    const [file, key] = [csv(PAYMENTS, 'c1,c2,trade,0.09,'), { 'idempotency-key': 'march' }];
    const { id } = await succeeded(imports.send('payments', file, {}, key));
    expect((await imports.send('payments', file, {}, key)).body.id).toBe(id);
    expect((await imports.send('payments', `${file}\n`, {}, key)).body.title).toBe('Idempotency key reused');
    expect((await imports.send('payments', '')).status).toBe(400);
    expect((await imports.send('payments', file, { dateorder: 'dayFirst' })).status).toBe(400);
    expect((await imports.send('payments', Buffer.alloc(100 * 1024 * 1024 + 1))).status).toBe(413);
    await eventually(async () => expect(await network.sql('SELECT FROM import_chunks')).toEqual([]));
  });

  test('failed lines download with their reasons, and mean the same when they are uploaded again', async () => {
    const [a, b] = await pair();
    const { id } = await imports.upload(
      'transfers',
      csv(
        'from;to;type;date;amount;description',
        `${a.name};nobody;trade;05/06/2020;1.500;=HYPERLINK("x")`,
        `${a.name};${b.name};trade;05/06/2020;1;500;slipped`,
      ),
      { dateOrder: 'monthFirst', decimalMark: ',' },
    );
    const { body: failed } = await api.get(`/v1/imports/${id}/failed-lines`);
    expect(failed.split('\r\n').slice(0, 2)).toEqual([
      'error,from,to,type,date,amount,description',
      `Line 2: to is not the login name of a user.,${a.name},nobody,trade,2020-05-06,"1,500","'=HYPERLINK(""x"")"`,
    ]);
    const again = await imports.run('transfers', failed.replace('nobody', b.name));
    expect(await imports.lines(again.id)).toMatchObject([
      { status: 'imported', values: { description: '=HYPERLINK("x")' } },
      { status: 'invalid' },
    ]);
    expect(await available(b)).toEqual(['1500']);
  });

  test('long lines are taken in shorter pages, and none is missed', async () => {
    const { id } = await imports.upload('payments', csv(PAYMENTS, ...Array(250).fill('c1,c2,trade,1,')));
    await network.sql('UPDATE import_lines SET cells = $2 WHERE import_id = $1', [
      id,
      JSON.stringify(['c1', 'c2', 'trade', '1', 'ж'.repeat(20_000)]),
    ]);
    const pageAfter = (after) => nextLines(network.tenant, id, { statuses: ['ready'], after, size: 2000 });
    const first = await pageAfter(0);
    expect([first.length, (await pageAfter(first.at(-1).line)).length]).toEqual([210, 40]);
  });

  test('a template has the headers of its kind', async () => {
    expect((await api.get('/v1/imports/templates/transfers')).body).toBe(`${TRANSFERS},description\r\n`);
  });
});

describe('users', () => {
  test('lines that clash are told apart, and skipping one frees the other', async () => {
    const file = csv(USERS, 'One,twin,one@example.org,7391', 'Two,TWIN,two@example.org,7391');
    const { id } = await imports.upload('users', file, CONSUMERS);
    expect((await verdicts(id))[1]).toEqual(['validationError', 'username is the same as on line 2.']);
    await succeeded(api.post(`/v1/imports/${id}/lines/skip`, { lines: [2] }));
    await succeeded(api.post(`/v1/imports/${id}/lines/include`, { lines: [2] }));
    expect(await verdicts(id)).toEqual([
      ['validationError', 'username is the same as on line 3.'],
      ['ready', null],
    ]);
    const done = await imports.start(id);
    expect(done.counts).toEqual(counts(2, 1, 0, 1));
    await age(done, 'import-users');
  });

  test('a password is never stored or shown in clear, and survives an edit', async () => {
    const secret = 'tangerine-48213';
    const file = csv(USERS, `Kept,kept,not an address,${secret}`, `Slipped,${secret}`, `Bad,c1,,${secret}`);
    const { id, workflowId } = await imports.upload('users', file, CONSUMERS);
    const line = `/v1/imports/${id}/lines/2`;
    const { values } = (await api.get(line)).body;
    expect((await api.patch(line, { values: { ...values, email: 'kept@example.org' } })).body.status).toBe(
      'ready',
    );

    const everywhere = JSON.stringify([
      await imports.lines(id),
      (await api.get(`/v1/imports/${id}/failed-lines`)).body,
      await network.sql(
        `SELECT l::text, encode(sealed_secrets, 'escape') FROM import_lines l WHERE import_id = '${id}'`,
      ),
      await network.decodedHistory(workflowId),
      network.server.stderr(),
    ]);
    expect(everywhere).not.toContain(secret);

    await imports.start(id);
    const authorization = `Basic ${Buffer.from(`kept:${secret}`).toString('base64')}`;
    expect((await network.as({ authorization }).get('/auth')).status).toBe(200);
    expect(
      await network.sql(`SELECT FROM import_lines WHERE import_id = '${id}' AND sealed_secrets IS NOT NULL`),
    ).toEqual([]);
  });
});

describe('tallystick import', () => {
  const command = (...args) =>
    run(['import', ...args], { TALLYSTICK_URL: network.server.url, API_KEY: network.settings.API_KEY });
  const example = (kind) => join(PACKAGE_ROOT, 'examples', 'imports', `${kind}.csv`);

  test('tries the examples, imports them, and holds back a repeat', async () => {
    expect(await command('payments', example('payments'), '--dry-run')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('5 read, 5 valid, 0 failed. Nothing was changed.'),
    });
    const runs = await Promise.all(
      ['payments', 'transfers'].map((kind) => command(kind, example(kind), '--json')),
    );
    expect(runs.map(({ code, stdout }) => [code, JSON.parse(stdout).counts])).toEqual([
      [0, counts(5, 5, 0, 0)],
      [0, counts(4, 4, 0, 0)],
    ]);
    expect(await command('payments', example('payments'))).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('--allow-repeat'),
    });
  });

  test('exits with 1 if a line failed', async () => {
    const file = join(scratchFolder(), 'payments.csv');
    writeFileSync(file, csv(PAYMENTS, 'c1,c2,trade,"0,11",', 'c1,nobody,trade,1,'));
    expect(await command('payments', file, '--decimal-mark', ',')).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/Line 3: to is not[^]*2 read, 1 imported, 0 skipped, 1 failed/),
    });
  });
});

test('the import of transfers can be switched off for good', async () => {
  const file = csv(PAYMENTS, 'c1,c2,trade,0.13,');
  const { id } = await imports.upload('transfers', file);
  const { switchedOffAt } = await succeeded(api.post('/v1/imports/transfers/switch-off', { forGood: true }));
  expect((await api.get('/v1/imports/transfers')).body).toEqual({ switchedOffAt });
  expect((await api.post(`/v1/imports/${id}/start`)).status).toBe(403);
  expect((await imports.send('transfers', file)).status).toBe(403);
  await expect(network.sql('DELETE FROM closed_import_kinds')).rejects.toThrow(/append-only/);
});
