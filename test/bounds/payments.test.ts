import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { afterAll, expect } from '@jest/globals';
import { createGatherer, ENOUGH_FOR_SECOND_RUN } from '../../api/payments/gatherer.js';
import { OUTSIDE, transfer } from '../support/books.js';
import { eventually } from '../support/eventually.js';
import { openLedger } from '../support/ledger.js';
import { succeeded } from '../support/members.js';
import { startNetwork } from '../support/network.js';
import { lockBalance } from '../support/tenant.js';
import { between } from './support/calls.js';
import { around, expectOneTooMany, KIB, letters, MIB, times, wait } from './support/cases.js';
import { copy, stall } from './support/database.js';
import { CAPPED, section } from './support/section.js';

const WAIT_SECONDS = 12;
const TO_START_BOTH_RUNS = 1 + ENOUGH_FOR_SECOND_RUN;

let network, ledger, payee, relay;

/** Passes Temporal's connections on, and can keep their bytes back. */
async function startRelay() {
  const sockets = new Set();
  const server = createServer((near) => {
    const far = connect(process.env.TEST_TEMPORAL_ADDRESS.split(':').at(-1), '127.0.0.1');
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from.setNoDelay());
      from
        .on('data', (bytes) => to.write(bytes))
        .on('error', () => {})
        .on('close', () => to.destroy());
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    address: `127.0.0.1:${server.address().port}`,
    hold() {
      for (const socket of sockets) socket.pause();
      return () => sockets.forEach((socket) => socket.resume());
    },
    close() {
      for (const socket of sockets) socket.destroy();
      server.close();
    },
  };
}

const row = section('Payments', async () => {
  relay = await startRelay();
  network = await startNetwork(
    { TEMPORAL_ADDRESS: relay.address, PAYMENT_WAIT_MS: String(WAIT_SECONDS * 1000) },
    CAPPED,
  );
  ledger = await openLedger(network.api);
  payee = await ledger.open();
  return network;
});
afterAll(() => relay.close());

const pay = () => ledger.pay(OUTSIDE, payee, '1');
const payBatch = (count = 1) =>
  ledger.post('batch', { atomic: true, transactions: times(count, () => between([OUTSIDE], [payee])) });

/**
 * A queue drains as it fills, so only calls in one turn of the event loop can fill it to the byte.
 * This is therefore the test's own gatherer, on the network's worker. The first payments keep both its runs busy.
 */
async function submitTogether(sizes) {
  const temporal = {
    client: network.temporal,
    taskQueue: network.settings.TEMPORAL_TASK_QUEUE,
    eager: false,
  };
  const gatherer = createGatherer({ temporal, waitMs: 120_000 });
  const withFiller = (length) =>
    network.request(transfer(OUTSIDE, '@c2', 1, { metadata: { filler: letters(length) } }));
  const least = JSON.stringify(withFiller(0)).length;
  const requests = [...Array(TO_START_BOTH_RUNS), ...sizes].map((bytes = least) => withFiller(bytes - least));
  const answers = requests.map((request) => gatherer.submit(network.tenant, request).catch((error) => error));
  return (await Promise.all(answers)).slice(TO_START_BOTH_RUNS);
}
const runsOf = async (sizes) =>
  new Set((await submitTogether(sizes)).map(({ workflowId }) => workflowId)).size;

row('One run', {
  payments: around(250, async (most) => {
    expect([await runsOf(Array(most)), await runsOf(Array(most + 1))]).toEqual([1, 2]);
  }),
  bytes: around(400 * KIB, async (most) => {
    expect([await runsOf([most / 2, most / 2]), await runsOf([most / 2, most / 2 + 1])]).toEqual([1, 2]);
  }),
});

row("A tenant's queue, in each API process", {
  payments: around(5000, async (most) => {
    const [last, surplus] = (await submitTogether(Array(most + 1))).slice(-2);
    expect([last.status, surplus.kind, surplus.message]).toEqual([
      'posted',
      'OVERLOADED',
      expect.stringContaining(`${most} payments`),
    ]);
  }),
  bytes: around(16 * MIB, async (most) => {
    const size = most / 64;
    const [surplus, last] = (await submitTogether([...Array(63).fill(size), size + 1, size])).slice(-2);
    expect([last.status, surplus.kind, surplus.message]).toEqual([
      'posted',
      'OVERLOADED',
      expect.stringContaining(`${most} bytes`),
    ]);
  }),
});

row('Batches, for a tenant in each API process', {
  waiting: around(16, async (most) => {
    const release = await stall(network, 'transactions');
    await expectOneTooMany(
      times(2 + most + 1, () => payBatch()),
      release,
      '503 TLY-0004',
      most,
    );
  }),
});

row('The wait for an outcome', {
  setting: wait(WAIT_SECONDS, '202', {
    hold: () => stall(network, 'transactions'),
    send: pay,
    stated: 'PAYMENT_WAIT_MS',
  }),
});

/** The payment is deferred no sooner than stated, and posts by itself when the lock is gone. */
const deferral = (seconds, send) =>
  around(seconds, async () => {
    const answers = [];
    const hold = () => lockBalance(network.tenant, payee);
    await wait(seconds, '202', {
      hold,
      send: async () => (answers.push(await send()), answers.at(-1)),
    }).run();
    await eventually(async () =>
      expect((await network.api.get(answers[1].body.location)).body.status).toMatch(/^(posted|done)$/),
    );
  });

row('The wait for a locked balance', {
  'a payment': deferral(1, pay),
  'a batch': deferral(5, payBatch),
});

row('Payments listed in `PaymentIds`', {
  count: around(50, async (most) => {
    for (const count of [most, most + 1]) {
      const { workflowId, items } = await succeeded(payBatch(count));
      const { searchAttributes } = await network.temporal.workflow.getHandle(workflowId).describe();
      expect(searchAttributes.PaymentIds).toEqual(items.slice(0, most).map(({ id }) => id));
      expect((await network.api.get(`/v1/payments/${items.at(-1).id}`)).body.status).toBe('posted');
    }
  }),
});

row('The wait for Temporal to take a run', {
  seconds: wait(10, '503 TLY-0005', {
    hold: () => relay.hold(),
    send: pay,
    stated: 'Two tries of 5 seconds',
    names: 'two tries of 5 seconds',
  }),
});

row('Faults that `verify` lists', {
  count: around(20, async (most) => {
    const listedAfterAdding = async (count) => {
      await copy(network, 'payments', 'true', count, { key: 'nth_id(stem, n)' });
      return (await network.api.get('/v1/verification')).body.faults.length;
    };
    expect([await listedAfterAdding(most), await listedAfterAdding(1)]).toEqual([most, most]);
  }),
});
