import { expect } from '@jest/globals';
import { SignJWT } from 'jose';
import { CONSOLE_HEADER } from '../../api/http/console-cookie.js';
import { issueTicket } from '../../services/console/tickets.js';
import { OUTSIDE } from '../support/books.js';
import { clientOf } from '../support/http.js';
import { openLedger } from '../support/ledger.js';
import { succeeded } from '../support/members.js';
import { startNetwork } from '../support/network.js';
import { madeAgo } from './support/calls.js';
import { around, edge, letters } from './support/cases.js';
import { copy, countOf, fill } from './support/database.js';
import { CAPPED, section } from './support/section.js';

const JWT_SECRET = 'a secret that is long enough for HS256';

let network, api, ledger, payee;

const row = section('The console', async () => {
  network = await startNetwork({ JWT_SECRET }, CAPPED);
  api = network.api;
  ledger = await openLedger(api);
  payee = await ledger.open();
  // The copies below would otherwise keep the worker chaining them, and nothing here reads the chain.
  await network.sql('ALTER TABLE audit_events DISABLE TRIGGER queue_for_chaining');
  return network;
});

const withCookie = (cookie) => clientOf(network.server.url).get('/v1/me', { cookie, [CONSOLE_HEADER]: '1' });

async function signIn(key) {
  const answer = await clientOf(network.server.url, key).post('/v1/console/key-session');
  return { ...answer, cookie: answer.headers.get('set-cookie')?.split(';')[0] };
}

row('A session', {
  hours: edge(
    12 * 60 - 1,
    '401 TLY-0039',
    async (minutes) => {
      const key = network.settings.API_KEY;
      const [name] = (await signIn(key)).cookie.split('=');
      return withCookie(`${name}=${madeAgo(minutes, () => issueTicket(network.tenant, { key }))}`);
    },
    { stated: 12, names: 'session has ended' },
  ),
});

/** Base64 skips one length in four, so the header's length is varied too. */
async function tokenOf(length) {
  for (let filler = 0; ; filler++) {
    const token = await new SignJWT({ filler: letters(filler >> 1) })
      .setProtectedHeader({ alg: 'HS256', kid: letters(filler % 2) })
      .sign(Buffer.from(JWT_SECRET));
    if (token.length === length) return token;
  }
}

row('A key or a token that signs in', {
  characters: edge(2800, '400 0047', async (length) => {
    const answer = await signIn(await tokenOf(length));
    if (!answer.cookie) return answer;
    // Browsers drop a longer cookie.
    expect(answer.cookie.length).toBeLessThanOrEqual(4096);
    return withCookie(answer.cookie);
  }),
});

row('Days on the dashboard', {
  count: edge(92, '400 0082', (days) => api.get(`${ledger.path}/dashboard?days=${days}`)),
});

row("Steps in a payment's timeline", {
  count: around(200, async (most) => {
    const { id } = await succeeded(ledger.pay(await ledger.open('1000'), payee, '1000', { pending: true }));
    await succeeded(ledger.post(`${id}/commit`));
    const [first] = (await succeeded(api.get(`${ledger.path}/payments?limit=1`))).items;
    const refund = async () => (await succeeded(ledger.post(`${id}/revert`, { amount: '1' }))).id;
    const timeline = async () => {
      const { steps } = await succeeded(api.get(`${ledger.path}/payments/${first.id}`));
      return [steps.length, steps[0].action, steps.at(-1).transactionId];
    };
    let last;
    for (let steps = 2; steps < most; steps++) last = await refund();
    expect(await timeline()).toEqual([most, 'hold', last]);
    await refund();
    expect(await timeline()).toEqual([most, 'hold', last]);
  }),
});

const OTHER_EVENT = `resource_type = 'organization'`;

row('Audit events that one search for payments looks through', {
  count: around(50_000, async (most) => {
    const { id } = await succeeded(ledger.pay(OUTSIDE, payee, '1', { description: 'needle' }));
    const find = async (query = '') => {
      const { items, nextCursor } = await succeeded(api.get(`${ledger.path}/payments?q=needle${query}`));
      return { found: items.map(({ transactionId }) => transactionId), nextCursor };
    };
    await copy(network, 'audit_events', OTHER_EVENT, most - 1);
    expect((await find()).found).toEqual([id]);

    await copy(network, 'audit_events', OTHER_EVENT, 1);
    const { found, nextCursor } = await find();
    expect([found, (await find(`&cursor=${nextCursor}`)).found]).toEqual([[], [id]]);
  }),
});

/** `grow(count)` brings what is counted to that many rows, all of today. */
const counted = (grow) =>
  around(200_000, async (most) => {
    const seenWith = async (count) => {
      const { isPartial, days } = await succeeded(api.get(`${(await grow(count)).path}/dashboard?days=3`));
      return [isPartial, days.length === 3];
    };
    expect([await seenWith(most), await seenWith(most + 1)]).toEqual([
      [false, true],
      [true, false],
    ]);
  });

row('Transactions, and audit events, that the dashboard counts', {
  transactions: counted(async (count) => {
    await fill(network, 'transactions', `ledger_id = '${ledger.id}'`, count, {
      parent_transaction_id: 'NULL',
    });
    return ledger;
  }),
  'audit events': counted(async (count) => {
    await copy(network, 'audit_events', OTHER_EVENT, count - (await countOf(network, 'audit_events')), {
      created_at: 'now()',
    });
    return { path: await api.ledgerPath() };
  }),
});
