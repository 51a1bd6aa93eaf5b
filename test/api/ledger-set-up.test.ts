import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { transactionBody } from '../support/http.js';
import { createIn, openLedger, refusal } from '../support/ledger.js';
import { startNetwork } from '../support/network.js';
import { lockBalance } from '../support/tenant.js';

let network, api;
beforeAll(async () => {
  network = await startNetwork();
  api = network.api;
});
afterAll(() => network.expectSound().finally(network.close));

const patch = (path, body) => api.call('PATCH', path, body);
const remove = (path) => api.call('DELETE', path);
const count = async (path) =>
  Number((await api.call('HEAD', `${path}/metrics/count`)).headers.get('x-total-count'));
const create = (collection, body) => createIn(api, collection, body);
const newLedger = () => openLedger(api);

describe.each([
  [
    'organization',
    () => '/v1',
    { legalName: 'Old', legalDocument: '7', address: { country: 'UY' } },
    { legalName: 'New' },
    '0038',
  ],
  ['ledger', (ledger) => ledger.organization.path, { name: 'Old' }, { name: 'New' }, '0037'],
  ['asset', (ledger) => ledger.path, { name: 'Old', type: 'currency', code: 'KWD' }, { name: 'New' }, '0034'],
  ['portfolio', (ledger) => ledger.path, { name: 'Old', entityId: 'e-1' }, { entityId: null }, '0035'],
  ['segment', (ledger) => ledger.path, { name: 'Old' }, { name: 'New' }, '0036'],
  [
    'account',
    (ledger) => ledger.path,
    { assetCode: 'UNITS', type: 'deposit', alias: 'a:b_c-1' },
    { blocked: true },
    '0052',
  ],
])('each %s', (entity, parentOf, fields, change, notFound) => {
  test('is created, read, listed, counted, changed and deleted, and each change is audited', async () => {
    const collection = `${parentOf(await newLedger())}/${entity}s`;
    const before = await count(collection);
    const tag = randomUUID();
    const { path, ...created } = await create(collection, { ...fields, metadata: { tag, old: 1 } });
    expect(created).toMatchObject({
      ...fields,
      status: { code: 'ACTIVE', description: null },
      deletedAt: null,
    });
    expect((await api.get(path)).body).toEqual(created);
    expect((await api.get(`${collection}?metadata.tag=${tag}`)).body).toEqual({
      items: [created],
      page: 1,
      limit: 10,
    });
    expect(await count(collection)).toBe(before + 1);

    const status = { code: 'INACTIVE', description: 'Resting' };
    const { body: changed } = await patch(path, { ...change, status, metadata: { old: null, added: true } });
    expect(changed).toEqual({
      ...created,
      ...change,
      status,
      metadata: { tag, added: true },
      updatedAt: expect.any(String),
    });

    expect(await remove(path)).toMatchObject({ status: 204, body: '' });
    for (const gone of [await api.get(path), await patch(path, {}), await remove(path)])
      expect(refusal(gone)).toEqual([404, notFound]);
    expect([
      await count(collection),
      (await api.get(`${collection}?metadata.tag=${tag}`)).body.items,
    ]).toEqual([before, []]);
    const events = await network.sql(
      'SELECT event_type FROM audit_events WHERE resource_id = $1 ORDER BY id',
      [created.id],
    );
    expect(events.map((event) => event.event_type)).toEqual(
      ['CREATED', 'UPDATED', 'DELETED'].map((what) => `${entity.toUpperCase()}_${what}`),
    );
  });

  if (entity !== 'organization') {
    test('cannot be reached through another parent', async () => {
      const { id } = await create(`${parentOf(await newLedger())}/${entity}s`, fields);
      const elsewhere = `${parentOf(await newLedger())}/${entity}s/${id}`;
      for (const answer of [
        await api.get(elsewhere),
        await patch(elsewhere, change),
        await remove(elsewhere),
      ]) {
        expect(refusal(answer)).toEqual([404, notFound]);
      }
    });
  }
});

describe('creation', () => {
  let ledger;
  beforeAll(async () => {
    ledger = await newLedger();
    await ledger.account({ alias: '@taken' });
    await create(`${ledger.path}/segments`, { name: 'Taken' });
  });
  const account = { assetCode: 'UNITS', type: 'deposit' };

  test.each([
    ['assets', { name: 'A', type: 'shares', code: 'AAA' }, 400, '0040', 'type'],
    ['assets', { name: 'A', type: 'others', code: 'A1' }, 400, '0033', 'code'],
    ['assets', { name: 'A', type: 'others', code: 'abc' }, 400, '0004', 'code'],
    ['assets', { name: 'A', type: 'currency', code: 'QQQ' }, 400, '0005', 'code'],
    ['assets', { name: 'A', type: 'others', code: 'AAA', scale: 19 }, 400, '0047', 'scale'],
    ['assets', { name: 'A', type: 'others', code: 'UNITS' }, 409, '0003', 'code'],
    ['assets', { name: 'Units', type: 'others', code: 'AAA' }, 409, '0003', 'name'],
    ['segments', { name: 'Taken' }, 409, '0015', 'name'],
    ['segments', { name: ' ' }, 400, '0047', 'name'],
    ['portfolios', {}, 400, '0009', 'name'],
    ['accounts', { ...account, alias: '@taken' }, 409, '0020', 'alias'],
    ['accounts', { ...account, alias: '@external/EUR' }, 400, '0096', 'alias'],
    ['accounts', { ...account, type: 'External' }, 400, '0074', 'type'],
    ['accounts', { ...account, assetCode: 'EUR' }, 404, '0034', 'assetCode'],
    ['accounts', { ...account, segmentId: randomUUID() }, 404, '0036', 'segmentId'],
    ['accounts', { ...account, portfolioId: randomUUID() }, 404, '0035', 'portfolioId'],
    ['accounts', { ...account, parentAccountId: randomUUID() }, 404, '0052', 'parentAccountId'],
    ['accounts', { ...account, creditLimit: null }, 400, '0053', 'creditLimit'],
  ])('%s: %j is %i %s, naming %s', async (collection, body, ...expected) => {
    const before = await count(`${ledger.path}/${collection}`);
    expect(refusal(await api.post(`${ledger.path}/${collection}`, body))).toEqual(expected);
    expect(await count(`${ledger.path}/${collection}`)).toBe(before);
  });

  test('a move may not give an organization under the moved one more than 20 ancestors', async () => {
    const add = (parent?) =>
      create('/v1/organizations', { legalName: 'B', legalDocument: '2', parentOrganizationId: parent?.id });
    const [moved, line] = [await add(), []];
    await add(moved);
    while (line.length < 20) line.push(await add(line.at(-1)));
    const moveUnder = ({ id }) => patch(moved.path, { parentOrganizationId: id });
    expect((await moveUnder(line[18])).status).toBe(200);
    expect(refusal(await moveUnder(line[19]))).toEqual([400, '0047', 'parentOrganizationId']);
  });

  test('an organization needs a real country, keeps its document, and is not its own ancestor', async () => {
    const { id, path } = ledger.organization;
    const child = await create('/v1/organizations', {
      legalName: 'B',
      legalDocument: '2',
      parentOrganizationId: id,
    });
    expect(refusal(await patch(path, { address: { country: 'EU' } }))).toEqual([
      400,
      '0032',
      'address.country',
    ]);
    expect(refusal(await patch(path, { legalDocument: '3' }))).toEqual([400, '0053', 'legalDocument']);
    expect(refusal(await patch(path, { parentOrganizationId: child.id }))).toEqual([
      400,
      '0047',
      'parentOrganizationId',
    ]);
    expect(refusal(await api.post(`${path}/ledgers`, { name: 'Main' }))).toEqual([409, '0002', 'name']);
  });

  test("an account cannot join another ledger's segment, or a parent in another asset", async () => {
    const foreign = await create(`${(await newLedger()).path}/segments`, { name: 'Foreign' });
    expect(refusal(await patch((await ledger.account()).path, { segmentId: foreign.id }))).toEqual([
      404,
      '0036',
      'segmentId',
    ]);

    await create(`${ledger.path}/assets`, { name: 'Hours', type: 'others', code: 'HOURS', scale: 1 });
    const parent = await ledger.account({ assetCode: 'HOURS' });
    expect(
      refusal(await api.post(`${ledger.path}/accounts`, { ...account, parentAccountId: parent.id })),
    ).toEqual([400, '0047', 'parentAccountId']);
  });

  test('of several requests for one alias at once, one wins', async () => {
    const racers = [1, 2, 3, 4, 5].map(() =>
      api.post(`${ledger.path}/accounts`, { ...account, alias: '@raced' }),
    );
    expect((await Promise.all(racers)).map(({ status }) => status).sort()).toEqual([201, 409, 409, 409, 409]);
  });

  test("an asset has ISO 4217's scale and an external account, which cannot be changed", async () => {
    expect(
      await create(`${ledger.path}/assets`, { name: 'Yen', type: 'currency', code: 'JPY' }),
    ).toMatchObject({ scale: 0 });
    const { body: external } = await api.get(`${ledger.path}/accounts/external/JPY`);
    expect(external).toMatchObject({
      alias: '@external/JPY',
      name: 'External JPY',
      type: 'external',
      status: { code: 'external' },
    });

    const path = `${ledger.path}/accounts/${external.id}`;
    const balance = await ledger.balance(external.alias);
    for (const answer of [
      await patch(path, { name: 'X' }),
      await remove(path),
      await patch(balance.path, { creditLimit: '0' }),
      await api.post(`${path}/balances`, { key: 'k' }),
    ]) {
      expect(refusal(answer)).toEqual([400, '0074']);
    }
  });

  test('an account has a default name and alias, and lists filter on its fields', async () => {
    const segment = await create(`${ledger.path}/segments`, { name: 'Shops' });
    const portfolio = await create(`${ledger.path}/portfolios`, { name: 'North' });
    const { path, ...shop } = await ledger.account({
      type: 'shop',
      segmentId: segment.id,
      portfolioId: portfolio.id,
      status: { code: 'NEW' },
    });
    expect(shop).toMatchObject({ name: 'UNITS shop account', alias: shop.id });
    expect((await api.get(`${ledger.path}/accounts/alias/${shop.alias}`)).body).toEqual(
      (await api.get(path)).body,
    );

    for (const filter of [
      `segment_id=${segment.id}`,
      `portfolio_id=${portfolio.id}`,
      'type=shop&asset_code=UNITS',
      'status=NEW',
      `alias=${shop.id}`,
      `search=${shop.id.slice(-12)}`,
      'search=units%20SHOP',
    ]) {
      expect((await api.get(`${ledger.path}/accounts?${filter}`)).body.items).toEqual([shop]);
    }
    for (const filter of ['type=shop&asset_code=EUR', 'search=UNITS_shop', 'search=%25', 'search=%5C'])
      expect((await api.get(`${ledger.path}/accounts?${filter}`)).body.items).toEqual([]);
  });
});

describe('deletion', () => {
  test('goes from the inside out, and never drops money', async () => {
    const ledger = await newLedger();
    const segment = await create(`${ledger.path}/segments`, { name: 'S' });
    const account = await ledger.account({ alias: '@a', segmentId: segment.id });
    const fund = (key) =>
      api.post(`${ledger.path}/transactions/json`, transactionBody('@external/UNITS', '@a', '5'), {
        'x-idempotency': key,
      });
    const funded = await fund('first');

    expect(refusal(await remove(account.path))).toEqual([400, '0012']);
    const outer = [segment, ledger.asset, ledger, ledger.organization];
    for (const { path } of outer) expect(refusal(await remove(path))).toEqual([409, 'TLY-0007']);

    await ledger.pay('@a', '@external/UNITS', '5');
    for (const { path } of [account, ...outer]) expect((await remove(path)).status).toBe(204);
    const deletions = await network.sql(
      `SELECT FROM audit_events WHERE event_type = 'ACCOUNT_DELETED' AND context->'after'->>'ledgerId' = $1`,
      [account.ledgerId],
    );
    expect(deletions).toHaveLength(2);

    // A new process has nothing cached.
    await network.server.stop();
    await network.start();
    api = network.api;
    expect([(await fund('first')).body, refusal(await fund('second'))]).toEqual([funded.body, [422, '0019']]);
  });

  test('frees an alias, but a hold for the old account never pays the new one', async () => {
    const ledger = await newLedger();
    const [, old] = [await ledger.account({ alias: '@payer' }), await ledger.account({ alias: '@shop' })];
    await ledger.pay('@external/UNITS', '@payer', '5');
    const hold = `${ledger.path}/transactions/${(await ledger.pay('@payer', '@shop', '2', { pending: true })).body.id}`;

    await remove(old.path);
    expect(refusal(await ledger.pay('@payer', '@shop', '1'))).toEqual([422, '0019']);
    await ledger.account({ alias: '@shop' });
    expect(refusal(await api.post(`${hold}/commit`))).toEqual([422, '0019']);
    expect([
      (await api.post(`${hold}/cancel`)).status,
      (await ledger.pay('@payer', '@shop', '5')).status,
    ]).toEqual([201, 201]);
  });

  test('that races a payment lets exactly one of them happen', async () => {
    const ledger = await newLedger();
    for (let round = 0; round < 10; round++) {
      const { alias, path } = await ledger.account();
      const late = new Promise((resolve) => setTimeout(resolve, round * 5)).then(() => remove(path));
      const statuses = (await Promise.all([ledger.pay('@external/UNITS', alias, '1'), late])).map(
        ({ status }) => status,
      );
      expect([
        [201, 400],
        [422, 204],
      ]).toContainEqual(statuses);
    }
  });

  test("keeps an asset's code from coming back with another scale", async () => {
    const ledger = await newLedger();
    await remove(ledger.asset.path);
    const again = await api.post(`${ledger.path}/assets`, {
      name: 'Units',
      type: 'others',
      code: 'UNITS',
      scale: 4,
    });
    expect([again.status, again.body.fields]).toEqual([409, { code: 'belongs to a deleted asset' }]);
  });

  test("spares the members' ledger, group and accounts", async () => {
    const ledger = await api.ledgerPath();
    const { body: c2 } = await api.get(`${ledger}/accounts/alias/@c2`);
    for (const path of [ledger, `${ledger}/segments/${c2.segmentId}`, `${ledger}/accounts/${c2.id}`]) {
      expect(refusal(await remove(path))).toEqual([409, 'TLY-0007']);
    }
    expect((await remove(ledger)).body.message).toMatch(/for the members' accounts/);
    expect((await remove(`${ledger}/segments/${c2.segmentId}`)).body.message).toMatch(/a group of members/);
    expect(refusal(await patch(`${ledger}/accounts/${c2.id}`, { segmentId: null }))).toEqual([
      400,
      '0047',
      'segmentId',
    ]);
    expect((await api.get(`${ledger}/accounts/alias/@c2/balances`)).body.items).toHaveLength(1);
  });
});

describe('balances', () => {
  test('a change that cannot have its lock gives up, and changes nothing', async () => {
    const ledger = await newLedger();
    const account = await ledger.account();
    const unlock = await lockBalance(network.tenant, account.alias);
    const answer = await patch(account.path, { blocked: true });
    const waiting = await network.sql(
      `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`,
    );
    await unlock();
    expect([answer.status, waiting, (await api.get(account.path)).body.blocked]).toEqual([503, [], false]);
  });

  test('limits and switches apply to the next payment, and no limit is set that the balance has passed', async () => {
    const ledger = await newLedger();
    const [a] = [await ledger.account({ alias: '@a' }), await ledger.account({ alias: '@b' })];
    const [from, to] = [await ledger.balance('@a'), await ledger.balance('@b')];
    const code = async (value) => (await ledger.pay('@a', '@b', value)).body.code;

    expect((await patch(from.path, { creditLimit: '50' })).body).toMatchObject({
      creditLimit: '50',
      upperLimit: null,
    });
    await patch(to.path, { upperLimit: '40.5' });
    expect([await code('50.01'), await code('40.51'), await code('40.50')]).toEqual([
      '0018',
      'TLY-0003',
      undefined,
    ]);
    expect((await api.get(from.path)).body).toMatchObject({ available: '-40.5', overdraftUsed: '40.5' });

    expect((await patch(from.path, { creditLimit: '0' })).body.fields).toEqual({
      creditLimit: 'must be at least 40.50, as the balance stands',
    });
    for (const change of [
      { upperLimit: '40' },
      { upperLimit: '-1' },
      { upperLimit: '50.001' },
      { creditLimit: null },
    ]) {
      expect(refusal(await patch(to.path, change))).toEqual([400, '0047', ...Object.keys(change)]);
    }
    await patch(to.path, { upperLimit: null, allowReceiving: false });
    expect(await code('1')).toBe('0024');
    await patch(to.path, { allowReceiving: true });
    await patch(a.path, { blocked: true });
    expect(await code('1')).toBe('0019');
  });

  test('another balance is reached by its key, and is deleted only when empty', async () => {
    const ledger = await newLedger();
    const account = await ledger.account({ alias: '@a' });
    const { id } = await create(`${account.path}/balances`, { key: 'savings' });
    const path = `${ledger.path}/balances/${id}`;
    const move = (side) => {
      const body = transactionBody('@a', '@a', '3');
      (side === 'to' ? body.send.distribute.to : body.send.source.from)[0].balanceKey = 'savings';
      return api.post(`${ledger.path}/transactions/json`, body);
    };
    await ledger.pay('@external/UNITS', '@a', '3');
    expect((await move('to')).status).toBe(201);

    expect(refusal(await api.post(`${account.path}/balances`, { key: 'savings' }))).toEqual([
      409,
      'TLY-0008',
      'key',
    ]);
    expect(refusal(await remove(path))).toEqual([400, '0093']);
    expect(refusal(await remove((await ledger.balance('@a')).path))).toEqual([400, '0093']);
    expect(refusal(await api.get(`${(await newLedger()).path}/balances/${id}`))).toEqual([404, '0007']);
    await move('from');
    expect([(await remove(path)).status, (await move('to')).body.code]).toEqual([204, '0019']);
    expect((await api.get(`${account.path}/balances`)).body.items).toMatchObject([
      { key: 'default', available: '3' },
    ]);
  });

  test.each([
    ['asc', ['@external/UNITS', '1', '2', '3', '4']],
    ['desc', ['4', '3', '2', '1', '@external/UNITS']],
  ])('a cursor walks them forwards and back, in %s order', async (order, aliases) => {
    const ledger = await newLedger();
    for (const alias of ['1', '2', '3', '4']) await ledger.account({ alias });
    const page = async (cursor = '') =>
      (await api.get(`${ledger.path}/balances?limit=2&sort_order=${order}&cursor=${cursor}`)).body;

    const first = await page();
    const second = await page(first.next_cursor);
    const third = await page(second.next_cursor);
    expect([first, second, third].flatMap(({ items }) => items.map(({ alias }) => alias))).toEqual(aliases);
    expect([first.prev_cursor, third.next_cursor]).toEqual([undefined, undefined]);
    expect([await page(third.prev_cursor), await page(second.prev_cursor)]).toEqual([second, first]);
    expect((await page('nonsense')).fields).toEqual({ cursor: 'is not one that this list gave' });
  });
});
