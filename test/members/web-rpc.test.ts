// Each example of Cyclos's web services manual, as the requests that its client library sends.
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import sharp from 'sharp';
import { PACKAGE_ROOT } from '../../adapters/package.js';
import { clientOf } from '../support/http.js';
import { basic, startCommunity, succeeded } from '../support/members.js';
import { screeningOf } from '../support/screening.js';

const PLUGINS = ['examples/web-services/balance.js', 'test/support/web-services.js'].map((path) =>
  join(PACKAGE_ROOT, path),
);
const ADMIN = basic('admin');

let community, http, someUser;
beforeAll(async () => {
  community = await startCommunity({ DEFAULT_TENANT_SLUG: 'england', WEB_SERVICE_PLUGINS: PLUGINS.join() });
  http = clientOf(`${community.server.url}/england`);
  const options = ['Male', 'Female'].map((label) => ({ name: label.toLowerCase(), label }));
  await community.define('profile-fields', { name: 'gender', type: 'singleSelection', options });
  await community.define('profile-fields', { name: 'idNumber', unique: true });
  await community.define('profile-fields', { name: 'website', type: 'url' });
  await community.define('ad-categories', { name: 'goods' });
  await community.customize({ 'accountNumber.enabled': true });
  for (const name of ['Consumer 1', 'Consumer 3']) await community.join({ name });
  someUser = await community.join({ username: 'some-user', name: 'Some user', funds: 0 });
  await succeeded(community.as(ADMIN).post('/system/payments', { subject: 'some-user', amount: '100' }));

  const picture = await sharp({ create: { width: 8, height: 8, channels: 3, background: 'red' } })
    .png()
    .toBuffer();
  for (const [name, price] of [
    ['Gear box', '9'],
    ['Gear stick', '8'],
    ['Computers', '500'],
    ['Computer desk', '40'],
  ]) {
    const id = await succeeded(
      someUser.post('/self/marketplace', { name, description: 'As new', categories: ['goods'], price }),
    );
    if (name === 'Gear box')
      await succeeded(someUser.post(`/marketplace/${id}/images`, picture, { 'content-type': 'image/png' }));
  }
});
afterAll(() => community.close());

/** A proxy of a service, as both libraries make one: any status but 200 is an exception. */
function service(name, headers = ADMIN) {
  const call = async (operation, params) => {
    const { status, body } = await http.post(
      `/web-rpc/${name}`,
      { operation, params },
      { accept: 'application/json', ...headers },
    );
    if (status !== 200) throw Object.assign(new Error(body.message), body);
    expect(body).toEqual(expect.any(Object));
    return body.result;
  };
  return new Proxy(
    {},
    {
      get:
        (_target, operation) =>
        (...params) =>
          call(operation, params),
    },
  );
}

const locator = (principal) => ({
  class: 'org.cyclos.model.users.users.UserLocatorVO',
  principalType: { internalName: 'username' },
  principal,
});
const SYSTEM = { class: 'org.cyclos.model.banking.accounts.SystemAccountOwner' };
const displays = ({ pageItems }) => pageItems.map(({ display }) => display);

describe('the Java examples', () => {
  test('search users', async () => {
    const page = await service('userService').search({
      keywords: 'consumer',
      ignoreProfileFieldsInList: true,
      pageSize: 5,
    });
    expect(page).toMatchObject({ currentPage: '0', pageSize: '5', totalCount: '2' });
    expect(page.pageItems[0]).toMatchObject({
      class: 'org.cyclos.model.users.users.UserVO',
      id: expect.stringMatching(/^-?\d{1,19}$/),
      display: 'Consumer 1',
    });
  });

  test('search advertisements', async () => {
    expect(await service('adService').search({ keywords: 'Gear', hasImages: true })).toMatchObject({
      totalCount: '1',
      pageItems: [{ name: 'Gear box', description: 'As new', owner: { display: 'Some user' } }],
    });
  });

  test('register a user', async () => {
    const users = service('userService');
    const group = (await users.getSearchData('MENU', null)).initialGroups.find(
      ({ name, class: type }) => type.endsWith('.GroupVO') && name === 'Consumers',
    );
    const { dto, passwordsData, profileFieldActions } = await users.getDataForNew({ group });
    const [gender, idNumber] = ['gender', 'idNumber'].map(
      (name) => profileFieldActions.find(({ customField }) => customField.internalName === name).customField,
    );
    const { status, user } = await users.register({
      ...dto,
      group,
      name: 'John Smith',
      username: 'johnsmith',
      email: 'john.smith@mail.com',
      skipActivationEmail: true,
      passwords: passwordsData.map(({ type }) => ({
        type,
        value: '1234',
        confirmationValue: '1234',
        assign: true,
        forceChange: true,
      })),
      customValues: [
        { field: gender, enumeratedValue: gender.possibleValues.find(({ value }) => value === 'Male') },
        { field: idNumber, stringValue: '123.456.789-10' },
      ],
      addresses: [
        {
          name: 'Home',
          addressLine1: "John's Street, 500",
          city: "John's City",
          region: "John's Region",
          country: 'BR',
        },
      ],
      landLinePhones: [{ name: 'Home', rawNumber: '+551133333333' }],
      mobilePhones: [{ name: 'Mobile phone 1', rawNumber: '+5511999999999' }],
    });
    expect(status).toBe('ACTIVE');
    expect((await community.as(ADMIN).get(`/users/${user.id}`)).body).toMatchObject({
      customValues: [{ enumeratedValues: [{ value: 'Male' }] }, { stringValue: '123.456.789-10' }],
      addresses: [{ city: "John's City" }],
      phones: [{ name: 'Mobile phone 1' }, { name: 'Home' }],
    });
    expect((await community.as(basic('johnsmith')).get('/auth')).body.expiredPassword).toBe(true);
  });

  test("edit a user's profile", async () => {
    const users = service('userService');
    const { id } = await users.locate(locator('some-user'));
    const { dto } = await users.getData(id);
    dto.name = 'Some modified name';
    dto.customValues.find(({ field }) => field.internalName === 'website').stringValue = 'http://new.url.com';
    await users.save(dto);
    expect((await someUser.get('/users/self')).body).toMatchObject({
      name: 'Some modified name',
      customValues: [{ stringValue: 'http://new.url.com' }],
    });
    await expect(users.save(dto)).rejects.toMatchObject({ errorCode: 'STALE_ENTITY' });
  });

  test.each([
    ['a password', () => ADMIN],
    [
      'an access client',
      async () => {
        const { activationCode } = await succeeded(
          community.as(ADMIN).post('/self/clients', { name: 'Site' }),
        );
        return {
          'access-client-token': await succeeded(http.post('/activate-access-client', activationCode, ADMIN)),
        };
      },
    ],
  ])('log a user in, with %s', async (_way, credential) => {
    const logins = service('loginService', await credential());
    const remoteAddress = '192.168.1.200';
    const { sessionToken, user } = await logins.loginUser({
      user: locator('some-user'),
      password: '1234',
      remoteAddress,
      channel: 'main',
    });
    const session = { 'session-token': sessionToken, 'remote-address': remoteAddress };
    expect(await service('accountService', session).getAccountsSummary(user.user, null)).toMatchObject([
      { type: { name: 'Units' }, status: { balance: '100.00' } },
    ]);
    expect(await logins.logoutUser(sessionToken)).toBeUndefined();
    await expect(service('loginService', session).logout()).rejects.toMatchObject({
      errorCode: 'LOGGED_OUT',
    });
  });

  test('get account information', async () => {
    const accounts = service('accountService');
    const [account] = await accounts.getAccountsSummary(locator('some-user'), null);
    expect(account.currency.symbol).toBe('UNITS');
    expect((await accounts.searchAccountHistory({ account, pageSize: 5 })).pageItems).toMatchObject([
      {
        date: expect.stringMatching(/^\d{4}-/),
        amount: '100.00',
        relatedAccount: { type: { name: 'Debit account', nature: 'SYSTEM' } },
      },
    ]);
  });

  describe('perform a payment', () => {
    const perform = async (amount = 10.5, payer = 'some-user') => {
      const { from, to, paymentTypes } = await service('transactionService').getPaymentData(
        locator(payer),
        SYSTEM,
        null,
      );
      return service('paymentService').perform({ type: paymentTypes[0], owner: from, subject: to, amount });
    };

    test('which is processed, or pending, or names nobody', async () => {
      expect(await perform()).toMatchObject({
        amount: '10.50',
        type: { internalName: 'units.toSystem' },
        toOwner: SYSTEM,
      });
      await screeningOf(community).rule('REVIEW', 'amount == 99');
      expect((await perform(0.99)).authorizationStatus).toBe('PENDING_AUTHORIZATION');
      await expect(perform(1, 'nobody')).rejects.toMatchObject({ errorCode: 'ENTITY_NOT_FOUND' });
      await expect(perform(1000)).rejects.toMatchObject({ errorCode: 'INSUFFICIENT_BALANCE' });
    });

    test.each([
      ['maxAmount', 'MAX_PAYMENT_AMOUNT_EXCEEDED', { maxAmount: '1.00' }],
      ...['Day', 'Week', 'Month', 'Year'].map((unit) => [
        `maxAmountPer${unit}`,
        `MAX_AMOUNT_PER_${unit.toUpperCase()}_EXCEEDED`,
        { maxAmount: '1.00' },
      ]),
      ...['Day', 'Week', 'Month'].map((unit) => [
        `maxPaymentsPer${unit}`,
        `MAX_PAYMENTS_PER_${unit.toUpperCase()}_EXCEEDED`,
        { maxPayments: 1 },
      ]),
      ['minSecondsBetweenPayments', 'MIN_TIME_BETWEEN_PAYMENTS', {}],
    ])('which passes %s', async (bound, errorCode, details) => {
      await community.redefine('payment-types/toSystem', { [bound]: bound.startsWith('min') ? 3600 : 1 });
      await perform(1);
      await expect(perform(2)).rejects.toMatchObject({ errorCode, ...details });
      await community.redefine('payment-types/toSystem', { [bound]: null });
    });
  });
});

describe('the PHP examples', () => {
  test('search users, and everyone', async () => {
    expect(
      displays(
        await service('userService').search({
          keywords: 'Consumer*',
          pageSize: 5,
          ignoreProfileFieldsInList: true,
        }),
      ),
    ).toEqual(['Consumer 1', 'Consumer 3']);
    expect(displays(await service('userService').search({}))).toContain('c1');
  });

  test.each(['productsAndServices', 'adService'])('search advertisements, at %s', async (name) => {
    const { pageItems } = await service(name).search({
      keywords: 'Computer*',
      pageSize: 10,
      orderBy: 'PRICE_LOWEST',
    });
    expect(pageItems.map((ad) => ad.name)).toEqual(['Computer desk', 'Computers']);
  });

  test('log a user in from another site, which blocks their address and not the site', async () => {
    const login = (principal, password, remoteAddress = '203.0.113.5') =>
      service('loginService').loginUser({ user: { principal }, password, remoteAddress });
    expect(
      (await community.as({ 'session-token': (await login('c1', '1234')).sessionToken }).get('/auth')).body
        .user.display,
    ).toBe('c1');
    await expect(login('', '1234')).rejects.toMatchObject({
      errorCode: 'VALIDATION',
      validation: { properties: ['login.user'] },
    });
    await expect(login('c1', null)).rejects.toMatchObject({ errorCode: 'VALIDATION' });
    await community.customize({ 'access.failedLoginsPerHour': 1 });
    await expect(login('c1', 'wrong')).rejects.toMatchObject({ errorCode: 'LOGIN' });
    await community.customize({ 'access.failedLoginsPerHour': 1000 });
    await expect(login('c1', '1234')).rejects.toMatchObject({ errorCode: 'REMOTE_ADDRESS_BLOCKED' });
    await login('c1', '1234', '203.0.113.6');
  });

  test.each([
    ['from the system to a user', ADMIN, 'SYSTEM', 'c1', { available: 100_500 }],
    ['from c1 to c2', basic('c1'), { username: 'c1' }, 'c2', { available: 500 }],
  ])('perform a payment %s', async (_story, headers, payer, username, balance) => {
    const { from, to, paymentTypes } = await service('transactionService', headers).getPaymentData(
      payer,
      { username },
      null,
    );
    const paid = await service('paymentService', headers).perform({
      from,
      to,
      type: paymentTypes[0],
      amount: 5,
      description: 'Test payment',
    });
    expect([paid.id, paid.authorizationStatus]).toEqual([expect.stringMatching(/^\d+$/), undefined]);
    expect(await community.balance(`@${username}`)).toMatchObject(balance);
  });

  test('log in and out, and are refused what is not theirs', async () => {
    const { sessionToken } = await service('loginService', basic('c2')).login(null);
    const session = { 'session-token': sessionToken };
    await expect(
      service('transactionService', session).getPaymentData({ username: 'c1' }, 'self', null),
    ).rejects.toMatchObject({ errorCode: 'PERMISSION' });
    expect(
      (await http.post('/web-rpc/loginService', { operation: 'logout', params: [] }, session)).body,
    ).toEqual({});
  });
});

describe('the URL forms and the JSON rules', () => {
  const query = { keywords: 'consumer', groups: 'consumers', pageSize: 5 };
  const inUrl = new URLSearchParams(query);

  test.each([
    ['/web-rpc/userService', { operation: 'search', params: query }],
    [
      '/web-rpc/user',
      {
        operation: 'search',
        params: [
          {
            ...query,
            groups: [{ internalName: 'consumers' }],
            class: 'org.cyclos.model.users.users.UserQuery',
          },
        ],
      },
    ],
    ['/web-rpc/users/search', query],
    ['/web-rpc/userService/search', [query]],
    [`/web-rpc/user/search?${inUrl}`, undefined],
    [`/web-rpc/users/search?${inUrl}&groups=consumers`, undefined],
    [`/userService/search?${inUrl}`, undefined],
  ])('%s finds the same', async (path, body) => {
    expect(displays((await http.call(body ? 'POST' : 'GET', path, body, ADMIN)).body.result)).toEqual([
      'Consumer 1',
      'Consumer 3',
    ]);
  });

  test('a GET takes parameters from its path, and tries `get` before the name', async () => {
    const read = async (path) => (await http.get(`/web-rpc/${path}`, ADMIN)).body.result;
    expect((await read(`user/data/${someUser.publicId}`)).dto.username).toBe('some-user');
    const [{ id, number }] = await read('accounts/accountsSummary/some-user/now');
    expect([
      (await read(`accountService/load/${id}`)).id,
      (await read(`accountService/load/'${number}`)).id,
    ]).toEqual([id, id]);
    expect(
      (await read('accounts/accountsSummary/some-user/2020-01-31T22:29:00+03:00'))[0].status.balance,
    ).toBe('0.00');
  });

  test('a number is an id, even a 64-bit JSON number, unless a quote comes first', async () => {
    const locate = async (json) => (await http.post('/web-rpc/user/locate', json, basic('c1'))).body;
    expect((await locate(someUser.publicId)).result.id).toBe(someUser.publicId);
    expect([(await locate('"self"')).result.display, (await locate(`"'099123456"`)).result.display]).toEqual([
      'c1',
      'c2',
    ]);
    expect((await locate('"099123456"')).errorCode).toBe('ENTITY_NOT_FOUND');
  });

  test.each([
    ['GET', 'payment/perform?to=c2&amount=1', undefined, 403, 'ILLEGAL_ACTION'],
    ['POST', 'nothing/search', undefined, 404, 'ENTITY_NOT_FOUND'],
    ['POST', 'user/constructor', undefined, 404, 'ENTITY_NOT_FOUND'],
    ['POST', 'user', '{', 422, 'DATA_CONVERSION'],
    ['POST', 'user', {}, 422, 'VALIDATION'],
    ['POST', 'user/locate', ['c1', 'c2'], 422, 'VALIDATION'],
    ['POST', 'user/search', { keywords: 'a\0' }, 422, 'VALIDATION'],
  ])('%s %s with %j is a %i', async (method, path, body, status, errorCode) => {
    expect(await http.call(method, `/web-rpc/${path}`, body, ADMIN)).toMatchObject({
      status,
      body: { errorCode },
    });
  });
});

describe('a custom web service', () => {
  const run = (path, headers?, body?) => http.call(body ? 'POST' : 'GET', `/run/${path}`, body, headers);

  test("runs as a member whose group is granted it, with that member's rights", async () => {
    await community.define('web-services', {
      name: 'balance',
      mappings: ['balance/{currency}'],
      handler: 'balance',
      parameters: { greeting: 'Hello' },
    });
    expect([(await run('balance/UNITS')).status, (await run('balance/UNITS', basic('c2'))).status]).toEqual([
      401, 403,
    ]);
    await community.redefine('groups/consumers', { webServices: ['balance'] });
    expect((await run('balance/UNITS', basic('c2'))).body).toEqual({ greeting: 'Hello', balance: '5.00' });
    expect(await run('balance/EUR', someUser.headers)).toMatchObject({
      status: 404,
      body: 'You have no account in EUR.',
    });
  });

  test('runs for a fixed name and password, which its handler never sees', async () => {
    const login = { runAs: 'httpUser', httpUsername: 'shop', httpPassword: 'a long enough one' };
    await community.define('web-services', {
      name: 'echo',
      mappings: ['echo/{word}'],
      handler: 'echo',
      method: 'POST',
      ...login,
    });
    const right = basic('shop', login.httpPassword);
    expect([
      (await run('echo/a', basic('shop'), 'x')).status,
      (await run('echo/a', ADMIN, 'x')).status,
      (await run('echo/a', right)).status,
    ]).toEqual([401, 401, 404]);
    const { body } = await run('echo/a?back=/shop?page=2&b=c', right, 'Some text');
    expect(body).toMatchObject({
      method: 'POST',
      variables: { word: 'a' },
      query: { back: '/shop?page=2', b: 'c' },
      body: 'Some text',
      network: 'england',
    });
    expect([body.headers.authorization, body.user]).toEqual([undefined, undefined]);
  });

  test.each([
    ['echo', 200],
    ['asGuest', 401],
    ['broken', 500],
    ['absent', 503],
  ])('runs as a guest whoever calls, so the handler %s gives %i', async (handler, status) => {
    await community.define('web-services', {
      name: `open-${handler}`,
      mappings: [`open/${handler}`],
      handler,
      runAs: 'guest',
    });
    const answer = await run(`open/${handler}`, ADMIN);
    expect([answer.status, JSON.stringify(answer.body).includes('secret')]).toEqual([status, false]);
  });
});
