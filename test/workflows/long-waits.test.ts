// Waits of hours and days, with the real activities, on Temporal's time-skipping server.
import { activityInfo } from '@temporalio/activity';
import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { TestWorkflowEnvironment } from '@temporalio/testing';
import { DefaultLogger, Runtime, Worker } from '@temporalio/worker';
import { DateTime } from 'luxon';
import { flowActivities } from '../../activities/flows.js';
import { createActivities } from '../../activities/index.js';
import { findTemporalExecutable } from '../../cli/embedded/temporal-executable.js';
import { SYSTEM_ACTOR } from '../../domain/audit/actor.js';
import type { JsonObject } from '../../domain/flows/data/json.js';
import { screeningSettings } from '../../domain/screening/settings.js';
import { message } from '../../domain/sms/message.js';
import { arrivalFromWithin, memberVisitor } from '../../services/access/visitor.js';
import { identityOf } from '../../services/banking/requests.js';
import { define, merging, redefine } from '../../services/definitions/change.js';
import { createFlow } from '../../services/flows/flows.js';
import { activateFlow } from '../../services/flows/lifecycle.js';
import { startFlow } from '../../services/flows/start.js';
import { createMember } from '../../services/members/members.js';
import { schedulePayment } from '../../services/plans/create.js';
import { getCase } from '../../services/reviews/cases.js';
import { claimCase, rejectCase } from '../../services/reviews/decide.js';
import { createControl, moveControl } from '../../services/screening/controls.js';
import { replaceSettings } from '../../services/screening/policy.js';
import { receivePart } from '../../services/sms/parts.js';
import { queueTexts } from '../../services/sms/queue.js';
import { changeSmsSettings, readNetwork } from '../../services/sms/settings.js';
import { fixedDirectory } from '../../services/tenants/directory.js';
import { WORKFLOW_BUNDLE_PATH } from '../../workers/bundle.js';
import { openBooks, OUTSIDE, transfer } from '../support/books.js';
import { graph, node, own } from '../support/flows.js';
import { historiesOf } from '../support/histories.js';
import { networkWith } from '../support/sms.js';

Runtime.install({
  logger: new DefaultLogger('ERROR', () => {}),
  telemetryOptions: { logging: { filter: 'off' } },
});

const REVIEWER = { type: 'api_key', id: 'a-key', name: 'A reviewer' };
const DAY_MS = 24 * 60 * 60 * 1000;

let books, environment;
beforeAll(async () => {
  books = await openBooks();
  await books.tenant.db.$transaction((db) =>
    changeSmsSettings(books.tenant, db, SYSTEM_ACTOR, () => networkWith().settings),
  );
  const path = await findTemporalExecutable('temporal-test-server', () => {});
  environment = await TestWorkflowEnvironment.createTimeSkipping({
    server: { executable: { type: 'existing-path', path } },
  });
  // 2 is a keyword.
  const searchAttributes = { Outcome: 2 };
  await environment.connection.operatorService.addSearchAttributes({
    namespace: 'default',
    searchAttributes,
  });
});
afterAll(async () => {
  await environment.teardown();
  await books.close();
});

async function runWorkflow(type, input, watch, activities = {}) {
  const taskQueue = randomUUID();
  const worker = await Worker.create({
    connection: environment.nativeConnection,
    taskQueue,
    workflowBundle: { codePath: WORKFLOW_BUNDLE_PATH },
    activities: { ...createActivities(fixedDirectory(books.tenant)), ...activities },
  });
  const args = [{ tenantId: books.tenant.id, ...input }];
  const handle = await environment.client.workflow.start(type, { taskQueue, workflowId: taskQueue, args });
  await worker.runUntil(() => watch(handle));
}

// First, since its dates are real ones, and the others move the server's clock on by decades.
test('a monthly payment begun on the 31st keeps to the end of each month for a year, at its local time', async () => {
  const { tenant } = books;
  const editing = { tenant, db: tenant.db, actor: SYSTEM_ACTOR };
  await define(editing, 'paymentType', { name: 'rent', from: 'units', to: 'units' });
  await redefine(editing, 'configuration', 'default', {
    body: merging({ settings: { 'locale.timeZone': 'Europe/Madrid' } }),
  });
  const [payer] = await Promise.all(
    ['tenant', 'landlord'].map((username) =>
      createMember(editing, { username, credentialHashes: {}, accounts: [{ type: 'units' }] }),
    ),
  );
  await books.post(transfer(OUTSIDE, '@tenant', 100_000));
  const visitor = memberVisitor(await arrivalFromWithin(tenant), payer, 'main');
  const year = new Date().getFullYear() + 1;
  const timing = {
    scheduling: 'recurring',
    firstOccurrenceDate: new Date(`${year}-08-31T09:00+02:00`),
    occurrencesCount: 13,
  };
  const order = { owner: 'self', subject: 'landlord', amount: '10', ...timing };
  const { plan } = await schedulePayment(visitor, identityOf(visitor, undefined, order), order);

  const february = DateTime.utc(year + 1).isInLeapYear ? '02-29' : '02-28';
  const dates = [
    ...['08-31', '09-30', '10-31', '11-30', '12-31'].map((day) => `${year}-${day} 09:00`),
    ...['01-31', february, '03-31', '04-30', '05-31', '06-30', '07-31', '08-31'].map(
      (day) => `${year + 1}-${day} 09:00`,
    ),
  ];
  const local = (moment) =>
    DateTime.fromJSDate(moment, { zone: 'Europe/Madrid' }).toFormat('yyyy-MM-dd HH:mm');
  await runWorkflow('paymentPlan', { planId: plan.id }, async (handle) => {
    await handle.result();
    const fired = (await handle.fetchHistory()).events.filter((event) => event.timerFiredEventAttributes);
    expect(fired.map(({ eventTime }) => local(new Date(Number(eventTime.seconds) * 1000)))).toEqual(dates);
    await historiesOf(environment.client, { decode: (payloads) => payloads }).keepHistory(
      'plan-monthly',
      handle.workflowId,
    );
  });

  const paid = await tenant.db.installment.findMany({
    where: { planId: plan.id, status: 'processed' },
    orderBy: { number: 'asc' },
  });
  expect(paid.map(({ dueAt }) => local(dueAt))).toEqual(dates);
  expect([
    (await books.balance('@landlord')).available,
    (await tenant.db.paymentPlan.findFirst()).status,
  ]).toEqual([13_000, 'closed']);
});

test('a deferred payment outlasts the history of one run, and keeps the outcomes of its neighbours', async () => {
  const payee = await books.open();
  await books.sql(`ALTER TABLE payments ADD CONSTRAINT a_lasting_fault CHECK (key <> 'api:stuck')`);
  const [stuck, neighbour] = ['stuck', 'free'].map((key) => books.request(transfer(OUTSIDE, payee, 5), key));

  await runWorkflow('deferredPayments', { requests: [stuck, neighbour] }, async (handle) => {
    while ((await handle.describe()).runId === handle.firstExecutionRunId)
      await environment.sleep('5 minutes');
    await books.sql('ALTER TABLE payments DROP CONSTRAINT a_lasting_fault');
    // The fault may be cured between the last try and the giving up, so the payment may end either way.
    expect(await handle.result()).toMatchObject([{ id: neighbour.id, status: 'posted' }, { id: stuck.id }]);
  });
  expect(await books.sql('SELECT FROM payments WHERE id = $1', [stuck.id])).toHaveLength(1);
});

test('a flow with a long history goes on in a new run, which makes no call again', async () => {
  const { tenant } = books;
  const waits = ['left', 'right'].map((id) => node(id, 'wait', { seconds: 1 }));
  const call = (id) => own(id, 'get-balance', { alias: id });
  const branches = waits.map(({ id }) => `fork>${id} ${id}>join`).join(' ');
  const steps = [call('before'), node('fork', 'parallel'), ...waits, node('join', 'join'), call('after')];
  const flow = await createFlow(
    tenant,
    SYSTEM_ACTOR,
    graph(steps, `start>before before>fork ${branches} join>after`),
  );
  await activateFlow(tenant, SYSTEM_ACTOR, flow.id, undefined);
  const { id: executionId } = await startFlow(tenant, flow.id, { input: {}, actor: SYSTEM_ACTOR });

  const runs = new Set();
  const calls = [];
  const real = flowActivities(fixedDirectory(tenant), undefined, async (_id, { alias }: JsonObject) => {
    calls.push([alias, runs.size]);
    return { status: 200, body: {} };
  });
  // In the first run no wait ends, so the history grows as that of steps which are woken for months.
  async function takeStep(order) {
    runs.add(activityInfo().workflowExecution.runId);
    return order.type === 'wait' && runs.size === 1
      ? { status: 'wait', until: order.now + 60_000 }
      : real.takeStep(order);
  }

  const toEnd = async (handle) => expect(await handle.result()).toBe('completed');
  await runWorkflow('runFlow', { executionId, eventsToRenewAt: 60 }, toEnd, { ...real, takeStep });
  expect(calls).toEqual([
    ['before', 0],
    ['after', 2],
  ]);
  expect(await tenant.db.flowStep.count({ where: { executionId, status: 'completed' } })).toBe(steps.length);
});

test('a text is tried for three days, and then marked failed', async () => {
  await books.sql('ALTER TABLE simulator_texts ADD CONSTRAINT outage CHECK (false)');
  const { tenant } = books;
  const to = { phone: '+59899123456', driver: 'simulator', from: '9999' };
  await queueTexts({ tenant, db: tenant.db, network: await readNetwork(tenant) }, [
    { key: 'k', type: 'GENERAL', to, message: message('text', 'Hello') },
  ]);
  const { id } = await tenant.db.outboundText.findFirst();

  await runWorkflow('deliverTexts', { textIds: [id], isMetered: true }, async (handle) => {
    await expect(handle.result()).rejects.toMatchObject({ cause: { type: 'Undelivered' } });
    const { startTime, closeTime } = await handle.describe();
    expect((closeTime - startTime) / DAY_MS).toBeCloseTo(3, 1);
  });
  expect(await books.sql('SELECT status FROM outbound_texts')).toEqual([{ status: 'failed' }]);
});

test('a part of a text waits five minutes for the rest, and is then erased', async () => {
  const text = { id: '1', isIdStable: true, from: '+59899123456', to: '9999', text: 'pay 7410 c2 2' };
  await receivePart({ tenant: books.tenant }, 'simulator', text, { reference: '7', number: 1, total: 2 });
  const { id: partId } = await books.tenant.db.inboundPart.findFirst();

  await runWorkflow('awaitParts', { partId }, async (handle) => {
    await environment.sleep('4 minutes');
    expect(await books.sql('SELECT FROM inbound_parts WHERE sealed_body IS NULL')).toEqual([]);
    expect(await handle.result()).toBe('incomplete');
    await historiesOf(environment.client, { decode: (payloads) => payloads }).keepHistory(
      'sms-part-lost',
      handle.workflowId,
    );
  });
  expect(await books.sql('SELECT FROM inbound_parts WHERE sealed_body IS NULL')).toHaveLength(1);
  expect(await books.sql('SELECT defect FROM inbound_texts')).toEqual([{ defect: 'INCOMPLETE' }]);
});

test('a part of a text is erased if its wait is cancelled', async () => {
  const text = { id: '2', isIdStable: true, from: '+59899123456', to: '9999', text: 'pay 7410 c2 2' };
  await receivePart({ tenant: books.tenant }, 'simulator', text, { reference: '8', number: 1, total: 2 });
  const { id: partId } = await books.tenant.db.inboundPart.findFirst({ where: { reference: '8' } });

  await runWorkflow('awaitParts', { partId }, async (handle) => {
    await environment.sleep('1 minute');
    await handle.cancel();
    expect(await handle.result()).toBe('incomplete');
  });
  expect(await books.sql('SELECT FROM inbound_parts WHERE sealed_body IS NOT NULL')).toEqual([]);
});

test('an e-mail is erased if its delivery is cancelled', async () => {
  const { db, vault } = books.tenant;
  const { id: memberId } = await createMember(
    { tenant: books.tenant, db, actor: SYSTEM_ACTOR },
    { username: 'reader', credentialHashes: {}, accounts: [] },
  );
  const data = { configuration: 'default', topic: 'activation', memberId, sealed: vault.seal('{}') };
  const { id } = await db.mail.create({ data });
  const sendMail = () => Promise.reject(new Error('The mail server is away'));

  const cancelSoon = async (handle) => {
    await environment.sleep('1 minute');
    await handle.cancel();
    await handle.result();
  };
  await runWorkflow('deliverMail', { mailId: id }, cancelSoon, { sendMail });
  expect(await db.mail.findUnique({ where: { id } })).toMatchObject({ status: 'failed', sealed: null });
});

test('each hold of a page expires on its own day, and one that is settled is left alone', async () => {
  const [payer, payee] = [await books.open(30), await books.open()];
  const holds = await books.post(...[1, 2, 3].map(() => transfer(payer, payee, 10, { action: 'hold' })));
  await books.post({ action: 'commit', transactionId: holds[1].transactionId });
  const now = await environment.currentTimeMs();
  const expiries = holds.map(({ transactionId }, index) => ({
    transactionId,
    at: now + [30, 7, 2][index] * DAY_MS,
  }));

  await runWorkflow('expireHolds', { expiries }, async (handle) => {
    await environment.sleep('10 days');
    expect(await books.balance(payer)).toEqual({ available: 10, onHold: 10 });
    await handle.result();
  });
  expect([await books.balance(payer), (await books.balance(payee)).available]).toEqual([
    { available: 20, onHold: 0 },
    10,
  ]);
  expect(await books.sql(`SELECT FROM payments WHERE channel = 'system'`)).toHaveLength(2);
});

describe("a case's deadlines", () => {
  beforeAll(async () => {
    const definition = { expression: 'amount == 77', action: 'REVIEW', scopes: [] };
    const { id } = await createControl(books.tenant, SYSTEM_ACTOR, 'rule', { name: 'Sevens', definition });
    await moveControl(books.tenant, SYSTEM_ACTOR, { kind: 'rule', id }, 'activate');
  });

  async function openCase(reviews) {
    await replaceSettings(books.tenant, SYSTEM_ACTOR, screeningSettings.parse({ reviews }));
    const [payer, payee] = [await books.open(100), await books.open()];
    const [{ reviewId }] = await books.post(transfer(payer, payee, 77));
    // Earlier tests have left this server's clock ahead of the database's.
    const aheadMs = (await environment.currentTimeMs()) - Date.now();
    await books.sql(
      `UPDATE reviews SET escalates_at = escalates_at + $2, expires_at = expires_at + $2 WHERE id = $1`,
      [reviewId, `${aheadMs} milliseconds`],
    );
    const funds = async () => [await books.balance(payer), (await books.balance(payee)).available];
    return { reviewId, funds, read: () => getCase(books.tenant.db, reviewId) };
  }

  test.each([
    [{}, 'rejected', [{ available: 100, onHold: 0 }, 0]],
    [{ finalOutcome: 'approve' }, 'approved', [{ available: 23, onHold: 0 }, 77]],
    [
      { finalOutcome: 'approve', secondApprovalAbove: { UNITS: 76 } },
      'rejected',
      [{ available: 100, onHold: 0 }, 0],
    ],
  ])('with %j it is escalated after a day, and %s after three', async (settings, status, expected) => {
    const { reviewId, funds, read } = await openCase(settings);
    await claimCase(books.tenant, REVIEWER, reviewId);
    await runWorkflow('reviewCase', { reviewId }, async (handle) => {
      await environment.sleep('23 hours');
      expect(await read()).toMatchObject({ isEscalated: false, claimedBy: REVIEWER });
      await environment.sleep('2 days');
      expect(await read()).toMatchObject({ status: 'open', isEscalated: true, claimedBy: null });
      expect(await handle.result()).toBe(status);
    });
    expect([(await read()).decidedBy, await funds()]).toEqual([SYSTEM_ACTOR, expected]);
  });

  test("a reviewer's decision stands against the deadline, even if its signal is lost", async () => {
    const { reviewId, funds } = await openCase({ finalOutcome: 'approve' });
    await runWorkflow('reviewCase', { reviewId }, async (handle) => {
      await environment.sleep('2 days');
      await rejectCase(books.tenant, REVIEWER, reviewId, 'No');
      expect(await handle.result()).toBe('rejected');
    });
    expect(await funds()).toEqual([{ available: 100, onHold: 0 }, 0]);
  });
});
