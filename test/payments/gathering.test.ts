import { once } from 'node:events';
import { afterAll, afterEach, beforeAll, expect, test } from '@jest/globals';
import { Client, Connection } from '@temporalio/client';
import { createApi } from '../../api/app.js';
import { UNBOUNDED } from '../../api/http/capacity.js';
import { knowPrincipals } from '../../api/http/principals.js';
import { createGatherer, ENOUGH_FOR_SECOND_RUN, MAX_QUEUE, MAX_RUN } from '../../api/payments/gatherer.js';
import { fixedDirectory } from '../../services/tenants/directory.js';
import { OUTSIDE, transfer } from '../support/books.js';
import { eventually } from '../support/eventually.js';
import { clientOf, transactionBody } from '../support/http.js';
import { startNetwork } from '../support/network.js';
import { lockBalance, quietLog } from '../support/tenant.js';

// The gatherer and the API run in this process, and the network's process is their worker.
let network, temporal;
beforeAll(async () => {
  network = await startNetwork();
  temporal = { client: network.temporal, taskQueue: network.settings.TEMPORAL_TASK_QUEUE, eager: false };
  await network.sql(`
    ALTER TABLE transactions ADD CONSTRAINT a_fault CHECK (description <> 'poison');
    ALTER TABLE payments ADD CONSTRAINT a_worse_fault CHECK (key <> 'api:venom')`);
});
afterEach(() => network.expectSound());
afterAll(() => network.close());

/** The first starts a run alone, so all the others share the next. */
function submitTogether(requests) {
  const gatherer = createGatherer({ temporal, waitMs: 60_000 });
  const all = [network.request(transfer(OUTSIDE, '@c2', 1)), ...requests];
  return Promise.allSettled(all.map((request) => gatherer.submit(network.tenant, request))).then((results) =>
    results.map((result) => result.value ?? result.reason),
  );
}

const brief = (answer) => answer.decline?.reason ?? answer.status;
const runsOf = (answers) => [...new Set(answers.map((answer) => answer.workflowId))];

async function serveApi(options) {
  const context = {
    temporal,
    gatherer: createGatherer({ temporal, ...options }),
    metrics: network.tenant.metrics,
    readiness: [],
    settings: { valuesFor: () => ({ 'cors.allowed_origins': [] }) },
  };
  const server = createApi({
    context,
    gate: {
      findPrincipal: knowPrincipals(fixedDirectory(network.tenant), { administratorKey: 'key' }),
      capacity: UNBOUNDED,
      admit: (_request, _response, _tier, identify) => identify(),
    },
    log: quietLog,
    mcp: { mount: () => undefined },
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const api = clientOf(`http://127.0.0.1:${server.address().port}`, 'key');
  const path = `${await api.ledgerPath()}/transactions/json`;
  return {
    ...api,
    pay: (body, key) => api.post(path, body, { 'x-idempotency': key }),
    close: () => server.close(),
  };
}

test('in one run a decline, a repeated key and a fault each get their own answer, and the others post', async () => {
  const [a, b] = [await network.open(100), await network.open()];
  const [lone, ...answers] = await submitTogether([
    network.request(transfer(a, b, 10), 'twice'),
    network.request(transfer(a, b, 91)),
    network.request(transfer(a, b, 10), 'twice'),
    network.request(transfer(a, b, 11), 'twice'),
    network.request(transfer(a, b, 20, { description: 'poison' }), 'poisoned'),
    network.request(transfer(b, a, 4)),
    network.request(transfer(a, b, 94)),
  ]);

  expect(runsOf(answers)).toHaveLength(1);
  expect(runsOf(answers)).not.toContain(lone.workflowId);
  expect(answers.map(brief)).toEqual([
    'posted',
    'INSUFFICIENT_FUNDS',
    'posted',
    'KEY_REUSED',
    'PAYMENT_FAULT',
    'posted',
    'posted',
  ]);
  expect(answers[2]).toMatchObject({ transactionId: answers[0].transactionId, replayed: true });
  expect([(await network.balance(a)).available, (await network.balance(b)).available]).toEqual([0, 100]);
  await network.keepHistory('payments-with-a-fault', answers[0].workflowId);
});

test('a fault that does not recur declines nothing', async () => {
  await network.sql(`
    CREATE SEQUENCE tries;
    ALTER TABLE transactions ADD CONSTRAINT a_passing_fault
      CHECK (CASE WHEN description = 'once' THEN nextval('tries') > 1 ELSE true END)`);
  const [, answer] = await submitTogether([
    network.request(transfer(OUTSIDE, '@c2', 1, { description: 'once' })),
  ]);
  expect([answer.status, await network.sql('SELECT last_value FROM tries')]).toEqual([
    'posted',
    [{ last_value: '2' }],
  ]);
});

test('over HTTP a fault is a 500 that says nothing moved, and shows no internals', async () => {
  const path = `${await network.api.ledgerPath()}/transactions/json`;
  const { status, body } = await network.api.post(
    path,
    transactionBody('@c1', '@c2', '1', { description: 'poison' }),
  );
  expect([status, body.code]).toEqual([500, 'TLY-0006']);
  expect(body.message).toBe(
    'An unexpected fault stopped this payment, and it moved nothing. Try again with a new key.',
  );
});

test('a payment whose balance is locked goes on in a workflow of its own, and its neighbours post', async () => {
  const [a, b, locked] = [await network.open(100), await network.open(), await network.open()];
  const unlock = await lockBalance(network.tenant, locked);
  const [, ...answers] = await submitTogether(
    [b, locked, b].map((to) => network.request(transfer(a, to, 10))),
  );
  expect(answers.map(brief)).toEqual(['posted', 'pending', 'posted']);

  const parentRun = answers[0].workflowId.split(':').at(-1);
  const ask = async () => (await network.api.get(`/v1/payments/${answers[1].id}?run=${parentRun}`)).body;
  expect(await ask()).toMatchObject({ status: 'pending', workflowId: answers[1].workflowId });
  await eventually(async () =>
    expect(await network.storedHistory(answers[1].workflowId)).toContain('timerStarted'),
  );
  await unlock();
  await eventually(async () =>
    expect(await ask()).toMatchObject({ status: 'posted', workflowId: answers[1].workflowId }),
  );
  await network.keepHistory('payments-with-a-deferral', answers[0].workflowId);
  await network.keepHistory('deferred-payments', answers[1].workflowId);
});

test('a payment that cannot even be declined waits alone until the fault is cured', async () => {
  const b = await network.open();
  const [, stuck, neighbour] = await submitTogether(
    ['venom', 'harmless'].map((key) => network.request(transfer(OUTSIDE, b, 1), key)),
  );
  expect([stuck, neighbour].map(brief)).toEqual(['pending', 'posted']);

  await network.sql('ALTER TABLE payments DROP CONSTRAINT a_worse_fault');
  expect(await network.result(stuck.workflowId)).toMatchObject([{ id: stuck.id }]);
  await network.keepHistory('payments-with-a-lasting-fault', neighbour.workflowId);
});

test('a second run starts once enough are waiting, and a run is bounded in count and in bytes', async () => {
  const b = await network.open();
  const [, ...many] = await submitTogether(
    Array.from({ length: ENOUGH_FOR_SECOND_RUN + MAX_RUN.count + 1 }, () =>
      network.request(transfer(OUTSIDE, b, 1)),
    ),
  );
  const sizeOf = (run) => many.filter(({ workflowId }) => workflowId === run).length;
  expect(runsOf(many).map(sizeOf)).toEqual([ENOUGH_FOR_SECOND_RUN, MAX_RUN.count, 1]);

  const metadata = { filler: 'x'.repeat(MAX_RUN.bytes * 0.4) };
  const [, ...large] = await submitTogether(
    [1, 2, 3].map(() => network.request(transfer(OUTSIDE, b, 1, { metadata }))),
  );
  expect([runsOf(large.slice(0, 2)).length, runsOf(large).length]).toEqual([1, 2]);
  expect(new Set([...many, ...large].map(brief))).toEqual(new Set(['posted']));
});

test('past the bound of the queue a payment is refused, and moves nothing', async () => {
  const b = await network.open();
  const repeat = network.request(transfer(OUTSIDE, b, 1));
  const [, ...answers] = await submitTogether([
    ...Array(ENOUGH_FOR_SECOND_RUN + MAX_QUEUE.count).fill(repeat),
    network.request(transfer(OUTSIDE, b, 50)),
  ]);
  expect(answers.at(-2).status).toBe('posted');
  expect(answers.at(-1)).toMatchObject({
    kind: 'OVERLOADED',
    message: expect.stringContaining('5000 payments'),
  });
  expect((await network.balance(b)).available).toBe(1);
});

test('with the worker stopped a payment answers 202, and posts once when the worker is back', async () => {
  const [a, b] = [await network.open(10_000), await network.open()];
  const api = await serveApi({ waitMs: 500 });
  await network.server.stop();

  const accepted = await Promise.all(
    ['12', '12'].map((value) => api.pay(transactionBody(a, b, value), 'while away')),
  );
  const { location } = accepted[0].body;
  expect(accepted.map(({ status, body }) => [status, body.id])).toEqual(
    Array(2).fill([202, accepted[0].body.id]),
  );
  expect(accepted[0].headers.get('location')).toBe(location);
  expect(await api.get(location)).toMatchObject({ status: 200, body: { status: 'pending' } });
  expect((await network.balance(b)).available).toBe(0);

  await network.start();
  await Promise.all(accepted.map(({ body }) => network.result(body.workflowId)));
  expect((await api.get(location)).body).toMatchObject({
    status: 'posted',
    transactionId: expect.any(String),
  });
  expect((await network.balance(b)).available).toBe(1200);
  api.close();
});

test('the address of a 202 tells of a reused key, and an unknown payment is 404', async () => {
  const api = await serveApi({ waitMs: 500 });
  await network.server.stop();
  const { body } = await api.pay(transactionBody('@c1', '@c2', '21'), 'while away');
  await network.start();
  await network.result(body.workflowId);

  expect((await api.get(body.location)).body).toMatchObject({ status: 'declined', error: { code: '0084' } });
  expect((await api.get(body.location.replace(body.id, network.ledger.id))).status).toBe(404);
  api.close();
});

test('when Temporal does not acknowledge a run, the answer is 503 and never 202', async () => {
  const connection = Connection.lazy({ address: network.settings.TEMPORAL_ADDRESS });
  const api = await serveApi({
    waitMs: 500,
    temporal: { ...temporal, client: new Client({ connection, namespace: 'missing' }) },
  });
  expect(await api.pay(transactionBody('@c1', '@c2', '1'), 'unheard')).toMatchObject({
    status: 503,
    body: {
      message: expect.stringMatching(/two tries of 5 seconds.*Only a repeat with the same key is safe/),
    },
  });
  api.close();
  await connection.close();
});
