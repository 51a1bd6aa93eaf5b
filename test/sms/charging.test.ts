import { afterAll, beforeAll, beforeEach, expect, test } from '@jest/globals';
import { eventually } from '../support/eventually.js';
import { startGateway } from '../support/gateway.js';
import { PIN, startNetwork } from '../support/network.js';

let network, api, gateway, groupId;
beforeAll(async () => {
  [network, gateway] = await Promise.all([
    startNetwork({ OUTBOUND_ALLOWED_HOSTS: '127.0.0.1' }),
    startGateway(),
  ]);
  api = network.api;
  await network.open(0, { alias: '@sms' });
  [{ id: groupId }] = await network.sql(`SELECT id FROM definitions WHERE name = 'consumers'`);
});
beforeEach(() => void (gateway.answer = undefined));
afterAll(async () => {
  gateway.close();
  await network.expectSound().finally(network.close);
});

const TERMS = {
  smsFree: 1,
  smsAdditionalCharged: 2,
  smsChargeAmount: '0.30',
  smsChargeAccountAlias: '@sms',
  acceptPaidMailing: true,
};
const charge = (terms = {}, more = {}) =>
  network.configure({ charging: { consumers: { ...TERMS, ...terms } }, ...more });
const join = (funds = 100) => network.addMember({ funds, fields: { groupId } });
const available = async ({ alias }) => (await network.balance(alias)).available;
const statusOf = async ({ name }) => (await api.get(`/v1/sms/members/${name}`)).body;
const sentTo = ({ name }) => network.log({ member: name, direction: 'out', sort_order: 'asc' });
const fates = async (member) =>
  (await sentTo(member)).map(({ error, free }) => error ?? (free ? 'free' : 'paid'));

async function mail(member, count = 1, fields = { free: false }) {
  await Promise.all(
    Array.from({ length: count }, () =>
      api.post('/v1/sms/mailings', { text: 'Hello', members: [member.name], ...fields }),
    ),
  );
  await network.allSent();
}

test('free texts go first, then a bundle is bought and used up, then the next', async () => {
  await charge({ smsChargeTransferType: 'sms' });
  const member = await join();
  const balances = [];
  for (let n = 0; n < 4; n++) {
    await network.ask(member, 'help');
    balances.push(await available(member));
  }
  expect([balances, await fates(member)]).toEqual([
    [100, 70, 70, 40],
    ['free', 'paid', 'paid', 'paid'],
  ]);
  expect(await statusOf(member)).toMatchObject({
    freeTextsUsed: 1,
    freeTextsLeft: 0,
    showFreeTextsLeft: true,
    paidTextsLeft: 1,
  });
  expect(await network.sql(`SELECT FROM transactions WHERE route = 'sms'`)).toHaveLength(2);
  const [{ workflow_id }] = await network.sql('SELECT workflow_id FROM outbound_texts ORDER BY id DESC');
  await network.keepHistory('deliver-texts-charged', workflow_id);
});

test('texts that run out together buy no more bundles than they need', async () => {
  await charge({ smsAdditionalCharged: 3 });
  const member = await join(1000);
  await mail(member, 10);
  expect([(await api.inbox(member.phone)).length, await available(member)]).toEqual([10, 1000 - 3 * 30]);
});

test('unused texts lapse, and free ones come again each month', async () => {
  await charge();
  const member = await join();
  await mail(member, 2);
  await network.sql(`UPDATE outbound_texts SET admitted_at = admitted_at - interval '1 month'`);
  await network.sql(`UPDATE sms_bundles SET expires_at = expires_at - interval '32 days'`);
  expect(await statusOf(member)).toMatchObject({
    freeTextsLeft: 1,
    paidTextsLeft: 0,
    paidTextsExpireAt: null,
  });
  await mail(member, 2);
  expect(await available(member)).toBe(40);
});

test.each([
  ['NOT_ENOUGH_FUNDS', { smsFree: 0, smsChargeAmount: '5' }, {}],
  ['ALLOW_CHARGING_DISABLED', { smsFree: 0 }, { allowChargingSms: false }],
  ['ALLOW_CHARGING_DISABLED', { smsFree: 0, allowChargingSms: false }, {}],
])('%s: the receipt is not sent, and the payment stands', async (error, terms, choices) => {
  await charge(terms);
  const [payer, payee] = [await network.addMember({ funds: 100 }), await join(0)];
  await api.patch(`/v1/sms/members/${payee.name}`, { smsEnabled: true, ...choices });
  await network.ask(payer, `pay ${PIN} ${payee.phone} 1`);
  await network.allSent();
  expect([await fates(payee), await api.inbox(payee.phone), await available(payee)]).toEqual([
    [error],
    [],
    100,
  ]);
});

test('with bundles off there is NO_SMS_LEFT, and a member with NO_PHONE is logged', async () => {
  await charge({ smsAdditionalCharged: 0 });
  const [member, phoneless] = [
    await join(),
    await network.addMember({ fields: { groupId, phone: undefined } }),
  ];
  await network.ask(member, `pay ${PIN} ${phoneless.name} 0.01`);
  await mail(member);
  expect([await fates(member), await fates(phoneless)]).toEqual([['free', 'NO_SMS_LEFT'], ['NO_PHONE']]);
});

test('a send that fails leaves the balance and the counters as they were', async () => {
  await charge({}, { drivers: { twilio: gateway.drivers.twilio } });
  const member = await join();
  const refuse = () => [400, { code: 21211, message: 'Invalid number' }];
  gateway.answer = refuse;
  await mail(member);
  expect(await statusOf(member)).toMatchObject({ freeTextsLeft: 1 });

  gateway.answer = undefined;
  await mail(member);
  gateway.answer = refuse;
  await mail(member);
  await eventually(async () =>
    expect([await available(member), (await statusOf(member)).paidTextsLeft]).toEqual([100, 0]),
  );
  expect(await network.sql(`SELECT FROM transactions WHERE description = 'SMS not sent'`)).toHaveLength(1);
  const [{ workflow_id }] = await network.sql('SELECT workflow_id FROM outbound_texts ORDER BY id DESC');
  await network.keepHistory('deliver-texts-refunded', workflow_id);

  // A bundle that has been used is not refunded, and gets its text back.
  gateway.answer = undefined;
  await mail(member);
  gateway.answer = refuse;
  await mail(member);
  expect([await available(member), (await statusOf(member)).paidTextsLeft]).toEqual([70, 1]);
});

test('the requester pays for the text that asks', async () => {
  await charge({ smsFree: 5 });
  const [seller, buyer] = [await join(), await join()];
  await network.ask(seller, `rq ${PIN} ${buyer.phone} 1`);
  await network.allSent();
  expect(await sentTo(buyer)).toMatchObject([{ type: 'REQUEST_PAYMENT', chargedMember: seller.name }]);
  expect([(await statusOf(seller)).freeTextsUsed, (await statusOf(buyer)).freeTextsUsed]).toEqual([2, 0]);
});

test('a free mailing uses no allowance, goes once under its id, and only to those who accept it', async () => {
  await charge({ acceptPaidMailing: false });
  const [willing, unwilling] = [await join(), await join()];
  await api.patch(`/v1/sms/members/${unwilling.name}`, { acceptFreeMailing: false });
  const post = async (fields) =>
    (
      await api.post('/v1/sms/mailings', {
        text: 'Hello',
        members: [willing.name, unwilling.name],
        ...fields,
      })
    ).body;
  expect([await post({ id: 'a' }), await post({ id: 'a' }), await post({ free: false })]).toMatchObject([
    { queued: 1, skipped: 1 },
    { queued: 0 },
    { queued: 0 },
  ]);
  expect([await api.received(willing.phone, 1), (await statusOf(willing)).freeTextsUsed]).toEqual([
    ['Hello'],
    0,
  ]);
  expect((await post({ groups: ['nobody'] })).fields).toEqual({ 'groups[0]': 'names none here' });
  expect((await post({ text: 'x'.repeat(161) })).fields).toEqual({
    text: 'must have at most 160 characters',
  });
});

test('staff may write a login name in any case', async () => {
  const member = await join();
  const name = member.name.toUpperCase();
  const mailTo = async (...members) => (await api.post('/v1/sms/mailings', { text: 'Hello', members })).body;
  expect(await mailTo(name, member.name)).toMatchObject({ queued: 1, skipped: 0 });
  expect((await mailTo(name, 'nobody')).fields).toEqual({ 'members[1]': 'names none here' });
  expect(await network.log({ member: name })).toMatchObject([{ member: member.name }]);
  expect((await api.patch(`/v1/sms/members/${name}`, { smsEnabled: false })).status).toBe(200);
  expect((await api.get(`/v1/sms/members/${name}`)).body).toMatchObject({
    username: member.name,
    smsEnabled: false,
  });
  await network.allSent();
});

test("the month's cap counts what was sent before it was set, holds for texts at once, and buys nothing", async () => {
  const [{ sent }] = await network.sql(
    `SELECT count(*)::int AS sent FROM outbound_texts WHERE admitted_at >= date_trunc('month', now())`,
  );
  await charge({ smsFree: 3 }, { maxTextsPerMonth: sent + 3 });
  const member = await join();
  await mail(member, 6);
  expect([(await fates(member)).sort(), await available(member)]).toEqual([
    [...Array(3).fill('MONTHLY_CAP'), ...Array(3).fill('free')],
    100,
  ]);
});

test("no bundle is bought for a text that the month's cap will refuse", async () => {
  const [{ sent }] = await network.sql(
    `SELECT count(*)::int AS sent FROM outbound_texts WHERE admitted_at >= date_trunc('month', now())`,
  );
  await charge({ smsFree: 0 }, { maxTextsPerMonth: sent + 1 });
  const members = [await join(), await join(), await join()];
  await api.post('/v1/sms/mailings', {
    text: 'Hello',
    members: members.map(({ name }) => name),
    free: false,
  });
  await network.allSent();
  expect((await Promise.all(members.map(available))).sort()).toEqual([100, 100, 70]);
});

test('a member buys only so many bundles a day', async () => {
  await charge({ smsFree: 0, maxBundlesPerDay: 1 });
  const member = await join();
  await mail(member, 3);
  expect([(await fates(member)).sort(), await available(member)]).toEqual([
    ['NO_SMS_LEFT', 'paid', 'paid'],
    70,
  ]);
});

test('the log comes in pages', async () => {
  const all = await network.log({ limit: 500 });
  const first = (await api.get('/v1/sms/log?limit=7')).body;
  const second = (await api.get(`/v1/sms/log?limit=500&cursor=${first.nextCursor}`)).body;
  expect([...first.items, ...second.items].map(({ id }) => id)).toEqual(all.map(({ id }) => id));
  expect([first.hasMore, second.hasMore, new Set(all.map(({ direction }) => direction)).size]).toEqual([
    true,
    false,
    2,
  ]);
});

test.each([
  [{ country: 'Uruguay' }, 'country'],
  [{ currencies: [{ symbol: 'EUR' }] }, 'currencies[0].symbol'],
  [
    {
      currencies: [
        { symbol: 'UNITS', default: true },
        { symbol: 'EUR', aliases: ['units'] },
      ],
    },
    'currencies[1]',
  ],
  [{ commands: { performPayment: { confirmFrom: '1,5' } } }, 'commands.performPayment.confirmFrom'],
  [{ commands: { help: { pageSize: 3 } } }, 'commands.help.pageSize'],
  [{ messages: { en: { 'payment.paid': 'a\0' } } }, 'messages.en.payment.paid'],
  [{ drivers: { simulator: { sharedBy: 'other' } } }, 'drivers.simulator'],
  [{ commands: { lottery: {} } }, 'commands.lottery'],
  [{ commands: { mInfo: { defaultCustomFieldName: null } } }, 'commands.mInfo.defaultCustomFieldName'],
  [
    { commands: { registration: { defaultInitialGroup: 'old' } } },
    'commands.registration.defaultInitialGroup',
  ],
  [{ messages: { en: { 'command.help.regularExpression': '(help' } } }, 'command.help.regularExpression'],
  [{ drivers: { second: { type: 'simulator' } } }, 'driverRouting'],
  [{ drivers: { simulator: { type: 'pigeon' } } }, 'drivers.simulator.type'],
  [
    { drivers: { simulator: { cyclosRouting: [{ fromTargetNumber: '9999', toCyclos: 'other' }] } } },
    'drivers.simulator',
  ],
  [{ drivers: { at: { type: 'africastalking', username: 'a', apiKey: 'b' } } }, 'drivers.at.urlSecret'],
  [{ charging: { nobody: { smsFree: 1 } } }, 'charging.nobody'],
  [{ charging: { consumers: { smsChargeAmount: '1' } } }, 'charging.consumers.smsChargeAccountAlias'],
  [{ charging: { consumers: { ...TERMS, smsChargeAmount: '0.001' } } }, 'charging.consumers.smsChargeAmount'],
])('the setting %j is refused by name, and nothing changes', async (patch, field) => {
  await network.configure();
  const before = await api.get('/v1/sms/settings');
  expect(Object.keys((await api.patch('/v1/sms/settings', patch)).body.fields)).toEqual([field]);
  expect((await api.get('/v1/sms/settings')).body).toEqual(before.body);
});
