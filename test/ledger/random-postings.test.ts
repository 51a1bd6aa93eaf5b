import { afterAll, beforeAll, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { openBooks, transfer } from '../support/books.js';

let books;
beforeAll(async () => (books = await openBooks()));
afterAll(() => books.close());

const ACCOUNTS = [
  { funds: 500, creditLimit: 0 },
  { funds: 0, creditLimit: 300 },
  { funds: 200, creditLimit: 0, upperLimit: 400 },
  { funds: 100, creditLimit: 50 },
  { funds: 0, creditLimit: 0 },
];

const anAccount = fc.nat(ACCOUNTS.length - 1);
const aTransfer = fc.record({
  action: fc.constantFrom('post', 'post', 'hold'),
  key: fc.option(fc.nat(5), { nil: undefined, freq: 2 }),
  flows: fc
    .array(fc.record({ from: anAccount, to: anAccount, amount: fc.integer({ min: 1, max: 250 }) }), {
      minLength: 1,
      maxLength: 3,
    })
    .filter((flows) => flows.every(({ to }) => flows.every(({ from }) => from !== to))),
});
const aSettlement = fc.record({ action: fc.constantFrom('commit', 'cancel'), pick: fc.nat() });
const lists = fc.array(
  fc.array(fc.oneof(aTransfer, aTransfer, aSettlement), { minLength: 1, maxLength: 8 }),
  { minLength: 3, maxLength: 6 },
);

/** The rules of the ledger, written a second time in the plainest way. */
class Model {
  balances = ACCOUNTS.map(({ funds }) => ({ available: funds, onHold: 0 }));
  keys = new Map();

  apply(step) {
    const asked = JSON.stringify([step.action, step.flows]);
    const earlier = step.key === undefined ? undefined : this.keys.get(step.key);
    if (earlier) return earlier.asked === asked ? earlier.status : 'declined';

    const status = this.attempt(step);
    this.keys.set(step.key, { asked, status });
    return status;
  }

  attempt({ action, flows, hold }) {
    if (hold?.isSettled) return 'declined';
    const next = structuredClone(this.balances);
    const ifCommitted = next.map(({ available, onHold }) => available + onHold);
    for (const { from, to, amount } of flows ?? hold.flows) {
      next[from].available += { post: -amount, hold: -amount, commit: 0, cancel: amount }[action];
      next[from].onHold += { post: 0, hold: amount, commit: -amount, cancel: -amount }[action];
      if (action === 'post' || action === 'commit') next[to].available += amount;
      if (action !== 'cancel') ifCommitted[to] += amount;
    }
    const isWithinLimits = ({ creditLimit, upperLimit = Infinity }, n) =>
      next[n].available >= -creditLimit && ifCommitted[n] <= upperLimit;
    if (!ACCOUNTS.every(isWithinLimits)) return 'declined';

    this.balances = next;
    if (hold) hold.isSettled = true;
    return { post: 'posted', hold: 'held', commit: 'posted', cancel: 'cancelled' }[action];
  }
}

function toRequest({ action, key, flows, hold }, aliases) {
  if (hold) return books.request({ action, transactionId: hold.transactionId });
  const legs = (side) =>
    flows.map((flow) => ({ alias: aliases[flow[side]], balanceKey: 'default', amount: String(flow.amount) }));
  const total = flows.reduce((sum, flow) => sum + flow.amount, 0);
  const instruction = transfer('', '', total, { action, from: legs('from'), to: legs('to') });
  return books.request(instruction, key === undefined ? undefined : `${aliases[0]} ${key}`);
}

test('random lists of postings, holds and settlements agree with a model, and keep the books balanced', async () => {
  const seen = new Set();
  const property = fc.asyncProperty(lists, async (generated) => {
    const aliases = [];
    for (const { funds, creditLimit, upperLimit } of ACCOUNTS) {
      aliases.push(
        await books.open(funds, { creditLimit: String(creditLimit), upperLimit: upperLimit?.toString() }),
      );
    }
    const model = new Model();
    const holds = [];

    for (const list of generated) {
      const steps = list
        .map((step) => (step.flows ? step : { ...step, hold: holds[step.pick % holds.length] }))
        .filter((step) => step.flows || step.hold);
      const outcomes = await books.postRequests(...steps.map((step) => toRequest(step, aliases)));
      expect(outcomes.map(({ status }) => status)).toEqual(steps.map((step) => model.apply(step)));

      outcomes.forEach(({ status, decline, transactionId, replayed }, n) => {
        seen.add(decline?.reason ?? status);
        if (status === 'held' && !replayed) holds.push({ transactionId, flows: steps[n].flows });
      });
    }
    expect(await Promise.all(aliases.map(books.balance))).toEqual(model.balances);
  });

  await fc.assert(property, { seed: 975, numRuns: 60 });
  await books.expectSound();
  // The workload has reached every outcome that it is meant to test.
  expect([...seen].sort()).toEqual([
    'INSUFFICIENT_FUNDS',
    'KEY_REUSED',
    'TRANSACTION_NOT_PENDING',
    'UPPER_LIMIT_REACHED',
    'cancelled',
    'held',
    'posted',
  ]);
});

test('lists that cross each other at the same moment meet no deadlock, and lose no update', async () => {
  const aliases = await Promise.all(Array.from({ length: 8 }, () => books.open(1000)));
  const ring = aliases.map((alias, n) => transfer(alias, aliases[(n + 1) % aliases.length], 7));
  const lists = fc.sample(fc.shuffledSubarray(ring, { minLength: ring.length }), { seed: 975, numRuns: 30 });
  const [a, b] = aliases;
  const pairs = Array.from({ length: 50 }, (_, n) => [n % 2 ? transfer(a, b, 1) : transfer(b, a, 1)]);

  // The test server looks for deadlocks long before a wait for a lock runs out, so one would throw here.
  const all = [...lists, ...pairs];
  const outcomes = (await Promise.all(all.map((list) => books.post(...list)))).flat();
  // A very busy machine may defer a payment. That is no loss, so it is sent again.
  await books.post(...all.flat().filter((_, n) => outcomes[n].status === 'deferred'));
  expect(await Promise.all(aliases.map(books.balance))).toEqual(
    aliases.map(() => ({ available: 1000, onHold: 0 })),
  );
  expect(outcomes.filter(({ status }) => status === 'declined')).toEqual([]);
  await books.expectSound();
});
