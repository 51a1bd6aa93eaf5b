import { afterAll, expect } from '@jest/globals';
import { PASSWORD, startCommunity, startMailServer, succeeded } from '../support/members.js';
import {
  around,
  collection,
  edge,
  expectAccepted,
  expectRefused,
  nested,
  repeated,
  search,
  throttled,
  times,
} from './support/cases.js';
import { age, copy, countOf, fill, UNIQUE } from './support/database.js';
import { CAPPED, section } from './support/section.js';

const DAY_MS = 86_400_000;

let community, mail, member, admin;
let joined = 0;

const row = section('The member API', async () => {
  [community, mail] = await Promise.all([startCommunity({}, CAPPED), startMailServer()]);
  await community.define('password-types', { name: 'code', mode: 'otp', onlyDigits: true, minLength: 6 });
  await community.customize({
    ...mail.settings,
    'forgottenPassword.mediums': ['email'],
    'forgottenPassword.securityQuestion': true,
    'channels.main.confirmationPasswordType': 'code',
  });
  [member, admin] = [await join(), await community.signIn('admin')];
  return community;
});
afterAll(() => mail.close());

/** A member, with an address of their own from which to call as a guest. */
async function join() {
  joined += 1;
  const email = `member${joined}@example.org`;
  const guest = community.as({ 'x-forwarded-for': `198.51.100.${joined}` });
  return { email, guest, ...(await community.join({ email, funds: 100_000 })) };
}

const addCategory = (n) => community.api.post('/v1/ad-categories', { name: `category${n}` });

row('Definitions of one kind; levels of configurations', {
  definitions: collection(500, '400', {
    fill: (count) => fill(community, 'definitions', `kind = 'adCategory'`, count, { name: UNIQUE }),
    add: addCategory,
  }),
  // The root is the first level.
  levels: edge(10, '400', async (levels) => {
    const add = (level) =>
      community.api.post('/v1/configurations', {
        name: `of${levels}at${level}`,
        parent: level === 2 ? 'default' : `of${levels}at${level - 1}`,
      });
    for (let level = 2; level < levels; level++) expectAccepted(await add(level));
    return add(levels);
  }),
});

row('Depth of a body; items in a list parameter or in `fields`', {
  depth: edge(20, '422', (depth) => member.post('/self/addresses', nested(depth))),
  list: edge(100, '422', (count) => admin.get(`/users?statuses=${Array(count).fill('active')}`)),
  fields: edge(100, '422', (count) => member.get(`/users/self?fields=${times(count, (n) => `field${n}`)}`)),
});

row("A member's sessions", {
  count: around(50, async (most) => {
    const sessions = [await join()];
    const signIn = async () => sessions.push(await community.signIn(sessions[0].name));
    const twoOldest = () =>
      Promise.all(sessions.slice(0, 2).map(async (each) => (await each.get('/auth')).status));
    while (sessions.length < most) await signIn();
    expect(await twoOldest()).toEqual([200, 200]);
    await signIn();
    expect(await twoOldest()).toEqual([401, 200]);
  }),
});

row("Guesses at a member's activation codes", {
  count: throttled(
    5,
    () => community,
    (n) => member.post(`/clients/activate?code=${n}`),
    { usual: 404 },
  ),
});

const askForCode = ({ guest, name }) => guest.post('/auth/forgotten-password/request', { user: name });
const tryCode = ({ guest, name }, code) =>
  guest.get(`/auth/forgotten-password/data-for-change?user=${name}&code=${code}`);

async function newCode(asker, count = 1) {
  await succeeded(askForCode(asker));
  return /\d{8}/.exec((await mail.received(asker.email, count)).text)[0];
}

row("A guest's calls about forgotten and one-time passwords", {
  count: throttled(
    30,
    () => community,
    (n) =>
      n % 2
        ? askForCode({ ...member, name: 'nobody' })
        : member.guest.post('/auth/otp?medium=email&user=nobody'),
    { usual: 200 },
  ),
});

row("Codes sent to one member on a guest's asking; guesses at them", {
  codes: around(5, async (most) => {
    const asker = await join();
    let code;
    for (let count = 1; count <= most; count++) code = await newCode(asker, count);
    expect(await succeeded(askForCode(asker))).toEqual(
      await succeeded(askForCode({ ...asker, name: 'nobody' })),
    );
    // Another code would have taken its place.
    expectAccepted(await tryCode(asker, code));
  }),
  guesses: around(10, async (most) => {
    const asker = await join();
    const code = await newCode(asker);
    for (let guess = 1; guess < most; guess++) await tryCode(asker, guess);
    expectAccepted(await tryCode(asker, code));
    const { body } = await tryCode({ ...asker, name: 'nobody' }, code);
    expect(await tryCode(asker, code)).toMatchObject({ status: 403, body });
  }),
});

row('Wrong security answers', {
  count: around(3, async (most) => {
    const asker = await join();
    await succeeded(
      asker.post('/auth/security-question', {
        securityQuestion: 'First street?',
        securityAnswer: 'Minas',
        password: PASSWORD,
      }),
    );
    const code = await newCode(asker);
    for (let count = 1; count <= most; count++) {
      const { body } = await asker.guest.post('/auth/forgotten-password', {
        user: asker.name,
        code,
        newPassword: 'found again',
        securityAnswer: 'Other',
      });
      expect([body.code, body.keyInvalidated, (await tryCode(asker, code)).status]).toEqual([
        'invalidSecurityAnswer',
        count === most,
        count === most ? 403 : 200,
      ]);
    }
  }),
});

let onMain;

row('One-time passwords that a member asks for', {
  count: throttled(
    30,
    () => community,
    async () => {
      onMain ??= await community.signIn(member.name, { channel: 'main' });
      return onMain.post('/auth/otp?medium=email');
    },
    { usual: 200 },
  ),
});

const inDays = (days) => new Date(Date.now() + days * DAY_MS).toISOString();
const schedule = (payer, fields = {}, owner = 'self') =>
  payer.post(`/${owner}/payments`, {
    subject: 'c2',
    amount: '1',
    scheduling: 'scheduled',
    firstInstallmentDate: inDays(10),
    ...fields,
  });
const recur = (payer, fields) =>
  payer.post('/self/payments', {
    subject: 'c2',
    amount: '1',
    scheduling: 'recurring',
    firstOccurrenceDate: inDays(10),
    ...fields,
  });
const ask = (payee, payer) => payee.post('/self/payment-requests', { subject: payer.name, amount: '1' });

const plansOf = ({ id }, side) => `${side}_account_id IN (SELECT id FROM accounts WHERE member_id = '${id}')`;
const fillPlans = (where, count, changes?) =>
  fill(community, 'payment_plans', where, count, {
    key: UNIQUE,
    number: `nextval('transactions_number_seq')`,
    sms_code: 'NULL',
    ...changes,
  });

row("An account's open plans, or requests, of one kind", {
  plans: around(200, async (most) => {
    const payer = await join();
    await succeeded(schedule(payer));
    await fillPlans(plansOf(payer, 'from'), most - 1);
    expectAccepted(await schedule(payer));
    expectRefused(await schedule(payer), '422', most);
    expectAccepted(await recur(payer, {}));
    expectAccepted(await schedule(admin, {}, payer.name));
  }),
  requests: around(200, async (most) => {
    const [payee, first, second] = [await join(), await join(), await join()];
    await succeeded(ask(payee, first));
    await fillPlans(plansOf(payee, 'to'), most - 1);
    expectAccepted(await ask(payee, second));
    expectRefused(await ask(payee, second), '422', most);
  }),
});

row('Requests from one account to one payer', {
  open: repeated(5, '422', () => ask(member, { name: 'c1' })),
  'in a week': around(30, async (most) => {
    const [payee, payer] = [await join(), await join()];
    for (let count = 0; count < most; count++)
      await succeeded(payee.post(`/payment-requests/${(await succeeded(ask(payee, payer))).id}/cancel`));
    const pass = (interval) =>
      age(community, 'payment_plans', ['created_at'], interval, plansOf(payee, 'to'));
    await pass('6 days 23 hours');
    expectRefused(await ask(payee, payer), '422', most);
    await pass('1 hour');
    expectAccepted(await ask(payee, payer));
  }),
});

row("A plan's dates; its interval", {
  dates: edge(30, '422', (years) => {
    const date = new Date();
    date.setUTCFullYear(date.getUTCFullYear() + 30);
    // A day to either side, since the network's day need not be UTC's.
    return schedule(member, {
      firstInstallmentDate: new Date(date.getTime() + (years === 30 ? -1 : 1) * DAY_MS),
    });
  }),
  interval: edge(
    0,
    '422',
    (shortBy) => recur(member, { occurrenceInterval: { amount: 3600 - shortBy, field: 'seconds' } }),
    { stated: 'at least an hour', names: 'an hour' },
  ),
});

row("Installments in a plan's view", {
  count: around(200, async (most) => {
    const payer = await join();
    const { id } = await succeeded(schedule(payer));
    const own = `plan_id IN (SELECT id FROM payment_plans WHERE ${plansOf(payer, 'from')})`;
    const shownAfterAdding = async (count) => {
      await copy(community, 'installments', own, count, {
        number: `${await countOf(community, 'installments', own)} + n`,
      });
      return (await succeeded(payer.get(`/transactions/${id}`))).installments.map(({ number }) => number);
    };
    expect(await shownAfterAdding(most - 1)).toEqual(times(most, (n) => n + 1));
    expect(await shownAfterAdding(1)).toEqual(times(most, (n) => n + 2));
    expect((await payer.get('/self/installments')).headers.get('x-total-count')).toBe(String(most + 1));
  }),
});

row('A search of a history', {
  seconds: search(
    8,
    () => community,
    'installments',
    () => member.get('/self/accounts/units/history'),
  ),
});
