import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { eventually } from '../support/eventually.js';
import { basic, startCommunity, startMailServer, succeeded } from '../support/members.js';

let community, mail, admin;
let count = 0;
beforeAll(async () => {
  const onRcptTo = ({ address }, _session, done) =>
    done(address.startsWith('gone') ? Object.assign(new Error('No such box'), { responseCode: 550 }) : null);
  const onAuth = ({ username, password }, _session, done) =>
    done(password === 'smtp-secret' ? null : new Error('No'), { user: username });
  [community, mail] = await Promise.all([
    startCommunity(),
    startMailServer({ onRcptTo, onAuth, authOptional: false, allowInsecureAuth: true }),
  ]);
  await community.customize({
    ...mail.settings,
    'mail.user': 'network',
    'mail.password': 'smtp-secret',
    'mail.fromName': 'The desk',
    'forgottenPassword.mediums': ['email', 'sms'],
  });
  admin = await community.signIn('admin');
});
afterAll(() => Promise.all([community.close(), mail.close()]));

const refusal = ({ status, body }) => `${status} ${body.code}`;
const entry = async (member, password, headers = {}) =>
  (await community.as({ ...basic(member.name, password), ...headers }).get('/auth')).status;
const statusOf = async (member) =>
  (await admin.get(`/${member.name}/passwords`)).body.find(({ type }) => type.internalName === 'password')
    .status;
const codeIn = (text) => /\d{6,}/.exec(text)[0];

/** With an e-mail address, and a guest at an address of their own. */
async function join(fields?) {
  count += 1;
  const email = `member${count}@example.org`;
  return {
    email,
    ...(await community.join({ email, ...fields })),
    ...fields,
    guest: community.as({ 'x-forwarded-for': `198.51.100.${count}` }),
  };
}

describe('a password', () => {
  test('is changed with the old one, which signs out the other sessions', async () => {
    const member = await join();
    const elsewhere = await community.signIn(member.name);
    const change = (body) =>
      member.post('/self/passwords/password/change', {
        oldPassword: '1234',
        newPassword: 'a new one',
        ...body,
      });
    expect(refusal(await change({ oldPassword: 'wrong' }))).toBe('403 invalidPassword');
    for (const [body, field] of [
      [{ oldPassword: null }, 'oldPassword'],
      [{ newPassword: 'abc' }, 'newPassword'],
      [{ checkConfirmation: true, newPasswordConfirmation: 'other' }, 'newPasswordConfirmation'],
    ])
      expect((await change(body)).body.properties).toEqual([field]);
    expect((await change()).status).toBe(204);
    expect([
      await entry(member, '1234'),
      await entry(member, 'a new one'),
      (await member.get('/auth')).status,
      (await elsewhere.get('/auth')).status,
    ]).toEqual([401, 200, 200, 401]);
  });

  test.each([
    [
      'reset',
      'resetPassword',
      (member) =>
        succeeded(
          admin.post(`/${member.name}/passwords/password/change`, { newPassword: '1234', forceChange: true }),
        ),
    ],
    [
      'expired',
      'expiredPassword',
      async (member) => {
        await community.redefine('password-types/password', { expiresAfterDays: 30 });
        await community.sql(
          `UPDATE credentials SET changed_at = now() - interval '31 days' WHERE member_id = $1`,
          [member.id],
        );
      },
    ],
  ])('that is %s serves only to change it', async (status, code, arrange) => {
    const member = await join();
    await arrange(member);
    const session = await community.signIn(member.name);
    expect([
      await statusOf(member),
      (await session.get('/auth')).body.expiredPassword,
      refusal(await session.get('/self/accounts')),
    ]).toEqual([status, true, `403 ${code}`]);
    expect(
      (
        await fetch(`${community.server.url}/web-rpc/account/accountsSummary/self`, {
          headers: session.headers,
        })
      ).status,
    ).toBe(403);
    await succeeded(
      session.post('/self/passwords/password/change', { oldPassword: '1234', newPassword: '5678' }),
    );
    expect((await session.get('/self/accounts')).status).toBe(200);
  });

  test('is unblocked, disabled and reset by a manager, on either API, and never by the member', async () => {
    const member = await join();
    for (let tries = 0; tries < 5; tries++) await entry(member, 'wrong');
    expect([await statusOf(member), refusal(await member.post('/self/passwords/password/unblock'))]).toEqual([
      'temporarilyBlocked',
      '403 permissionDenied',
    ]);
    await succeeded(admin.post(`/${member.name}/passwords/password/unblock`));
    expect(await entry(member, '1234')).toBe(200);

    await succeeded(community.api.post(`/v1/members/${member.id}/passwords/password/disable`));
    expect([await statusOf(member), await entry(member, '1234'), (await member.get('/auth')).status]).toEqual(
      ['disabled', 401, 401],
    );
    await succeeded(admin.post(`/${member.name}/passwords/password/enable`));
    await succeeded(admin.post(`/${member.name}/passwords/password/reset-and-send`));
    const { text, from } = await mail.received(member.email);
    expect([from.name, await statusOf(member), await entry(member, text.split(' ').at(-1))]).toEqual([
      'The desk',
      'reset',
      200,
    ]);
  });

  test("follows its type's rules, and can block for good", async () => {
    await community.define('password-types', {
      name: 'strong',
      requires: ['upperCase', 'symbol'],
      maxWrongTries: 1,
      blockSeconds: 0,
    });
    const member = await join();
    const set = (newPassword, oldPassword?) =>
      member.post('/self/passwords/strong/change', { newPassword, oldPassword });
    expect((await set('Longenough')).body.propertyErrors.newPassword[0]).toMatch(
      /neither a letter nor a digit/,
    );
    await succeeded(set('Long enough'));
    expect(refusal(await set('Another one', 'wrong'))).toBe('403 indefinitelyBlocked');
  });

  test('can be for one use', async () => {
    await community.define('password-types', { name: 'code', mode: 'otp', onlyDigits: true, minLength: 6 });
    await community.customize({
      'channels.mobile.passwordType': 'code',
      'channels.main.confirmationPasswordType': 'code',
    });
    const member = await join({ funds: 500 });
    const channel = { channel: 'mobile' };
    expect(
      (await member.guest.post(`/auth/otp?medium=email&user=${member.name}`, undefined, channel)).body,
    ).toEqual([]);
    const code = codeIn((await mail.received(member.email)).text);
    expect([await entry(member, code, channel), await entry(member, code, channel)]).toEqual([200, 401]);

    const session = await community.signIn(member.name, { channel: 'main' });
    expect((await session.post('/auth/otp?medium=sms')).body).toEqual([`…${member.phone.slice(-3)}`]);
    const confirmationPassword = codeIn((await community.api.received(member.phone, 1))[0]);
    const pay = async () =>
      (await session.post('/self/payments', { subject: 'c2', amount: '1' }, { confirmationPassword })).status;
    expect([await pay(), await pay()]).toEqual([201, 403]);
    expect(JSON.stringify(await community.log({}))).not.toContain(confirmationPassword);
  });
});

describe('a forgotten password', () => {
  const request = (member, user = member.email, sendMedium = 'email') =>
    member.guest.post('/auth/forgotten-password/request', { user, sendMedium });
  const reset = (member, code, more?) =>
    member.guest.post('/auth/forgotten-password', {
      user: member.name,
      code,
      newPassword: 'found again',
      ...more,
    });

  test('is reset with a code that works once, and that no history holds', async () => {
    const member = await join();
    expect((await request(member)).body).toEqual((await request(member, 'nobody@example.org')).body);
    const code = codeIn((await mail.received(member.email)).text);
    expect(
      (await member.guest.get(`/auth/forgotten-password/data-for-change?user=${member.name}&code=${code}`))
        .body.principals,
    ).toEqual([{ value: member.name }]);
    expect((await reset(member, '00000000')).body).toEqual(
      (await reset({ ...member, name: 'nobody' }, code)).body,
    );
    expect((await reset(member, code)).status).toBe(204);
    expect([
      await entry(member, 'found again'),
      (await member.get('/auth')).status,
      refusal(await reset(member, code)),
    ]).toEqual([200, 401, '403 invalidPassword']);

    const workflowId = `${community.tenant.id}:mail:${(await community.api.get('/v1/mails')).body.items[0].id}`;
    await community.result(workflowId);
    expect(await community.decodedHistory(workflowId)).not.toMatch(new RegExp(`${code}|${member.email}`));
    await community.keepHistory('mail-sent', workflowId);
  });

  test('cannot be guessed at: the right code fails after ten wrong ones, and an address gets thirty tries', async () => {
    const member = await join();
    await request(member, member.name, 'sms');
    const code = codeIn((await community.api.received(member.phone, 1))[0]);
    await Promise.all(Array.from({ length: 10 }, (_, guess) => reset(member, String(guess))));
    expect(refusal(await reset(member, code))).toBe('403 invalidPassword');
    const more = await Promise.all(
      Array.from({ length: 20 }, () => reset({ ...member, name: 'nobody' }, code)),
    );
    expect(more.filter(({ status }) => status === 429)).toHaveLength(2);
  });

  test('can need the answer to a question, and a captcha', async () => {
    await community.customize({ 'forgottenPassword.securityQuestion': true });
    const member = await join();
    await succeeded(
      member.post('/auth/security-question', {
        securityQuestion: 'First street?',
        securityAnswer: 'Minas',
        password: '1234',
      }),
    );
    await request(member);
    const code = codeIn((await mail.received(member.email)).text);
    expect(await reset(member, code, { securityAnswer: 'Other' })).toMatchObject({
      status: 500,
      body: { kind: 'forgottenPassword', code: 'invalidSecurityAnswer', keyInvalidated: false },
    });
    expect((await reset(member, code, { securityAnswer: ' MINAS' })).status).toBe(204);

    await community.customize({ 'captcha.onForgottenPassword': true });
    expect((await request(member)).status).toBe(422);
    await community.customize({ 'captcha.onForgottenPassword': null });
  });

  test('that is mailed to a box which does not exist is listed as failed, with the cause', async () => {
    await request(await join({ email: 'gone@example.org' }));
    await eventually(async () =>
      expect((await community.api.get('/v1/mails?status=failed')).body.items).toMatchObject([
        { topic: 'resetCode', error: expect.stringContaining('No such box') },
      ]),
    );
  });

  test('is not mailed through a private address that the operator has not listed', async () => {
    await community.define('configurations', {
      name: 'inside',
      parent: 'default',
      settings: { 'mail.host': '127.0.0.2' },
    });
    await community.define('groups', { name: 'inside', configuration: 'inside' });
    const member = await join({ group: 'inside' });
    await request(member);
    await eventually(async () =>
      expect((await community.api.get('/v1/mails?status=queued')).body.items[0].error).toContain(
        'OUTBOUND_ALLOWED_HOSTS',
      ),
    );
    await community.customize({ 'mail.host': null }, 'inside');
    await mail.received(member.email);
  });
});

describe('an access client', () => {
  test('is activated once, by POST or GET, and lives until it is blocked or unassigned', async () => {
    const member = await join();
    const { id, activationCode } = await succeeded(member.post('/self/clients', { name: 'Till' }));
    expect((await community.as(basic('c1')).post(`/clients/activate?code=${activationCode}`)).status).toBe(
      404,
    );
    const { token } = await succeeded(
      community.as(basic(member.name)).get(`/clients/activate?code=${activationCode}&prefix=XYZW`),
    );
    expect([token.length, (await member.post(`/clients/activate?code=${activationCode}`)).status]).toEqual([
      64, 404,
    ]);

    const client = community.as({ 'access-client-token': `XYZW${token}` });
    expect(
      (await community.as({ authorization: `Bearer XYZW${token}` }).get('/auth')).body.accessClient,
    ).toEqual({ id, name: 'Till' });
    expect(refusal(await community.as({ 'access-client-token': token }).get('/auth'))).toBe(
      '401 invalidAccessClient',
    );
    for (const path of ['/self/clients', '/clients/application'])
      expect(refusal(await client.post(path, { name: 'More' }))).toBe('403 permissionDenied');
    await succeeded(
      member.post('/self/passwords/password/change', { oldPassword: '1234', newPassword: '5678' }),
    );

    expect(refusal(await client.put('/users/self', { email: 'thief@example.org' }))).toBe(
      '403 permissionDenied',
    );
    expect(refusal(await client.get('/auth', { channel: 'main' }))).toBe('403 inaccessibleChannel');
    await succeeded(admin.post(`/clients/${id}/block`));
    expect(refusal(await member.post(`/clients/${id}/unblock`))).toBe('403 permissionDenied');
    expect(refusal(await client.get('/auth'))).toBe('401 blockedAccessClient');
    await succeeded(admin.post(`/clients/${id}/unblock`));
    expect((await client.remove('/auth/access-client')).status).toBe(200);
    expect([refusal(await client.get('/auth')), (await member.get(`/clients/${id}`)).body.status]).toEqual([
      '401 invalidAccessClient',
      'unassigned',
    ]);
  });

  test('is made and activated in one step', async () => {
    const { token, accessClientType } = await succeeded(
      (await join()).post('/clients/application', { name: 'Phone' }),
    );
    expect([
      accessClientType.internalName,
      (await community.as({ 'access-client-token': token }).get('/self/accounts')).status,
    ]).toEqual(['application', 200]);
  });

  test('has a code that cannot be guessed at', async () => {
    const member = await join();
    const { activationCode } = await succeeded(
      community.api.post(`/v1/members/${member.id}/access-clients`, { name: 'Till' }),
    );
    const guesses = await Promise.all(
      [1, 2, 3, 4, 5, 6].map((code) => member.post(`/clients/activate?code=${code}`)),
    );
    expect(guesses.map(({ status }) => status).sort()).toEqual([404, 404, 404, 404, 404, 429]);
    const { status, headers } = await member.post(`/clients/activate?code=${activationCode}`);
    // What is left of the hour.
    expect([status, Math.ceil(Number(headers.get('retry-after')) / 600)]).toEqual([429, 6]);

    const { accessClient } = await succeeded(member.post('/clients/application', { name: 'Needs no code' }));
    expect(accessClient.status).toBe('active');
  });
});
