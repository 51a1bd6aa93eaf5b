import { afterAll, afterEach, beforeAll, describe, expect, test } from '@jest/globals';
import { openBillingLedger } from '../support/billing.js';
import { eventually } from '../support/eventually.js';
import { fee, packageBody } from '../support/fees.js';
import { action, flowsOf, graph, json, node, output, own, pathOf } from '../support/flows.js';
import { createIn, openLedger, refusal } from '../support/ledger.js';
import { startNetwork } from '../support/network.js';
import { screeningOf, validationBody } from '../support/screening.js';

let network, api, flows, screening, reviewer, ledgerPath;

beforeAll(async () => {
  network = await startNetwork({ OUTBOUND_ALLOWED_HOSTS: '127.0.0.1' });
  ({ api } = network);
  [flows, screening, ledgerPath] = [flowsOf(network), screeningOf(network), await api.ledgerPath()];
  reviewer = await screening.keyFor('reviewer');
});
afterEach(() => screening.reset());
afterAll(async () => {
  flows.close();
  await network.close();
});

const pair = async () => [
  (await network.addMember({ funds: 10_000 })).alias,
  (await network.addMember()).alias,
];
const available = (...aliases) =>
  Promise.all(
    aliases.map(async (alias) =>
      Number((await api.get(`${ledgerPath}/accounts/alias/${alias}/balances`)).body.items[0].available),
    ),
  );
const hook = async (path, body) => (await api.post(`/v1/webhooks/${path}`, body)).body.executionId;

test("the template tracer-midaz-validation runs against Tallystick's own Tracer and Midaz routes", async () => {
  const ledger = await openLedger(api, 'BRL');
  const [from, to] = [await ledger.open('100'), await ledger.open()];
  const { url } = network.server;
  const api_key = (await screening.keyFor('integration')).key;
  const tracer = await flows.configure('tracer', { base_url: url, api_key, test_path: '/v1/me' });
  const midaz = await flows.configure('midaz', {
    onboarding_base_url: url,
    transaction_base_url: url,
    organization_id: ledger.organization.id,
    ledger_id: ledger.id,
    api_key,
  });
  for (const { path } of [tracer, midaz])
    expect((await api.post(`${path}/test`)).body.summary).toBe('3 passed, 0 failed, 0 skipped');
  await flows.fromTemplate('tracer-midaz-validation', {
    tracerProviderConfigId: tracer.id,
    midazProviderConfigId: midaz.id,
  });
  await screening.rule('DENY', 'amount > 5000');
  const run = async (value) =>
    flows.end(
      await hook('validate-and-transact', {
        ...validationBody({ amount: value * 100 }),
        transaction: ledger.body(from, to, String(value)).send,
        transactionDescription: 'Rent',
      }),
    );

  const [allowed, denied] = [await run(30), await run(60)];
  expect(allowed.finalOutput['midaz-create-tx']).toMatchObject({
    status: 201,
    body: { description: 'Rent' },
  });
  expect([denied.status, ...pathOf(denied)]).toEqual([
    'completed',
    'tracer-validate completed',
    'decision-check completed',
  ]);
  expect((await ledger.available(from, to)).map(Number)).toEqual([70, 30]);

  const { accountId } = await ledger.balance(to);
  const read = node('read', 'executor', {
    executorId: 'midaz.get-account-balance',
    providerConfigId: midaz.id,
    accountId,
  });
  expect(Number((await flows.run(graph([read]))).finalOutput.read.body.items[0].available)).toBe(30);
});

test('a payout above the threshold waits for someone other than its starter', async () => {
  const [from, to] = await pair();
  await flows.fromTemplate('payout-with-approval', {
    fromAlias: from,
    asset: 'UNITS',
    approveAbove: '10.00',
  });
  expect((await flows.end(await hook('payouts', { to, amount: '10.00' }))).finalOutput.status).toBe('paid');

  const [first, second] = [
    await hook('payouts', { to, amount: '20.00' }),
    await hook('payouts', { to, amount: '30.00' }),
  ];
  const [{ reviewId }, rejected] = [
    await flows.waiting(first, 'approve'),
    await flows.waiting(second, 'approve'),
  ];
  await eventually(async () =>
    expect((await api.get(`/v1/reviews/${reviewId}`)).body.execution.title).toBe(`Pay 20.00 UNITS to ${to}`),
  );
  expect(refusal(await api.post(`/v1/reviews/${reviewId}/approve`, { reason: 'Mine' }))).toEqual([
    403,
    'TLY-0028',
  ]);
  expect(await available(to)).toEqual([10]);

  await reviewer.decide('approve', reviewId);
  await eventually(async () =>
    expect((await reviewer.decide('reject', rejected.reviewId, { reason: 'Too much' })).status).toBe(200),
  );
  const ended = await flows.end(first);
  expect([ended.finalOutput.status, (await flows.end(second)).finalOutput]).toEqual([
    'paid',
    { status: 'rejected', reason: 'Too much' },
  ]);
  expect(await available(from, to)).toEqual([70, 30]);
  await network.keepHistory('flow-approved', ended.temporalWorkflowId);
});

test('an approval that nobody gives in time fails, even where silence approves a payment', async () => {
  await screening.configure({ reviews: { finalOutcome: 'approve' } });
  const ended = await flows.run(
    graph([node('ask', 'approval', { title: 'Well?', timeoutSeconds: 1 }), output('go', {})]),
  );
  expect(ended.errorMessage).toBe('Node "ask" failed. The approval was not given.');
});

test('a top-up is refunded if the provider refuses, and a person is asked if it is not known', async () => {
  const [from, to] = await pair();
  const statuses = { good: [200], refused: [400], lost: [0, 409] };
  const provider = await flows.provider(({ bytes }) => json({}, statuses[JSON.parse(bytes).phone].shift()));
  await flows.fromTemplate('top-up-with-refund', {
    providerConfigId: provider.configuration.id,
    toAlias: to,
    asset: 'UNITS',
  });
  const topUp = (phone) => hook('top-ups', { from, phone, amount: '5.00' });

  expect((await flows.end(await topUp('good'))).status).toBe('completed');
  const refused = await flows.end(await topUp('refused'));
  expect([refused.status, pathOf(refused).at(-1), await available(from, to)]).toEqual([
    'failed',
    '-charge completed',
    [95, 5],
  ]);

  const lost = await topUp('lost');
  const { reviewId } = await flows.waiting(lost, 'check');
  expect(await available(from)).toEqual([90]);
  await eventually(async () => expect((await reviewer.decide('reject', reviewId)).status).toBe(200));
  expect([(await flows.end(lost)).status, await available(from, to)]).toEqual(['failed', [95, 5]]);
});

describe('the provider tallystick', () => {
  const pay = (from, to, amount, data?) => own('pay', 'pay', { from, to, amount, asset: 'UNITS' }, data);
  const refundable = {
    compensation: { executorId: 'tallystick.refund', body: { transactionId: '{{pay.body.id}}' } },
  };

  test('fails a declined payment with the refusal of the API, and undoes nothing', async () => {
    const [from, to] = await pair();
    const ended = await flows.run(graph([pay(from, to, '500', refundable)]));
    expect(ended.stepResults).toMatchObject([
      { status: 'failed', output: { status: 422, body: { code: '0018' } } },
    ]);
    expect((await flows.run(graph([pay(from, null, '1')]))).errorMessage).toBe(
      'Node "pay" failed. to must be a string.',
    );
  });

  test.each([
    ['approve', false, 'completed', [60, 40]],
    ['reject', false, 'failed', [100, 0]],
    ['approve', true, 'cancelled', [100, 0]],
  ])('waits for a payment in review: %s, cancelled %s', async (decision, isCancelled, status, balances) => {
    const [from, to] = await pair();
    await screening.rule('REVIEW', 'amount == 4000');
    const id = await flows.start(
      await flows.define(graph([pay(from, to, '40', refundable), output('done', {})])),
    );
    const { reviewId } = await flows.waiting(id, 'pay', { reviewId: expect.any(String) });
    if (isCancelled) await api.post(`/v1/executions/${id}/cancel`);
    await reviewer.decide(decision, reviewId);
    expect([(await flows.end(id)).status, await available(from, to)]).toEqual([status, balances]);
  });

  test.each([
    ['pay', { amount: '1.001' }, 'amount'],
    ['pay', { asset: 'NONE' }, 'asset'],
    ['pay', { to: '@c1' }, 'to'],
    ['calculate-fees', { amount: '1.001' }, 'amount'],
  ])('%s names the field of %j as the node has it', async (executor, fault, field) => {
    const order = { from: '@c1', to: '@c2', amount: '1', asset: 'UNITS', ...fault };
    const id = await flows.start(await flows.define(graph([own('pay', executor, order)])));
    await flows.end(id);
    const { errorMessage, stepResults } = (await api.get(`/v1/executions/${id}/results`)).body;
    expect([errorMessage, Object.keys(stepResults[0].output.body.fields)]).toEqual([
      expect.not.stringContaining('send.'),
      [field],
    ]);
  });

  test("leaves alone an alias that reads like one of the route's fields", async () => {
    const [from] = await pair();
    expect((await flows.run(graph([pay(from, '@send.value', '1')]))).errorMessage).toContain('@send.value');
  });

  test('texts a member whose login name has capitals', async () => {
    const { name, phone } = await network.addMember();
    await network.sql('UPDATE members SET username = upper(username) WHERE username = $1', [name]);
    await flows.run(graph([own('text', 'send-sms', { to: name.toUpperCase(), text: 'Hello' })]));
    expect(await api.received(phone, 1)).toEqual(['Hello']);
  });

  test('validates, calculates fees and bills, reads a balance, texts and opens a case', async () => {
    const ledger = await openBillingLedger(api);
    const [ledgerId, from, member] = [ledger.id, await ledger.member('50'), await network.addMember()];
    await ledger.account({ alias: '@revenue' });
    await ledger.addMaintenance();
    await createIn(api, '/v1/packages', packageBody(ledgerId, { handling: fee({ flat: '3' }) }), {
      'x-organization-id': ledger.organization.id,
    });
    const steps = [
      own('check', 'validate', {
        transactionType: 'CARD',
        amount: 100,
        currency: 'BRL',
        account: { accountId: 'a' },
      }),
      own('fees', 'calculate-fees', { ledgerId, from, to: 'client-wallet', amount: 10, asset: 'BRL' }),
      own('bills', 'calculate-billing', { ledgerId, period: new Date().toISOString().slice(0, 7) }),
      own('funds', 'get-balance', { ledgerId, alias: from }),
      own('text', 'send-sms', {
        to: member.name,
        text: '{{check.body.decision}} for {{fees.body.transaction.send.value}}',
      }),
      own('case', 'open-review', {
        title: 'Have a look',
        details: { funds: '{{funds.body.items[0].available}}' },
      }),
    ];
    const { finalOutput, errorMessage } = await flows.run(graph(steps));
    expect(errorMessage).toBeUndefined();
    expect(finalOutput.bills.body.results).toHaveLength(1);
    expect(await api.received(member.phone, 1)).toEqual(['ALLOW for 13']);
    expect((await api.get(`/v1/reviews/${finalOutput.case.body.reviewId}`)).body.execution).toMatchObject({
      title: 'Have a look',
      details: { funds: '50' },
    });
  });
});

test('an event starts a flow once, and what that flow pays does not start it again', async () => {
  const [[shopper, shop], [sponsor]] = [await pair(), await pair()];
  const trigger = (expression) => ({ triggerType: 'event', events: ['payment.posted'], expression });
  const cashback = own('back', 'pay', { from: sponsor, to: shopper, amount: '1', asset: 'UNITS' });
  const rewarding = await flows.define(
    graph(
      [cashback],
      undefined,
      trigger(`"${shopper}" in workflow.data.sources + workflow.data.destinations`),
    ),
  );
  const watching = await flows.define(
    graph([action('note', 'log')], undefined, trigger('workflow.data.channel == "flow"')),
  );
  await flows.end(
    await flows.start(
      await flows.define(
        graph([own('buy', 'pay', { from: shopper, to: shop, amount: '10', asset: 'UNITS' })]),
      ),
    ),
  );

  // The second is the event of the cashback, and both flows hear of an event in one transaction.
  await eventually(async () => expect(await flows.executionsOf(watching)).toHaveLength(2));
  expect([(await flows.executionsOf(rewarding)).length, await available(shopper)]).toEqual([1, [91]]);
});

test('an event from before a flow was activated does not start it', async () => {
  const trigger = { triggerType: 'event', events: ['alert.very_bad_references'] };
  const path = await flows.define(
    graph([output('seen', { count: '{{workflow.data.count}}' })], undefined, trigger),
  );
  await network.sql(`INSERT INTO outbox_events (type, payload, created_at) VALUES
    ('alert.very_bad_references', '{"count": 1}', now() - interval '1 hour'),
    ('alert.very_bad_references', '{"count": 2}', now())`);
  await eventually(async () => expect(await flows.executionsOf(path)).toHaveLength(1));
  const [{ executionId }] = await flows.executionsOf(path);
  expect((await flows.end(executionId)).finalOutput).toEqual({ count: 2 });
});
