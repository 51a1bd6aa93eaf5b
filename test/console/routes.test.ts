import { randomUUID } from 'node:crypto';
import { afterAll, afterEach, beforeAll, describe, expect, test } from '@jest/globals';
import { DateTime } from 'luxon';
import { copy } from '../bounds/support/database.js';
import { scratchFolder } from '../support/command.js';
import { eventually } from '../support/eventually.js';
import { fee, packageBody } from '../support/fees.js';
import { clientOf } from '../support/http.js';
import { openLedger, refusal } from '../support/ledger.js';
import { PASSWORD, startCommunity, succeeded } from '../support/members.js';
import { screeningOf } from '../support/screening.js';
import { OPERATOR_KEY, operatorOf } from '../support/tenants.js';

const FROM_THE_CONSOLE = { 'x-console': '1' };

let network, screening, guest;

beforeAll(async () => {
  network = await startCommunity({
    MULTI_TENANT_ENABLED: 'true',
    OPERATOR_API_KEY: OPERATOR_KEY,
    STORAGE_DIR: scratchFolder(),
  });
  screening = screeningOf(network);
  guest = clientOf(network.server.url);
});
afterEach(() => screening.reset());
afterAll(() => network.close());

describe('a session', () => {
  const withPassword = (username, fields = {}) =>
    guest.post('/v1/console/session', { username, password: PASSWORD, ...fields }, FROM_THE_CONSOLE);
  const withKey = (key) => guest.post('/v1/console/key-session', undefined, { 'x-api-key': key });
  const me = (session) => guest.get('/v1/me', session);

  /** The headers that a browser would send from then on. */
  async function opened(signingIn) {
    const { status, body, headers } = await signingIn;
    expect([status, body]).toEqual([204, '']);
    return { ...FROM_THE_CONSOLE, cookie: headers.get('set-cookie').split(';')[0] };
  }

  async function staff(consoleRole) {
    const group = `staff${randomUUID().slice(-8)}`;
    await network.define('groups', {
      name: group,
      role: 'administrator',
      configuration: 'default',
      consoleRole,
    });
    return { ...(await network.join({ group })), group };
  }

  test('is a cookie that no script can read, and that counts only beside the header', async () => {
    const answer = await withPassword('admin');
    expect(answer.headers.get('set-cookie')).toMatch(
      /^tallystick-console=tlc_[\w-]+; Path=\/; HttpOnly; SameSite=Strict; Max-Age=43200$/,
    );
    const session = await opened(answer);
    expect((await me(session)).body).toMatchObject({
      name: 'admin',
      role: 'administrator',
      tenant: { id: network.tenant.id },
    });
    expect((await me({ cookie: session.cookie })).status).toBe(401);
    expect((await me({ ...session, cookie: session.cookie.slice(0, -4) })).status).toBe(401);
    expect(
      refusal(await guest.post('/v1/console/session', { username: 'admin', password: PASSWORD })),
    ).toEqual([400, expect.any(String), 'x-console']);
  });

  test('is refused for a wrong password, an unknown name, a member, and an administrator with no role', async () => {
    const answers = [
      await withPassword('admin', { password: 'wrong' }),
      await withPassword('nobody'),
      await withPassword('c1'),
      await withPassword((await staff()).name),
    ];
    expect(answers.map(({ status, headers }) => [status, headers.get('set-cookie')])).toEqual([
      [401, null],
      [401, null],
      [403, null],
      [403, null],
    ]);
    expect(answers[1].body).toEqual(answers[0].body);
  });

  test("has its group's role as that is now, and ends when its member is blocked", async () => {
    const member = await staff('reviewer');
    const session = await opened(withPassword(member.name));
    expect((await me(session)).body).toMatchObject({ role: 'reviewer', memberId: member.id });
    expect((await guest.post('/v1/api-keys', { name: 'Mine', role: 'administrator' }, session)).status).toBe(
      403,
    );

    await network.redefine(`groups/${member.group}`, { consoleRole: 'read-only' });
    expect((await me(session)).body.permissions).not.toContain('reviews:decide');
    await succeeded(network.api.call('PUT', `/v1/members/${member.id}/status`, { status: 'blocked' }));
    expect((await me(session)).status).toBe(401);
  });

  test.each([
    ['a password', () => withPassword('admin')],
    ['a key', () => withKey(network.settings.API_KEY)],
  ])('from %s is worth nothing after signing out, though its cookie be kept', async (_way, signIn) => {
    const [session, other] = [await opened(signIn()), await opened(signIn())];
    const { headers } = await guest.remove('/v1/console/session', session);
    expect(headers.get('set-cookie')).toMatch(/^tallystick-console=;.*Max-Age=0/);
    expect([(await me(session)).status, (await me(other)).status]).toEqual([401, 200]);
  });

  test('from a key cannot open another, and ends when the key is revoked', async () => {
    const { key, path } = await screening.keyFor('read-only');
    const session = await opened(withKey(key));
    expect(session.cookie).not.toContain(key);
    expect((await me(session)).body.role).toBe('read-only');
    expect(refusal(await guest.post('/v1/console/key-session', undefined, session))).toEqual([
      400,
      expect.any(String),
      'x-api-key',
    ]);
    await network.api.remove(path);
    await eventually(async () => expect((await me(session)).status).toBe(401));
  });

  test("keeps to its tenant, and the operator's reaches no tenant's books", async () => {
    const tenant = await operatorOf(() => network.server.url).addTenant();
    const session = await opened(withKey(tenant.administratorKey));
    expect((await me(session)).body.tenant.slug).toBe(tenant.slug);
    expect((await guest.get(`${await network.api.ledgerPath()}/dashboard`, session)).status).toBe(404);
    expect((await withPassword('admin', { network: tenant.slug })).status).toBe(401);
    expect(refusal(await withPassword('admin', { network: 'nowhere' }))).toEqual([401, 'TLY-0043']);

    const operator = await opened(withKey(OPERATOR_KEY));
    expect([
      (await guest.get('/v1/tenants', operator)).status,
      (await guest.get('/v1/organizations', operator)).status,
    ]).toEqual([200, 403]);
  });
});

describe('on a ledger with a payment of each outcome', () => {
  let ledger, made;

  const search = async (query = {}) =>
    succeeded(network.api.get(`${ledger.path}/payments?${new URLSearchParams(query)}`));
  const found = async (query) => (await search(query)).items.map(({ amount }) => amount);

  beforeAll(async () => {
    ledger = await openLedger(network.api);
    for (const alias of ['@payer', '@shop', '@revenue']) await ledger.account({ alias });
    const pay = (value, fields?) => succeeded(ledger.pay('@payer', '@shop', value, fields));
    const lastNight = DateTime.utc().startOf('day').minus({ minutes: 30 });
    await succeeded(ledger.pay('@external/UNITS', '@payer', '500', { transactionDate: lastNight.toISO() }));
    await succeeded(
      network.api.post(
        '/v1/packages',
        packageBody(ledger.id, { handling: fee({ flat: '0.25' }) }, { transactionRoute: 'sale' }),
      ),
    );

    made = { lastNight, sale: await pay('10', { route: 'sale', description: '100% Rye bread' }) };
    await succeeded(ledger.post(`${made.sale.id}/revert`, { amount: '2.05', description: 'Stale' }));
    await pay('20', { pending: true });
    await succeeded(ledger.post(`${(await pay('30', { pending: true })).id}/cancel`));
    expect((await ledger.pay('@payer', '@shop', '4000')).status).toBe(422);
    made.note = await succeeded(ledger.post('annotation', ledger.body('@payer', '@shop', '7')));
    await screening.rule('REVIEW', 'transaction.amount >= 5000');
    await pay('50');
    const { reviewId } = await pay('60');
    await succeeded((await screening.keyFor('reviewer')).decide('reject', reviewId));
  });

  test('the dashboard counts each once, and leaves out refunds and notes', async () => {
    const { asset, days, total, isPartial, reviews } = await succeeded(
      network.api.get(`${ledger.path}/dashboard?days=7`),
    );
    expect({ asset, isPartial, days: days.length }).toEqual({ asset: 'UNITS', isPartial: false, days: 7 });
    expect(total).toEqual({ posted: 2, held: 2, cancelled: 2, declined: 1, volume: '510.25', fees: '0.25' });
    expect(reviews).toMatchObject({ open: 1, underAnHour: 1, underADay: 0, older: 0, escalated: 0 });
  });

  test.each(['UTC', 'Africa/Nairobi', 'America/Montevideo'])(
    'the dashboard puts a payment in its day in %s',
    async (zone) => {
      const { days } = await succeeded(network.api.get(`${ledger.path}/dashboard?time_zone=${zone}`));
      expect(days.filter(({ volume }) => Number(volume) >= 500).map(({ date }) => date)).toEqual([
        made.lastNight.setZone(zone).toISODate(),
      ]);
    },
  );

  test('the search lists them newest first, as they stand now, a page at a time', async () => {
    const first = await search({ limit: 5 });
    const second = await search({ limit: 5, cursor: first.nextCursor });
    expect(second.nextCursor).toBeUndefined();
    expect([...first.items, ...second.items].map(({ status, amount }) => `${status} ${amount}`)).toEqual([
      'rejected 60.00',
      'in_review 50.00',
      'noted 7.00',
      'declined 4000.00',
      'cancelled 30.00',
      'held 20.00',
      'posted 2.05',
      'posted 10.25',
      'posted 500.00',
    ]);
  });

  test('the search goes by words, aliases, numbers, ids, status, channel and time', async () => {
    for (const q of ['rye BREAD', '%', made.sale.number, `#${made.sale.number}`, made.sale.id])
      expect([q, await found({ q })]).toEqual([q, ['10.25']]);
    for (const q of [made.note.number, made.note.id]) expect([q, await found({ q })]).toEqual([q, ['7.00']]);
    expect(await found({ q: 'external' })).toEqual(['500.00']);
    expect(await found({ channel: 'sms' })).toEqual([]);

    const [declined] = (await search({ status: 'declined' })).items;
    expect(declined).toMatchObject({
      from: [{ alias: '@payer' }],
      to: [{ alias: '@shop' }],
      error: { code: '0018' },
    });
    expect(await found({ q: declined.id })).toEqual(['4000.00']);
    expect(await found({ recorded_from: declined.recordedAt, recorded_to: declined.recordedAt })).toEqual([
      '4000.00',
    ]);
  });

  test('a timeline has the refunds of a payment and the end of a hold, in its own ledger only', async () => {
    const steps = async (query) => {
      const [{ id }] = (await search(query)).items;
      expect((await network.api.get(`${await network.api.ledgerPath()}/payments/${id}`)).status).toBe(404);
      return (await succeeded(network.api.get(`${ledger.path}/payments/${id}`))).steps.map(
        ({ action }) => action,
      );
    };
    expect(await steps({ q: 'bread' })).toEqual(['post', 'revert']);
    expect(await steps({ status: 'cancelled' })).toEqual(['hold', 'cancel']);
    expect(await steps({ status: 'declined' })).toEqual(['post']);
  });

  test.each([
    ['dashboard?days=93', 'days'],
    ['dashboard?time_zone=Mars', 'time_zone'],
    ['dashboard?asset=GOLD', 'asset'],
    ['payments?status=lost', 'status'],
    ['payments?cursor=next', 'cursor'],
    ['payments?recorded_from=yesterday', 'recorded_from'],
    ['payments?q=%00', 'q'],
  ])('%s is refused, naming %s', async (address, field) => {
    expect(refusal(await network.api.get(`${ledger.path}/${address}`))).toEqual([
      400,
      expect.any(String),
      field,
    ]);
  });

  test.each(['0001-01-01T00:00:00Z', '1969-12-31T00:00:00Z'])(
    'the search takes a bound as early as %s',
    async (moment) => {
      expect([(await found({ recorded_from: moment })).length, await found({ recorded_to: moment })]).toEqual(
        [9, []],
      );
    },
  );
});

test('checking an expression gives what it reads, or where it is wrong, and saves nothing', async () => {
  const reader = await screening.keyFor('read-only');
  const check = (expression) => succeeded(reader.call('POST', '/v1/rules/check', { expression }));
  const before = (await network.api.get('/v1/rules')).body;
  expect(await check('amount > 5 && subType == "sms"')).toEqual({
    isValid: true,
    reads: ['amount', 'subType'],
  });
  expect(await check('amount >\n  > 5')).toMatchObject({
    isValid: false,
    problem: expect.stringContaining('line 2, column 3'),
  });
  expect(await check('amount + 1')).toMatchObject({ isValid: false });
  expect((await network.api.get('/v1/rules')).body).toEqual(before);
});

test('the dashboard is whole with 200,000 transactions, and partial with one more', async () => {
  const ledger = await openLedger(network.api);
  await ledger.open('1');
  const seenAfterAdding = async (count) => {
    await copy(network, 'transactions', `ledger_id = '${ledger.id}'`, count);
    const { isPartial, total } = await succeeded(network.api.get(`${ledger.path}/dashboard`));
    return [isPartial, total.posted];
  };
  expect([await seenAfterAdding(199_999), await seenAfterAdding(1)]).toEqual([
    [false, 200_000],
    [true, 200_000],
  ]);
});
