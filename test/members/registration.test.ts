import { afterAll, afterEach, beforeAll, describe, expect, test } from '@jest/globals';
import { arrivalFromWithin, guestVisitor } from '../../services/access/visitor.js';
import { purgeEnded } from '../../services/access/purge.js';
import { registerMember } from '../../services/members/register.js';
import { basic, startCommunity, startMailServer, succeeded } from '../support/members.js';
import { faults, newUser, passingSettings, picture, refusal, statusesOf } from '../support/profiles.js';

let community, mail, guest, admin, settings;
beforeAll(async () => {
  [community, mail] = await Promise.all([startCommunity(), startMailServer()]);
  await community.define('groups', { name: 'brokers', role: 'broker' });
  await community.define('groups', { name: 'vetted', initialStatus: 'disabled', accountTypes: ['units'] });
  await community.define('profile-fields', { name: 'passport', unique: true });
  await community.define('profile-fields', { name: 'rating', privacy: 'managersOnly' });
  await community.customize({
    ...mail.settings,
    'guests.registrationGroups': ['consumers', 'vetted', 'administrators'],
  });
  [guest, admin, settings] = [community.guest, await community.signIn('admin'), passingSettings(community)];
});
afterEach(async () => {
  await settings.restore();
  await community.tenant.db.throttle.deleteMany();
});
afterAll(() => Promise.all([community.close(), mail.close()]));

const register = (fields?, who = guest) => who.post('/users', newUser(fields));
const view = (result) => succeeded(admin.get(`/users/${result.user.id}`));
const check = async (who, field, value) =>
  (await who.get(`/users/validate/consumers/${field}?value=${encodeURIComponent(value)}`)).body;
const keyIn = ({ text }) => text.split(/[ /]/).at(-1);

describe('a registration', () => {
  test('makes a member who can sign in, with their profile and an account', async () => {
    const { status, headers, body } = await register({
      username: 'Amina',
      email: 'Amina@Example.org',
      customValues: { passport: 'A1' },
      mobilePhones: [{ number: '099 888 777' }],
      landLinePhones: [{ name: 'Shop', number: '+551133333333', hidden: false }],
      addresses: [{ city: 'Salto' }, { name: 'Farm', country: 'br', defaultAddress: true }],
    });
    expect([status, headers.get('location')]).toEqual([
      201,
      `${community.server.url}/api/users/${body.user.id}`,
    ]);
    expect(body.status).toBe('active');
    expect(body.principals.map(({ value }) => value)).toEqual(['Amina', 'amina@example.org']);
    expect(await succeeded(community.as(basic('amina@example.org')).get('/users/self'))).toMatchObject({
      hiddenFields: ['email'],
      customValues: [{ field: { internalName: 'passport' }, stringValue: 'A1' }],
      phones: [
        { number: '099 888 777', hidden: true, verified: false },
        { name: 'Shop', number: '+55 11 3333 3333', hidden: false },
      ],
      addresses: [
        { name: 'Farm', country: 'BR', defaultAddress: true },
        { city: 'Salto', country: 'UY', hidden: true },
      ],
      accounts: [{ type: { internalName: 'units' } }],
    });
    expect((await mail.received('amina@example.org')).text).toContain('Your login name is Amina');
  });

  test.each([
    [{ username: 'C1' }, 'username'],
    [{ username: 'users' }, 'username'],
    [{ username: '12345' }, 'username'],
    [{ username: 'c2@example.org' }, 'username'],
    [{ name: 'Two\nlines' }, 'name'],
    [{ email: 'a@b.org, c@d.org' }, 'email'],
    [{ passwords: [] }, 'passwords'],
    [{ passwords: [{ value: '12' }] }, 'passwords[0].value'],
    [{ passwords: [{ type: 'other', value: '1234' }] }, 'passwords[0].type'],
    [{ passwords: [{ value: '1234', confirmationValue: '4321' }] }, 'passwords[0].confirmationValue'],
    [{ customValues: { rating: 'good' } }, 'rating'],
    [{ hiddenFields: ['name'] }, 'hiddenFields'],
    [{ mobilePhones: [{ number: '12' }] }, 'mobilePhones[0].number'],
    [{ mobilePhones: [{ number: '098654321' }] }, 'mobilePhones[0].number'],
    [{ mobilePhones: [{ number: '099000001', verified: true }] }, 'mobilePhones[0].verified'],
    [{ mobilePhones: [{ number: '099000001', enabledForSms: true }] }, 'mobilePhones[0].enabledForSms'],
    [{ landLinePhones: [{ number: '24001234', extension: '12' }] }, 'landLinePhones[0].extension'],
    [{ addresses: [{ country: 'Brazil' }] }, 'addresses[0].country'],
    [{ images: ['1'] }, 'images'],
  ])('with %j is refused for %s, and leaves nothing', async (fields, field) => {
    const before = await community.tenant.db.member.count();
    expect(faults(await register(fields))).toEqual([field]);
    expect(await community.tenant.db.member.count()).toBe(before);
  });

  test('is told of every field at fault at once', async () => {
    expect(faults(await register({ username: '!', email: 'x', passwords: [] }))).toEqual([
      'username',
      'email',
      'passwords',
    ]);
  });

  test.each([
    ['login name', { username: 'raced' }],
    ['e-mail address', { email: 'raced@example.org' }],
    ['mobile number', { mobilePhones: [{ number: '099555444' }] }],
    ['unique field', { customValues: { passport: 'raced' } }],
  ])('of several at once with one %s, one succeeds', async (_what, fields) => {
    const calls = Array.from({ length: 4 }, () => register({ ...fields, passwords: [] }, admin));
    expect(await statusesOf(calls)).toEqual([201, 422, 422, 422]);
  });

  test('in a group that starts disabled, has its account blocked until a manager activates it', async () => {
    const { user, status } = await succeeded(register({ group: 'vetted', email: 'vetted@example.org' }));
    const isBlocked = async () =>
      (await community.api.get(`/v1/members/${user.id}`)).body.accounts[0].blocked;
    expect([status, await isBlocked()]).toEqual(['inactive', true]);
    await succeeded(admin.post(`/${user.id}/status`, { status: 'active' }));
    expect(await isBlocked()).toBe(false);
    expect((await mail.received('vetted@example.org')).subject).toContain('Welcome');
  });

  test('gets the generated passwords, and may have to change a chosen one', async () => {
    await community.define('password-types', { name: 'card', mode: 'generated', atRegistration: true });
    const passwords = [{ value: '1234', forceChange: true }];
    const { generatedPasswords } = await succeeded(register({ username: 'forced', passwords }, admin));
    await community.redefine('password-types/card', { atRegistration: false });
    expect(generatedPasswords).toMatchObject([
      { type: { internalName: 'card' }, value: expect.stringMatching(/^\w{12}$/) },
    ]);
    expect(refusal(await community.as(basic('forced')).get('/users/self'))).toBe('403 resetPassword');
  });

  test('by a sign-in provider needs no captcha, password or key, and is undone with its hook', async () => {
    await settings.use({ 'captcha.onRegistration': true, 'email.validateOn': ['publicRegistration'] });
    const visitor = guestVisitor(await arrivalFromWithin(community.tenant, '192.0.2.1'));
    const form = newUser({ email: 'provided@example.org', passwords: [] });
    const options = { skipCaptcha: true, isEmailVerified: true, arePasswordsOptional: true };
    const alongside = () => Promise.reject(new Error('Not linked'));
    await expect(registerMember(visitor, form, { ...options, alongside })).rejects.toThrow('Not linked');
    expect(await registerMember(visitor, form, options)).toMatchObject({
      status: 'active',
      member: { email: form.email },
    });
  });
});

describe('who may register whom', () => {
  const names = async (who) =>
    (await succeeded(who.get('/users/groups-for-registration'))).map((group) => group.internalName);

  test('a guest, the open groups, and never an administrator', async () => {
    expect(await names(guest)).toEqual(['consumers', 'vetted']);
    for (const group of ['administrators', 'brokers', 'unknown'])
      expect(refusal(await register({ group }))).toBe('403 inaccessibleGroup');
  });

  test('a broker, members who become theirs; a member, nobody', async () => {
    const broker = await community.join({ group: 'brokers' });
    const { user } = await succeeded(register({ passwords: [] }, broker));
    expect(await succeeded(admin.get(`/${user.id}/brokers`))).toMatchObject([
      { broker: { id: broker.publicId } },
    ]);
    expect(refusal(await register({ group: 'brokers' }, broker))).toBe('403 inaccessibleGroup');
    expect(refusal(await register({}, await community.join()))).toBe('403 permissionDenied');
  });

  test('an administrator, with a phone that texts can come from', async () => {
    const mobilePhones = [{ number: '099777666', verified: true, enabledForSms: true }];
    await succeeded(register({ mobilePhones, passwords: [{ type: 'pin', value: '2580' }] }, admin));
    expect((await community.ask({ phone: '099777666' }, 'acinfo 2580')).reply).toContain('0.00');
  });
});

describe('the settings', () => {
  test.each([
    [{ 'email.required': true }, {}, 'email'],
    [{ 'username.minLength': 12 }, {}, 'username'],
    [{ 'username.maxLength': 3 }, {}, 'username'],
    [{ 'username.pattern': '[a-z]+' }, {}, 'username'],
    [{ 'username.pattern': '\\d+' }, { username: '099123456' }, 'username'],
    [{ 'address.required': true }, {}, 'addresses'],
    [{ 'address.fields': ['city'] }, { addresses: [{ zip: '1' }] }, 'addresses[0].zip'],
    [{ 'address.requiredFields': ['zip'] }, { addresses: [{}] }, 'addresses[0].zip'],
    [{ 'phone.mobileRequired': true }, {}, 'mobilePhones'],
    [{ 'phone.landLineRequired': true }, {}, 'landLinePhones'],
    [{ 'image.required': true }, {}, 'images'],
    [{ 'captcha.onRegistration': true }, {}, 'captcha'],
  ])('%j refuses %j', async (changes, fields, field) => {
    await settings.use(changes);
    expect(faults(await register(fields))).toEqual([field]);
  });

  test.each([
    [
      { 'username.generated': true, 'username.generatedLength': 6 },
      {},
      { username: expect.stringMatching(/^\d{6}$/) },
    ],
    [{ 'email.hiddenByDefault': false }, {}, { hiddenFields: [] }],
    [{ 'email.unique': false }, { email: 'raced@example.org' }, { email: 'raced@example.org' }],
    [
      { 'phone.uniqueMobile': false },
      { mobilePhones: [{ number: '098654321' }] },
      { phones: [{ verified: false }] },
    ],
    [
      { 'phone.extensions': true, 'phone.hiddenByDefault': false, 'phone.alwaysInternational': true },
      { landLinePhones: [{ number: '24001234', extension: '12' }] },
      { phones: [{ number: '+598 2400 1234', extension: '12', hidden: false }] },
    ],
    [
      { 'address.defaultCity': 'Salto', 'address.defaultRegion': 'North', 'address.hiddenByDefault': false },
      { addresses: [{}] },
      { addresses: [{ city: 'Salto', region: 'North', hidden: false }] },
    ],
    [
      { 'image.defaultUrl': 'https://example.org/a.png' },
      {},
      { image: { url: 'https://example.org/a.png' } },
    ],
  ])('%j takes effect', async (changes, fields, expected) => {
    await settings.use(changes);
    expect(await view(await succeeded(register(fields)))).toMatchObject(expected);
  });

  test('shape the form', async () => {
    await settings.use({
      'email.required': true,
      'captcha.onRegistration': true,
      'address.defaultCity': 'Salto',
    });
    expect(await succeeded(guest.get('/users/data-for-new?group=consumers'))).toMatchObject({
      user: { group: 'consumers' },
      emailRequired: true,
      customFields: [{ internalName: 'address' }, { internalName: 'passport' }],
      passwordTypes: [{ internalName: 'password' }],
      addressConfiguration: { address: { city: 'Salto' } },
      captchaInput: { provider: 'internal' },
    });
  });

  test('a temporary image serves one registration', async () => {
    const images = [await succeeded(guest.post('/images/temp', await picture().png().toBuffer()))];
    expect((await succeeded(register({ images }))).user.image.id).toBe(images[0]);
    expect(faults(await register({ images }))).toEqual(['images']);
  });

  test('a temporary image that is over a day old serves none, even before it is swept', async () => {
    const images = [await succeeded(guest.post('/images/temp', await picture().png().toBuffer()))];
    await community.sql(
      `UPDATE images SET created_at = now() - interval '1 day' WHERE owner_kind = 'temporary'`,
    );
    expect(faults(await register({ images }))).toEqual(['images']);
  });

  test('a captcha takes one answer, right or wrong', async () => {
    await settings.use({ 'captcha.onRegistration': true, 'captcha.length': 7 });
    const { db, vault } = community.tenant;
    const solve = async () => {
      const challenge = await succeeded(guest.post('/captcha'));
      const { sealedAnswer } = await db.captcha.findUnique({ where: { id: challenge } });
      return { challenge, response: vault.open(sealedAnswer).toString().toLowerCase() };
    };
    const [first, second] = [await solve(), await solve()];
    expect(first.response).toHaveLength(7);
    expect((await guest.get(`/captcha/${first.challenge}`)).body).toMatch(/^.PNG/);
    expect(await statusesOf([register({ captcha: first }), register({ captcha: first })])).toEqual([
      201, 422,
    ]);
    expect(faults(await register({ captcha: { ...second, response: 'wrong' } }))).toEqual(['captcha']);
    expect(faults(await register({ captcha: second }))).toEqual(['captcha']);
  });
});

describe('the check of one field', () => {
  test.each([
    ['username', 'unheard', '', ''],
    ['username', 'C1', 'username is already in use.', 'username is already in use.'],
    ['email', 'nonsense', 'email must be an e-mail address.', 'email must be an e-mail address.'],
    ['email', 'amina@example.org', '', 'email is already in use.'],
    ['mobilePhone', '098654321', '', 'mobilePhone is already in use.'],
    ['passport', 'A1', '', 'passport is already in use.'],
  ])('%s %s tells a guest %j and a manager %j', async (field, value, toGuest, toManager) => {
    expect([await check(guest, field, value), await check(admin, field, value)]).toEqual([
      toGuest,
      toManager,
    ]);
  });

  test('and registration are throttled for each address', async () => {
    await settings.use({ 'guests.triesPerHour': 2 });
    const ask = (who) => who.get('/users/validate/consumers/username?value=free');
    expect(await statusesOf([ask(guest), ask(guest), ask(guest)])).toEqual([204, 204, 429]);
    expect((await ask(community.as({ 'x-forwarded-for': '192.0.2.7' }))).status).toBe(204);
    expect(await statusesOf([1, 2, 3].map(() => register({ username: 'c1' })))).toEqual([422, 422, 429]);
  });
});

describe('e-mail validation', () => {
  const validateOn = (occasion, more = {}) => settings.use({ 'email.validateOn': [occasion], ...more });

  test('keeps a member out, with no account, until the key is used, once', async () => {
    await validateOn('publicRegistration');
    expect(faults(await register())).toEqual(['email']);
    const pending = await succeeded(
      register({ username: 'waits', email: 'waits@example.org', skipActivationEmail: true }),
    );
    expect(await view(pending)).toMatchObject({
      status: 'pending',
      emailPendingValidation: 'waits@example.org',
      accounts: [],
    });
    expect((await community.as(basic('waits')).get('/auth')).body.userStatus).toBe('pending');

    const key = keyIn(await mail.received('waits@example.org'));
    expect((await guest.post(`/validate/email-change/${key}`)).status).toBe(404);
    const use = () => guest.post(`/validate/registration/${key}`);
    expect(await statusesOf([use(), use()])).toEqual([200, 404]);
    expect(await view(pending)).toMatchObject({
      status: 'active',
      email: 'waits@example.org',
      accounts: [{}],
    });
  });

  test("links to the configuration's URL, where only the button validates", async () => {
    await validateOn('publicRegistration', { 'display.applicationName': '<b>Ours</b>' });
    await community.redefine('configurations/default', { url: 'https://ours.example.org' });
    const form = newUser({ email: 'linked@example.org' });
    const pending = await succeeded(guest.post('/users', form, { 'x-forwarded-host': 'other.example.org' }));
    await community.redefine('configurations/default', { url: null });

    const [, path] = /https:\/\/ours\.example\.org\/api(\S+)/.exec((await mail.received(form.email)).text);
    const page = await succeeded(guest.get(path));
    expect(page).toContain('<form method="post">');
    expect(page).not.toContain('<b>');
    expect((await view(pending)).status).toBe('pending');
    expect(await succeeded(guest.post(path))).toContain('is confirmed');
    expect(await succeeded(guest.post(path))).toContain('no longer');
    expect((await view(pending)).status).toBe('active');
  });

  test('answers for a taken address and number as for free ones, and tells the holder', async () => {
    await validateOn('publicRegistration');
    await succeeded(
      register({ username: 'holder', email: 'held@example.org', skipActivationEmail: true }, admin),
    );
    const seenWith = async (username, email, number) => {
      const { status, body } = await register({ name: 'Same', username, email, mobilePhones: [{ number }] });
      const afterwards = [
        await check(guest, 'username', username),
        (await community.as(basic(username)).get('/auth')).body,
      ];
      return JSON.stringify([status, body, afterwards]).replaceAll(username, '').replace(body.user.id, '');
    };
    expect(await seenWith('prober', 'held@example.org', '098654321')).toBe(
      await seenWith('honest', 'free@example.org', '099111222'),
    );
    expect((await mail.received('held@example.org')).text).toContain('already registered, as holder');
  });

  test("lets no stranger's registration keep an address or a number from its owner", async () => {
    await validateOn('publicRegistration');
    const email = 'owner@example.org';
    await succeeded(register({ email, mobilePhones: [{ number: '099333222' }] }));
    const strangers = keyIn(await mail.received(email));
    const owner = await succeeded(
      register({ email, mobilePhones: [{ number: '099333222' }, { number: '099123456' }] }),
    );
    await succeeded(guest.post(`/validate/registration/${keyIn(await mail.received(email, 2))}`));
    expect((await view(owner)).phones).toMatchObject([{ number: '099 333 222' }]);
    expect(faults(await guest.post(`/validate/registration/${strangers}`))).toEqual(['email']);
  });

  test('lapses, which frees the login name', async () => {
    await validateOn('publicRegistration', { 'email.validationSeconds': 1 });
    const first = await succeeded(register({ username: 'squatted', email: 'late@example.org' }));
    const key = keyIn(await mail.received('late@example.org'));
    await new Promise((resolve) => setTimeout(resolve, 1000));
    expect((await guest.post(`/validate/registration/${key}`)).status).toBe(404);
    const second = await succeeded(register({ username: 'squatted', email: 'next@example.org' }));
    expect((await view(first)).status).toBe('purged');

    await community.tenant.db.emailValidation.updateMany({ data: { expiresAt: new Date(0) } });
    await purgeEnded(community.tenant);
    expect((await view(second)).status).toBe('purged');
  });

  test('can be skipped, sent again or vouched for by a manager', async () => {
    await validateOn('managerRegistration');
    const skipped = await succeeded(
      register({ email: 'skipped@example.org', skipActivationEmail: true }, admin),
    );
    const pending = await succeeded(register({ email: 'vouched@example.org' }, admin));
    expect([skipped.status, pending.status]).toEqual(['active', 'emailValidation']);
    const old = keyIn(await mail.received('vouched@example.org'));
    await succeeded(admin.post(`/${pending.user.id}/email-validation/resend`));
    await mail.received('vouched@example.org', 2);
    expect((await guest.post(`/validate/registration/${old}`)).status).toBe(404);
    await succeeded(admin.post(`/${pending.user.id}/email-validation`));
    expect((await view(pending)).status).toBe('active');
  });

  test.each(['ownChange', 'managerChange'])(
    'on %s keeps the old address until the new is proved',
    async (occasion) => {
      await validateOn(occasion);
      const [old, email] = ['old', 'new'].map((word) => `${word}.${occasion.toLowerCase()}@example.org`);
      const member = await community.join({ email: old });
      await succeeded((occasion === 'ownChange' ? member : admin).put(`/users/${member.name}`, { email }));
      expect(await succeeded(member.get('/users/self'))).toMatchObject({
        email: old,
        emailPendingValidation: email,
      });
      const key = keyIn(await mail.received(email));
      expect(await succeeded(guest.post(`/validate/email-change/${key}`))).toBe(member.publicId);
      expect((await succeeded(member.get('/users/self'))).email).toBe(email);
    },
  );
});
