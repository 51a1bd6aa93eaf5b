// Faults that other ledgers have shipped, tried over HTTP.
import { afterAll, afterEach, beforeAll, expect, test } from '@jest/globals';
import { transactionBody } from '../support/http.js';
import { startNetwork } from '../support/network.js';

let network, transactions;
beforeAll(async () => {
  network = await startNetwork();
  transactions = `${await network.api.ledgerPath()}/transactions`;
});
afterEach(() => network.expectSound());
afterAll(() => network.close());

const pay = (body, key?) => network.api.post(`${transactions}/json`, body, key && { 'x-idempotency': key });
const available = async (alias) => (await network.balance(alias)).available;

test('a hot account loses no update', async () => {
  const merchant = await network.open();
  const payers = [];
  for (let n = 0; n < 40; n++) payers.push(await network.open(250));

  const answers = await Promise.all(payers.map((payer) => pay(transactionBody(payer, merchant, '2.50'))));
  expect(answers.map(({ status }) => status)).toEqual(Array(40).fill(201));
  expect(await available(merchant)).toBe(10_000);
});

test('transfers that race in both directions meet no deadlock', async () => {
  const [a, b] = [await network.open(10_000), await network.open(10_000)];
  const bodies = Array.from({ length: 50 }, (_, n) =>
    n % 2 ? transactionBody(a, b, '1.00') : transactionBody(b, a, '1.00'),
  );

  const answers = await Promise.all(bodies.map((body) => pay(body)));
  expect(answers.map(({ status }) => status)).toEqual(Array(50).fill(201));
  expect([await available(a), await available(b)]).toEqual([10_000, 10_000]);
});

test('a reused key returns the first result, or names the mismatch', async () => {
  const [a, b] = [await network.open(10_000), await network.open()];
  const first = await pay(transactionBody(a, b, '12.00'), 'k-7');
  const repeat = await pay(transactionBody(a, b, '12.00'), 'k-7');
  const changed = await pay(transactionBody(a, b, '21.00'), 'k-7');

  expect([first.status, first.headers.get('x-idempotency-replayed')]).toEqual([201, 'false']);
  expect([repeat.status, repeat.headers.get('x-idempotency-replayed'), repeat.body]).toEqual([
    201,
    'true',
    first.body,
  ]);
  expect(changed).toMatchObject({
    status: 409,
    body: { code: '0084', message: expect.stringMatching(/different request/) },
  });
  expect(await available(b)).toBe(1200);
});

test.each([
  ['commit', 'cancel'],
  ['cancel', 'commit'],
])('so does the key of a %s', async (action, other) => {
  const [a, b] = [await network.open(10_000), await network.open()];
  const body = transactionBody(a, b, '12.00', { pending: true });
  const held = await pay(body, `hold for ${action}`);
  const settle = (how) =>
    network.api.post(`${transactions}/${held.body.id}/${how}`, undefined, { 'x-idempotency': action });

  const first = await settle(action);
  expect(first.status).toBe(201);
  expect((await settle(action)).body).toEqual(first.body);
  expect(await settle(other)).toMatchObject({ status: 409, body: { code: '0084' } });
  expect((await pay(body, `hold for ${action}`)).body).toEqual(held.body);
});

test("so does an SMS's message id", async () => {
  const [payer, payee] = [await network.addMember({ funds: 10_000, pin: '1111' }), await network.addMember()];
  const send = (amount) => network.api.send(payer.phone, `pay 1111 ${payee.phone} ${amount}`, 'k-7');

  const first = await send('12.00');
  expect(await send('12.00')).toMatchObject({ status: 202, body: { ...first.body, duplicate: true } });
  expect(await send('21.00')).toMatchObject({
    status: 409,
    body: { fields: { id: expect.stringMatching(/different message/) } },
  });
  await network.result(first.body.workflowId);
  expect(await available(payee.alias)).toBe(1200);
});

test('shares are whole cents that add up', async () => {
  const payees = [await network.open(), await network.open(), await network.open()];
  const body = transactionBody(await network.open(35), '', '0.35');
  body.send.distribute.to = [50, 30, 20].map((percentage, n) => ({
    accountAlias: payees[n],
    share: { percentage },
  }));

  expect((await pay(body)).status).toBe(201);
  expect(await Promise.all(payees.map(available))).toEqual([18, 10, 7]);
});
