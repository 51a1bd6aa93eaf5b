import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { expect } from '@jest/globals';
import pTimeout from 'p-timeout';
import { OUTSIDE } from '../support/books.js';
import { eventually } from '../support/eventually.js';
import { createIn, openLedger } from '../support/ledger.js';
import { succeeded } from '../support/members.js';
import { startNetwork } from '../support/network.js';
import { validationBody } from '../support/screening.js';
import { beginMany, between } from './support/calls.js';
import {
  around,
  edge,
  expectAccepted,
  expectOneTooMany,
  expectRefused,
  keyed,
  KIB,
  letters,
  MIB,
  padded,
  times,
  wait,
} from './support/cases.js';
import { locking, stall } from './support/database.js';
import { CAPPED, section } from './support/section.js';

const INVALID = '400 0047';
const TOO_LARGE = '413 TLY-0001';
const OVERLOADED = '503 TLY-0004';
const ORGANIZATION = { legalName: 'A co-operative', legalDocument: '1' };

let network, api, ledger, payer, payee;

const row = section('Requests', async () => {
  network = await startNetwork({}, CAPPED);
  api = network.api;
  ledger = await openLedger(api);
  [payer, payee] = [await ledger.open('10000000'), await ledger.open()];
  return network;
});

const payment = (fields?) => between([payer], [payee], fields);
const pay = (fields?) => ledger.post('json', payment(fields));
const batchOf = (count) => ({ atomic: true, transactions: times(count, () => payment()) });
const addOrganization = (fields?) => api.post('/v1/organizations', { ...ORGANIZATION, ...fields });
const addAccount = (fields) =>
  api.post(`${ledger.path}/accounts`, { assetCode: 'UNITS', type: 'deposit', ...fields });
const addAsset = (fields) =>
  api.post(`${ledger.path}/assets`, { name: fields.code, type: 'others', ...fields });

function payWithLeg(fields) {
  const body = payment();
  Object.assign(body.send.source.from[0], fields);
  return ledger.post('json', body);
}

row('A body', {
  'of most routes': edge(100 * KIB, TOO_LARGE, (bytes) =>
    api.post('/v1/organizations', padded(ORGANIZATION, bytes)),
  ),
  'of a transaction': edge(MIB, TOO_LARGE, (bytes) => ledger.post('json', padded(payment(), bytes))),
  'of a batch': edge(2 * MIB, TOO_LARGE, (bytes) => ledger.post('batch', padded(batchOf(1), bytes))),
});

row('The address and the headers, together', {
  // Node counts the address and each name and value, with a byte to spare, and nothing between them.
  bytes: edge(16 * KIB, '431 TLY-0001', async (bytes) => {
    const counted = ['/health', 'Host', 'here', 'Connection', 'close', 'Filler'].join('').length + 1;
    const socket = connect(new URL(network.server.url).port, '127.0.0.1');
    socket.write(
      `GET /health HTTP/1.1\r\nHost: here\r\nConnection: close\r\nFiller: ${letters(bytes - counted)}\r\n\r\n`,
    );
    const [head, body] = (await text(socket)).split('\r\n\r\n');
    return { status: Number(head.split(' ')[1]), body: body.startsWith('{') ? JSON.parse(body) : body };
  }),
});

row('Requests that a process works on at once', {
  'by default': around(8000, async (most) => {
    const begin = (count) =>
      beginMany(network, count, '/v1/organizations', () => JSON.stringify(ORGANIZATION));
    const taken = await begin(most - 1);
    try {
      expectAccepted(await addOrganization());
      taken.push(...(await begin(1)));
      expectRefused(await addOrganization(), OVERLOADED, most);
      expectAccepted(await taken.at(-1).finish());
    } finally {
      for (const call of taken) call.leave();
    }
    // All of them hanging up at once must not freeze the process.
    await pTimeout(
      eventually(async () => expectAccepted(await addOrganization())),
      { milliseconds: 20_000 },
    );
  }),
});

row('Their bodies', {
  small: around(32 * MIB, async (most) => {
    const size = 64 * KIB;
    const release = await stall(network, 'validations');
    const calls = await beginMany(network, most / size + 1, '/v1/validations', () =>
      padded(validationBody(), size),
    );
    await expectOneTooMany(
      calls.map((call) => call.finish()),
      release,
      OVERLOADED,
      '32 MiB',
    );
  }),
  large: around(64 * MIB, async (most) => {
    const body = padded(batchOf(1), 2 * MIB);
    const taken = await beginMany(
      network,
      most / body.length,
      `${ledger.path}/transactions/batch`,
      () => body,
    );
    expectRefused(await ledger.post('json', padded(payment(), 100 * KIB + 1)), OVERLOADED, '64 MiB');
    for (const call of taken) expectAccepted(await call.finish());
  }),
});

row('A payment or a batch, written out for its workflow', {
  // What is added to a request is the product's own affair, so the edge is found, and the stored input is measured.
  'a batch': around(1_750_000, async (most) => {
    const send = (filler) => {
      const transactions = times(900, (n) =>
        payment({ metadata: { filler: letters(Math.floor((filler + n) / 900)) } }),
      );
      return ledger.post('batch', { atomic: true, transactions });
    };
    const sizeOf = async ({ workflowId }) => {
      const [{ workflowExecutionStartedEventAttributes: started }] = JSON.parse(
        await network.decodedHistory(workflowId),
      ).events;
      const { requests, batch } = JSON.parse(started.input.payloads[0]);
      return JSON.stringify({ requests, batch }).length;
    };
    const room = most - (await sizeOf(await succeeded(send(0))));
    expect(await sizeOf(await succeeded(send(room)))).toBe(most);
    expectRefused(await send(room + 1), TOO_LARGE, most);
  }),
});

row('Transactions in a batch', {
  count: edge(1000, INVALID, (count) => ledger.post('batch', batchOf(count))),
});

row('`expiresInSeconds`, and `expiresAt`', {
  seconds: edge(10 * 366 * 86_400, INVALID, (expiresInSeconds) => pay({ pending: true, expiresInSeconds }), {
    stated: 'Ten years',
  }),
  date: edge(Date.UTC(2200, 0) - 1, INVALID, (time) => pay({ pending: true, expiresAt: new Date(time) }), {
    stated: 2199,
    names: 2199,
  }),
});

row('Lines of a statement', {
  count: around(50_000, async (most) => {
    const { id, alias } = await ledger.account({ alias: '@busy' });
    const statement = () => api.get(`${ledger.path}/accounts/${id}/statement`);
    for (let lines = 0; lines < most; lines += 5000)
      expectAccepted(await ledger.post('json', between([payer], Array(5000).fill(alias))));

    // The headers and the opening balance come first.
    expect((await succeeded(statement())).trim().split('\r\n').length).toBe(2 + most);
    await ledger.pay(payer, alias, '1');
    expectRefused(await statement(), '422 TLY-0011', most);
  }),
});

row('Legs in a page of transactions', {
  count: around(20_000, async (most) => {
    const pageWith = async (route, legCounts) => {
      for (const legs of legCounts)
        expectAccepted(await ledger.post('json', between([payer], Array(legs - 1).fill(payee), { route })));
      const { items, next_cursor } = await succeeded(api.get(`${ledger.path}/transactions?route=${route}`));
      return [items.length, next_cursor !== undefined];
    };
    const quarter = most / 4;
    expect(await pageWith('full', [quarter, quarter, quarter, quarter])).toEqual([4, false]);
    expect(await pageWith('over', [quarter, quarter, quarter, quarter + 1])).toEqual([3, true]);
  }),
});

row('Operation routes of a transaction route', {
  count: edge(100, INVALID, async (count) => {
    const operationRoutes = [];
    for (let n = 0; n < count; n++) {
      const operationType = n === 0 ? 'source' : 'destination';
      operationRoutes.push(
        (await ledger.create('operation-routes', { title: `Leg ${n}`, operationType })).id,
      );
    }
    return api.post(`${ledger.path}/transaction-routes`, { title: 'Wide', operationRoutes });
  }),
});

row('Legs on one side', {
  sources: edge(5000, INVALID, (count) => ledger.post('json', between(Array(count).fill(payer), [payee]))),
  destinations: edge(5000, INVALID, (count) =>
    ledger.post('json', between([payer], Array(count).fill(payee))),
  ),
});

row('An amount', {
  digits: edge(30, INVALID, (digits) => ledger.pay(OUTSIDE, payee, `${'9'.repeat(digits - 2)}.99`)),
});

row("An asset's decimals", {
  scale: edge(18, INVALID, (scale) => addAsset({ code: 'FINE', scale })),
});

row('`description`, `chartOfAccounts`, `chartOfAccountsGroupName`', {
  description: edge(256, INVALID, (length) => pay({ description: letters(length) })),
  "a leg's description": edge(256, INVALID, (length) => payWithLeg({ description: letters(length) })),
  chartOfAccounts: edge(256, INVALID, (length) => payWithLeg({ chartOfAccounts: letters(length) })),
  chartOfAccountsGroupName: edge(256, INVALID, (length) =>
    pay({ chartOfAccountsGroupName: letters(length) }),
  ),
});

row("A name, a line of an address, an account's type", {
  name: edge(256, INVALID, (length) => addAccount({ name: letters(length) })),
  line: edge(256, INVALID, (length) => addOrganization({ address: { line1: letters(length) } })),
  type: edge(256, INVALID, (length) => addAccount({ type: letters(length) })),
});

/** Gives the youngest of a new line of organizations. */
async function lineOf(count) {
  let youngest;
  for (let n = 0; n < count; n++)
    youngest = await createIn(api, '/v1/organizations', {
      ...ORGANIZATION,
      parentOrganizationId: youngest?.id,
    });
  return youngest;
}

row("An organization's ancestors", {
  'of a new one': edge(20, INVALID, async (count) =>
    addOrganization({ parentOrganizationId: (await lineOf(count)).id }),
  ),
  'of one whose parent moves': edge(20, INVALID, async (count) => {
    const { parentOrganizationId: moved } = await lineOf(2);
    return api.patch(`/v1/organizations/${moved}`, { parentOrganizationId: (await lineOf(count - 1)).id });
  }),
});

row("A change's wait for a lock", {
  seconds: wait(2, '503 TLY-0005', {
    hold: () => locking(network, `SELECT FROM ledgers WHERE id = '${ledger.id}' FOR UPDATE`),
    send: () => api.patch(ledger.path, { name: 'Renamed' }),
  }),
});

row("An asset's code", {
  letters: edge(20, INVALID, (length) => addAsset({ code: 'X'.repeat(length) })),
});

row('`route`', {
  characters: edge(250, INVALID, (length) => pay({ route: letters(length) })),
});

row('`code`, an alias, a balance key', {
  code: edge(100, INVALID, (length) => pay({ code: letters(length) })),
  alias: edge(100, INVALID, (length) => addAccount({ alias: letters(length) })),
  'balance key': edge(100, INVALID, async (length) =>
    api.post(`${(await ledger.account()).path}/balances`, { key: letters(length) }),
  ),
});

row('`X-Idempotency`', {
  characters: edge(255, INVALID, (length) => ledger.post('json', payment(), letters(length))),
});

row('Metadata', {
  keys: edge(100, INVALID, (count) => pay({ metadata: keyed(count) })),
  depth: edge(0, '400 0067', (depth) => pay({ metadata: { key: depth === 0 ? 1 : [1] } }), {
    stated: 'flat',
    names: 'must not be an object or a list',
  }),
});

row('A metadata key, and value', {
  key: edge(100, '400 0050', (length) => pay({ metadata: { [letters(length)]: 1 } })),
  value: edge(2000, '400 0051', (length) => pay({ metadata: { key: letters(length) } })),
});

row('`transactionDate`', {
  earliest: edge(0, INVALID, (before) => pay({ transactionDate: new Date(-before) }), {
    stated: 1970,
    names: 1970,
  }),
  latest: edge(
    0,
    '400 0121',
    (minutes) => pay({ transactionDate: new Date(Date.now() + minutes * 60_000) }),
    { stated: 'until now', names: 'in the future' },
  ),
});

row("A list's `limit`, and `page`", {
  limit: edge(100, '400 0080', (limit) => api.get(`/v1/organizations?limit=${limit}`)),
  page: edge(1_000_000, '400 0082', (page) => api.get(`/v1/organizations?limit=100&page=${page}`)),
});

row('The time to answer, except for payments, verification and `/v1/billing/calculate`', {
  seconds: wait(10, '503 TLY-0005', {
    hold: () => locking(network, 'LOCK organizations'),
    send: () => api.get('/v1/organizations'),
    names: '10000 ms',
  }),
});

row('Fields named in one error', {
  count: around(20, async (most) => {
    const named = async (count) => Object.keys((await addOrganization(keyed(count))).body.fields);
    for (const count of [most, most + 1]) expect(await named(count)).toEqual(Object.keys(keyed(most)));
  }),
});
