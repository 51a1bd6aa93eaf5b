import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, expect } from '@jest/globals';
import { diskStore } from '../../adapters/storage/disk.js';
import { filesOf } from '../../adapters/storage/files.js';
import { eventually } from '../support/eventually.js';
import { createIn } from '../support/ledger.js';
import { succeeded } from '../support/members.js';
import { startStandIn } from '../support/stand-in.js';
import { startHost } from '../support/tenants.js';
import { around, collection, edge, repeated, times, wait } from './support/cases.js';
import { copy, countOf, fill, locking, UNIQUE } from './support/database.js';
import { CAPPED, section } from './support/section.js';

const INVALID = '400 0047';
const DAY = 86_400;

let host, receiver, tenants;

const row = section('Tenants and events', async () => {
  [host, receiver] = await Promise.all([
    startHost({ OUTBOUND_ALLOWED_HOSTS: '127.0.0.1' }, CAPPED),
    startStandIn(),
  ]);
  tenants = [];
  while (tenants.length < 5) tenants.push(await host.addTenant());
  return host;
});
afterAll(() => receiver.close());

const addWebhook = (fields = {}, api = host.api) =>
  api.post('/v1/webhooks', { url: receiver.url, eventTypes: ['alert.*'], ...fields });
const addKey = () => host.api.post('/v1/api-keys', { name: 'A till', role: 'read-only' });

/** `start` makes `total` calls due. The receiver answers none until it has seen that no more than `most` come. */
async function expectAtOnce(most, total, start) {
  let release;
  const held = new Promise((resolve) => (release = () => resolve([200])));
  Object.assign(receiver, { calls: [], answer: () => held });
  try {
    await start();
    await eventually(() => expect(receiver.calls.length).toBeGreaterThanOrEqual(most));
    // Longer than a destination waits before it asks for a turn again.
    await sleep(2500);
    expect(receiver.calls.length).toBe(most);
  } finally {
    release();
  }
  await eventually(() => expect(receiver.calls.length).toBe(total));
}

/** `counts` has how many destinations each tenant sends to, the host first. */
async function expectDestinations(most, counts) {
  const tests = [];
  for (const [index, count] of counts.entries()) {
    const api = index === 0 ? host.api : tenants[index - 1].api();
    for (let n = 0; n < count; n++) {
      const { id } = await succeeded(addWebhook({}, api));
      tests.push(() => succeeded(api.post(`/v1/webhooks/${id}/test`)));
    }
  }
  await expectAtOnce(most, tests.length, () => Promise.all(tests.map((send) => send())));
}

row('Destinations that a worker sends to at once', {
  'of a tenant': around(10, (most) => expectDestinations(most, [most + 1])),
  'in all': around(50, (most) => expectDestinations(most, [1, ...Array(5).fill(most / 5)])),
});

row('Calls to one webhook at once', {
  count: around(20, async (most) => {
    const { id } = await succeeded(addWebhook());
    await expectAtOnce(most, most + 1, async () => {
      await copy(host, 'deliveries', 'true', most, { destination: `'${id}'`, status: `'pending'` });
      await succeeded(host.api.post(`/v1/webhooks/${id}/test`));
    });
  }),
});

row("A webhook's `maxRetries`", {
  count: edge(1000, INVALID, (maxRetries) => addWebhook({ maxRetries })),
});

row("A tenant's API keys, webhooks and machine credentials", {
  webhooks: collection(50, INVALID, {
    fill: (count) => fill(host, 'webhooks', 'true', count),
    add: () => addWebhook(),
  }),
  'machine credentials': repeated(100, INVALID, (n) =>
    host.api.call('PUT', `/v1/machine-credentials/service${n}`, { clientId: 'a', clientSecret: 'b' }),
  ),
  'API keys': collection(1000, INVALID, {
    async fill(count) {
      await addKey();
      await fill(host, 'api_keys', 'revoked_at IS NULL', count, { hash: UNIQUE, previous_hash: 'NULL' });
    },
    add: addKey,
  }),
});

row('A grace period', {
  'of a removal': edge(
    366 * DAY,
    '400 0082',
    (seconds) => host.operator().remove(`${tenants[4].path}?grace_seconds=${seconds}`),
    { stated: 366 },
  ),
  'of a rotation': edge(
    366 * DAY,
    '400 0082',
    (seconds) => host.operator().post(`${tenants[3].path}/rotate-credentials?grace_seconds=${seconds}`),
    { stated: 366 },
  ),
  'of an API key': edge(
    30 * DAY,
    INVALID,
    async (graceSeconds) => {
      const api = tenants[0].api();
      const { path } = await createIn(api, '/v1/api-keys', { name: 'A till', role: 'read-only' });
      return api.post(`${path}/rotate`, { graceSeconds });
    },
    { stated: 30 },
  ),
});

row('A page of deliveries, of tenants and of files', {
  deliveries: edge(500, '400 0080', (limit) => host.api.get(`/v1/deliveries?limit=${limit}`)),
  tenants: edge(1000, '400 0080', (limit) => host.operator().get(`/v1/tenants?limit=${limit}`)),
  files: around(1000, async (most) => {
    const files = filesOf(diskStore(host.settings.STORAGE_DIR), tenants[0].id);
    const store = (n) => files.put(`archive/${10_000 + n}`, Buffer.from('.'));
    const page = async (query = '') => {
      const { items, hasMore } = await succeeded(tenants[0].api().get(`/v1/files${query}`));
      return [items.length, hasMore];
    };
    const [present] = await page();
    for (let n = present; n < most; n++) await store(n);
    expect(await page()).toEqual([most, false]);
    await store(most);
    const { items } = await succeeded(tenants[0].api().get('/v1/files'));
    expect([await page(), await page(`?after=${items.at(-1)}`)]).toEqual([
      [most, true],
      [1, false],
    ]);
  }),
});

row('Tenants, and hosts of one', {
  hosts: edge(20, INVALID, (count) =>
    host.operator().patch(tenants[0].path, { hosts: times(count, (n) => `pay${n}.example.org`) }),
  ),
  tenants: collection(10_000, INVALID, {
    fill: (count) =>
      fill(host, 'tenants', 'true', count, { slug: UNIQUE, hosts: `'{}'`, status: `'removed'` }),
    async add() {
      const answer = await host.operator().post('/v1/tenants', { slug: `t${randomUUID().slice(-8)}` });
      if (answer.status === 202) expect((await host.ended(answer.body.operation)).status).toBe('done');
      return answer;
    },
  }),
});

const BUDGET = 8;

row('The wait for a connection, when the budget is spent', {
  seconds: wait(4, '503 TLY-0005', {
    async hold() {
      if (!host.settings.MULTI_TENANT_MAX_CONNECTIONS) {
        await host.server.stop();
        host.settings.MULTI_TENANT_MAX_CONNECTIONS = String(BUDGET);
        await host.start();
      }
      await eventually(() => succeeded(tenants[1].api().get('/v1/organizations')));
      const unlock = await locking(await tenants[0].database(), 'LOCK organizations');
      const spending = times(BUDGET, () => tenants[0].api().get('/v1/organizations'));
      await eventually(async () => expect(await countOf(host, 'pg_locks', 'NOT granted')).toBe(BUDGET));
      return () => Promise.all([unlock(), ...spending]);
    },
    send: () => tenants[1].api().get('/v1/organizations'),
  }),
});
