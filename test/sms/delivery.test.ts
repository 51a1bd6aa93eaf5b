import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { sendTexts } from '../../services/sms/deliver.js';
import { eventually } from '../support/eventually.js';
import { PIN, startNetwork } from '../support/network.js';

let network;
beforeAll(async () => (network = await startNetwork()));
afterAll(() => network.close());

/** Pays a member whose phone the driver cannot reach, and returns their receipt once it has failed twice. */
async function payUnreachable() {
  const [payer, payee] = [await network.addMember({ funds: 1000 }), await network.addMember()];
  const phone = `+598${payee.phone.slice(1)}`;
  await network.sql(`ALTER TABLE simulator_texts ADD CONSTRAINT outage CHECK (recipient <> '${phone}')`);
  expect((await network.ask(payer, `pay ${PIN} ${payee.phone} 1`)).reply).toMatch(/^You paid/);

  const receipt = await eventually(async () => {
    const [text] = await network.sql('SELECT * FROM outbound_texts WHERE recipient = $1', [phone]);
    expect(text.attempts).toBeGreaterThanOrEqual(2);
    return text;
  });
  return {
    payer,
    payee,
    receipt,
    endOutage: () => network.sql('ALTER TABLE simulator_texts DROP CONSTRAINT outage'),
  };
}

test('an outage delays a receipt, and repeats neither the payment nor the receipt beside it', async () => {
  const { payer, payee, receipt, endOutage } = await payUnreachable();
  // A second page with the same text, as after a crash of the relay, leaves it alone.
  expect(await sendTexts(network.tenant, [receipt.id], 'another workflow')).toBe(0);
  await endOutage();

  await network.result(receipt.workflow_id);
  expect(await network.api.inbox(payee.phone)).toEqual([expect.stringMatching(/^You received 1.00/)]);
  expect(
    await network.sql('SELECT attempts FROM outbound_texts WHERE recipient LIKE $1', [
      `%${payer.phone.slice(1)}`,
    ]),
  ).toEqual([{ attempts: 1 }]);
  expect((await network.balance(payee.alias)).available).toBe(100);
  await network.keepHistory('deliver-texts', receipt.workflow_id);
});

test('when a delivery is given up, its text is marked failed and the payment stands', async () => {
  const { payee, receipt, endOutage } = await payUnreachable();
  const delivery = network.temporal.workflow.getHandle(receipt.workflow_id);
  await delivery.cancel();
  await eventually(async () => expect((await delivery.describe()).status.name).toBe('FAILED'));
  await endOutage();

  expect(
    await network.sql('SELECT status, last_error FROM outbound_texts WHERE id = $1', [receipt.id]),
  ).toEqual([{ status: 'failed', last_error: expect.stringContaining('outage') }]);
  expect((await network.balance(payee.alias)).available).toBe(100);
  await network.keepHistory('deliver-texts-given-up', receipt.workflow_id);
});

test('an event that is relayed twice starts its workflow once, and events that nobody wants are dropped', async () => {
  const member = await network.addMember({ funds: 1000 });
  const { workflowId } = await network.ask(member, `pay ${PIN} 099123456 1`);
  await network.result(workflowId);
  const { runId } = await network.temporal.workflow.getHandle(workflowId).describe();

  const payload = { textId: workflowId.split(':').at(-1), summary: 'Again' };
  await network.sql(
    `INSERT INTO outbox_events (type, payload) VALUES ('sms.received', $1), ('from.a.newer.version', '{}')`,
    [payload],
  );
  await eventually(async () =>
    expect(await network.sql('SELECT type FROM outbox_events')).toEqual([{ type: 'from.a.newer.version' }]),
  );
  expect((await network.temporal.workflow.getHandle(workflowId).describe()).runId).toBe(runId);
});
