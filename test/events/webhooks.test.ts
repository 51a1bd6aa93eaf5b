import { createHmac } from 'node:crypto';
import { afterAll, afterEach, beforeAll, describe, expect, test } from '@jest/globals';
import { firstIdAt } from '../../adapters/database/ids.js';
import { MAX_REPLY_BYTES } from '../../adapters/http/outbound.js';
import { signWebhook, verifyWebhook } from '../../adapters/webhooks/signature.js';
import { waitAfter } from '../../domain/events/delivery.js';
import { eventually } from '../support/eventually.js';
import { transactionBody } from '../support/http.js';
import { createIn, refusal } from '../support/ledger.js';
import { startNetwork } from '../support/network.js';
import { screeningOf } from '../support/screening.js';
import { startStandIn } from '../support/stand-in.js';

let network, api, receiver, ledger;
beforeAll(async () => {
  [network, receiver] = await Promise.all([
    startNetwork({ OUTBOUND_ALLOWED_HOSTS: '127.0.0.1' }),
    startStandIn(),
  ]);
  api = network.api;
  ledger = await api.ledgerPath();
  await eventually(async () => expect(await network.sql('SELECT FROM outbox_events')).toEqual([]));
});
afterEach(async () => {
  for (const { id } of (await api.get('/v1/webhooks')).body.items) await api.remove(`/v1/webhooks/${id}`);
  Object.assign(receiver, { calls: [], answer: () => [200] });
});
afterAll(async () => {
  receiver.close();
  await network.close();
});

const subscribe = (fields = {}) => createIn(api, '/v1/webhooks', { url: `${receiver.url}/hook`, ...fields });
const pay = (value) => api.post(`${ledger}/transactions/json`, transactionBody('@c1', '@c2', value));
const sendTest = async ({ path }) => (await api.post(`${path}/test`)).body;
const calls = (count) => eventually(() => (expect(receiver.calls).toHaveLength(count), receiver.calls));
const reaches = ({ id }, status) =>
  eventually(async () => {
    const { body } = await api.get(`/v1/deliveries/${id}`);
    expect(body.status).toBe(status);
    return body;
  });

test('each webhook gets the events that it chose, signed as it chose', async () => {
  const posted = await subscribe({
    url: `${receiver.url}/posted?token=hidden`,
    eventTypes: ['payment.posted'],
  });
  const others = await subscribe({
    eventTypes: ['payment.declined', 'review.*'],
    signatureVersion: 'v0',
    secret: 'a-secret-of-our-own',
  });
  const { body: transaction } = await pay('12.50');
  const [first] = await calls(1);
  expect([first.url, JSON.parse(first.bytes)]).toMatchObject([
    '/posted?token=hidden',
    {
      id: first.headers['x-webhook-event-id'],
      type: 'payment.posted',
      tenantId: network.tenant.id,
      data: {
        transactionId: transaction.id,
        amount: '12.50',
        asset: 'UNITS',
        sources: ['@c1'],
        destinations: ['@c2'],
        channel: 'api',
      },
    },
  ]);
  const hmac = (secret, text) => createHmac('sha256', secret).update(text).digest('hex');
  expect(first.headers['x-webhook-signature']).toBe(
    `v1,sha256=${hmac(posted.secret, `v1:${first.headers['x-webhook-timestamp']}.${first.bytes}`)}`,
  );

  await pay('99999');
  const [, second] = await calls(2);
  expect(JSON.parse(second.bytes)).toMatchObject({
    type: 'payment.declined',
    data: { reason: 'INSUFFICIENT_FUNDS' },
  });
  expect(second.headers['x-webhook-signature']).toBe(`sha256=${hmac(others.secret, second.bytes)}`);

  const screening = screeningOf(network);
  await screening.rule('REVIEW', 'subType == "odd"');
  const { validationId } = await screening.validate({ subType: 'odd' });
  await api.post(`/v1/reviews/${validationId}/reject`, { reason: 'No' });
  expect(
    (await calls(4))
      .slice(2)
      .map(({ headers }) => headers['x-webhook-event'])
      .sort(),
  ).toEqual(['review.opened', 'review.rejected']);

  const shown = [
    (await api.get('/v1/webhooks')).body,
    await network.sql('SELECT context FROM audit_events'),
    await network.sql('SELECT w::text FROM webhooks w'),
    network.server.stderr(),
  ];
  expect(JSON.stringify(shown)).not.toMatch(new RegExp(`token=hidden|${posted.secret}|${others.secret}`));
});

test('a failure is retried with the same event, across a restart, and each attempt is logged', async () => {
  const webhook = await subscribe();
  receiver.answer = () =>
    [[0], [302, '', { location: `${receiver.url}/elsewhere` }]][receiver.calls.length - 1] ?? [500];
  const delivery = await sendTest(webhook);
  await eventually(async () =>
    expect((await api.get(`/v1/deliveries/${delivery.id}`)).body.attempts).toHaveLength(2),
  );
  await network.server.stop();
  receiver.answer = () => [204];
  await network.start();
  api = network.api;

  const { attempts } = await reaches(delivery, 'delivered');
  expect([attempts[0].error, attempts[1].error, attempts.at(-1)]).toMatchObject([
    expect.stringMatching(/closed/),
    'It answered 302',
    { statusCode: 204 },
  ]);
  expect(new Set(receiver.calls.map(({ url, bytes }) => url + bytes)).size).toBe(1);
  await network.keepHistory('deliver-events', `${network.tenant.id}:events:${webhook.id}`);
});

test('what runs out of tries is a dead letter, which can be retried or discarded', async () => {
  const webhook = await subscribe({ maxRetries: 1 });
  receiver.answer = () => [500];
  const deliveries = [await sendTest(webhook), await sendTest(webhook), await sendTest(webhook)];
  for (const delivery of deliveries) expect((await reaches(delivery, 'dead')).attempts).toHaveLength(2);
  expect((await api.get('/v1/dead-letters?sort_order=asc')).body.items.map(({ id }) => id)).toEqual(
    deliveries.map(({ id }) => id),
  );

  receiver.answer = () => [200];
  const [retried, discarded, last] = deliveries;
  expect((await api.post(`/v1/dead-letters/${discarded.id}/discard`)).body.status).toBe('discarded');
  await api.post(`/v1/dead-letters/${retried.id}/retry`);
  await reaches(retried, 'delivered');
  expect(refusal(await api.post(`/v1/dead-letters/${retried.id}/retry`))).toEqual([409, 'TLY-0036']);
  expect((await api.post('/v1/dead-letters/retry', { destination: webhook.id })).body).toEqual({ count: 1 });
  await reaches(last, 'delivered');
  expect([receiver.calls.length, (await api.get('/v1/dead-letters')).body.items]).toEqual([8, []]);
});

test('a 2xx is a success, however long its body', async () => {
  receiver.answer = () => [200, Buffer.alloc(MAX_REPLY_BYTES + 1)];
  const delivery = await sendTest(await subscribe({ maxRetries: 0 }));
  expect((await reaches(delivery, 'delivered')).attempts).toMatchObject([{ statusCode: 200 }]);
});

test('machine credentials go with each call, are read again after a 401, and go to no other origin', async () => {
  const store = (clientSecret, more?) =>
    api.call('PUT', '/v1/machine-credentials/fetcher', { clientId: 'id', clientSecret, ...more });
  await store('old');
  const webhook = await subscribe({ credentials: true, maxRetries: 0 });
  await reaches(await sendTest(webhook), 'delivered');

  // As another process would change them, which this one's memory does not see.
  await network.sql('UPDATE machine_credentials SET sealed = $1', [
    network.tenant.vault.seal('{"clientId": "id", "clientSecret": "new"}'),
  ]);
  receiver.answer = ({ headers }) => [headers.authorization === `Basic ${btoa('id:new')}` ? 200 : 401];
  await reaches(await sendTest(webhook), 'delivered');
  expect(receiver.calls.map(({ headers }) => atob(headers.authorization.slice(6)))).toEqual([
    'id:old',
    'id:old',
    'id:new',
  ]);

  await store('new', { targetBaseUrl: 'https://bank.example' });
  expect((await reaches(await sendTest(webhook), 'dead')).attempts[0].error).toMatch(/for another origin/);
  expect(receiver.calls).toHaveLength(3);
});

test.each([
  [{ url: 'ftp://a.example' }, 'url'],
  [{ url: 'https://user:password@a.example' }, 'url'],
  [{ url: 'http://10.0.0.1/hook', isActive: false }, 'url'],
  [{ eventTypes: ['payment.sent'] }, 'eventTypes[0]'],
  [{ eventTypes: ['sms.*'] }, 'eventTypes[0]'],
  [{ secret: 'short' }, 'secret'],
])('a webhook with %j is refused by name', async (fields, field) => {
  expect(refusal(await api.post('/v1/webhooks', { url: receiver.url, ...fields }))).toEqual([
    400,
    '0047',
    field,
  ]);
});

test('the nightly Schedule moves old deliveries to a file, and keeps dead letters', async () => {
  const [old, dead] = [40, 41].map((days) => firstIdAt(Date.now() - days * 86_400_000));
  await network.sql(
    `INSERT INTO deliveries (id, destination, event_id, event_type, body, status)
     VALUES ($1, 'broker', $1, 'payment.posted', '{}', 'delivered'), ($2, 'broker', $2, 'payment.posted', '{}', 'dead')`,
    [old, dead],
  );
  const schedule = network.temporal.schedule.getHandle(`${network.tenant.id}:tidying:daily`);
  await schedule.trigger();
  const { workflowId } = await eventually(
    async () => (await schedule.describe()).info.recentActions[0].action.workflow,
  );
  await network.result(workflowId);
  await network.keepHistory('tidy-up', workflowId);

  const [path] = (await api.get('/v1/files')).body.items;
  expect(JSON.parse((await api.get(`/v1/files/content?path=${path}`)).body).id).toBe(old);
  expect(await network.sql(`SELECT id FROM deliveries WHERE destination = 'broker'`)).toEqual([{ id: dead }]);
  expect(refusal(await api.get('/v1/files/content?path=../api-key'))).toEqual([400, '0082', 'path']);
});

test.each([
  [1, 0, 1000],
  [2, 0, 2000],
  [5, 1, 8000],
  [11, 0, 600_000],
  [1000, 0.5, 450_000],
])('after %i failures, with a chance of %d, the wait is %i ms', (failures, chance, waitMs) => {
  expect(waitAfter(failures, chance)).toBe(waitMs);
});

test('the bound on webhooks holds when they are made at once', async () => {
  const answers = await Promise.all(
    Array.from({ length: 60 }, () => api.post('/v1/webhooks', { url: receiver.url })),
  );
  expect(answers.filter(({ status }) => status === 201)).toHaveLength(50);
});

describe('the verifier', () => {
  const now = Math.floor(Date.now() / 1000);
  const call = { payload: '{"a":1}', timestamp: now, secret: 'secret' };
  const stale = { ...call, timestamp: now - 3600 };
  const fresh = { maxAgeSeconds: 600 };

  test.each([
    ['v0', call, {}, {}, true],
    ['v1', call, { payload: Buffer.from(call.payload), timestamp: String(now) }, fresh, true],
    ['v1', stale, {}, {}, true],
    ['v1', stale, {}, fresh, false],
    ['v1', stale, { timestamp: now }, fresh, false],
    ['v0', call, {}, fresh, false],
    ['v0', call, { payload: '{"a":2}' }, {}, false],
    ['v1', call, { secret: 'other' }, {}, false],
    ['v1', call, { signature: undefined }, {}, false],
    ['v0', { ...call, secret: '' }, {}, {}, false],
  ])('%s, case %#', (version, signed, changes, options, isValid) => {
    expect(verifyWebhook({ ...signed, signature: signWebhook(signed, version), ...changes }, options)).toBe(
      isValid,
    );
  });
});
