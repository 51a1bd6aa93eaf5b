import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { PACKAGE_ROOT } from '../../adapters/package.js';
import { SETTINGS } from '../../domain/configuration/settings.js';
import { CHANNEL_SETTINGS } from '../../domain/configuration/settings/channel.js';
import { eventually } from '../support/eventually.js';
import { basic, startCommunity, succeeded } from '../support/members.js';

let community, api;
beforeAll(async () => {
  community = await startCommunity();
  api = community.api;
});
afterAll(() => community.close());

const put = (name, setting, body) => api.call('PUT', `/v1/configurations/${name}/settings/${setting}`, body);
const standing = async (name, setting) =>
  (await api.get(`/v1/configurations/${name}/active`)).body.settings[setting];

test('every setting is read by something, and is in the manual', () => {
  const sources = ['api', 'services', 'domain', 'activities']
    .flatMap((layer) =>
      readdirSync(join(PACKAGE_ROOT, layer), { recursive: true }).map((file) =>
        join(PACKAGE_ROOT, layer, file),
      ),
    )
    .filter((file) => file.endsWith('.ts'))
    .map((file) => readFileSync(file, 'utf8').replace(/\/\*[^]*?\*\/|^\s*\/\/.*/gm, ''))
    .join();
  const manual = ['configurations', 'members', 'marketplace']
    .map((page) => readFileSync(join(PACKAGE_ROOT, 'docs', `${page}.md`), 'utf8'))
    .join();
  const names = [...Object.keys(SETTINGS), ...Object.keys(CHANNEL_SETTINGS), 'a.setting.that.nothing.reads'];
  expect(names.filter((name) => !new RegExp(`\\.setting\\(\\s*'${name}'`).test(sources))).toEqual(
    names.slice(-1),
  );
  expect(names.filter((name) => !manual.includes(`\`${name}\``))).toEqual(names.slice(-1));
});

test('each setting is described well enough to draw its field', async () => {
  const { settings } = (await api.get('/v1/configuration-settings')).body;
  const active = (await api.get('/v1/configurations/default/active')).body.settings;
  expect(Object.keys(settings)).toEqual(Object.keys(active));
  const plain = { isOptional: false, isRootOnly: false };
  const expected = {
    'accountNumber.enabled': { type: 'flag', isOptional: false, isRootOnly: true },
    'mail.port': { ...plain, type: 'number', minimum: 1, maximum: 65_535 },
    'mail.security': { ...plain, type: 'text', choices: ['startTls', 'tls', 'none'] },
    'mail.password': { ...plain, type: 'secret', isOptional: true },
    'sms.maxPerMonth': { ...plain, type: 'number', minimum: 0, isOptional: true },
    'forgottenPassword.mediums': { ...plain, type: 'list', choices: ['email', 'sms'] },
    'access.relays': { ...plain, type: 'list' },
    'channels.main.passwordType': {
      ...plain,
      type: 'text',
      choices: expect.arrayContaining(['password', 'pin']),
    },
  };
  expect(Object.fromEntries(Object.keys(expected).map((key) => [key, settings[key]]))).toEqual(expected);
});

describe('two configurations, the second under the first with a path', () => {
  const members = {};
  const at = (url, headers = {}) => {
    const { host, pathname } = new URL(`http://${url}`);
    return community.as({ 'x-forwarded-host': host, ...headers }, pathname.replace(/\/$/, ''));
  };
  const gets = async (group, url) => {
    const { body } = await at(url, group && basic(members[group].name)).get('/auth');
    return body.configuration?.internalName ?? body.code;
  };
  beforeAll(async () => {
    await community.define('configurations', {
      name: 'config1',
      parent: 'default',
      url: 'https://www.mybank.com',
    });
    await community.define('configurations', {
      name: 'config2',
      parent: 'config1',
      path: 'city',
      settings: { 'access.loginUrl': 'https://city.example/login' },
    });
    for (const number of [1, 2]) {
      await community.define('groups', { name: `group${number}`, configuration: `config${number}` });
      members[`group${number}`] = await community.join({ group: `group${number}` });
    }
  });

  test.each([
    [undefined, 'www.mybank.com', 'config1'],
    [undefined, 'WWW.MyBank.com/city', 'config2'],
    [undefined, 'elsewhere.example', 'default'],
    [undefined, 'elsewhere.example/city', 'invalidNetwork'],
    ['group2', 'www.mybank.com/city', 'config2'],
    ['group2', 'www.mybank.com', 'config2'],
    ['group1', 'www.mybank.com', 'config1'],
    ['group1', 'www.mybank.com/city', 'unauthorizedUrl'],
  ])('%s at %s gets %s', async (group, url, expected) => {
    expect(await gets(group, url)).toBe(expected);
  });

  test('access can be held to its own URL, which binds a session only when it is opened, or be freed of URLs', async () => {
    await community.customize({ 'access.urls': 'ownOnly' }, 'config2');
    expect([await gets('group2', 'www.mybank.com'), await gets('group2', 'www.mybank.com/city')]).toEqual([
      'unauthorizedUrl',
      'config2',
    ]);
    expect((await at('www.mybank.com', members.group2.headers).get('/auth')).status).toBe(200);
    await community.customize({ 'access.urls': 'any' }, 'config1');
    expect(await gets('group1', 'www.mybank.com/city')).toBe('config1');
  });

  test('are listed as a tree, filtered, and resolved', async () => {
    const listed = async (query) => (await api.get(`/v1/configurations?${query}`)).body.items;
    expect(await listed('name=config')).toMatchObject([
      { name: 'config1', depth: 1, groups: ['group1'] },
      { name: 'config2', depth: 2, url: 'https://www.mybank.com/city' },
    ]);
    expect([await listed('group=group2'), await listed('url=/city')]).toMatchObject([
      [{ name: 'config2' }],
      [{ name: 'config2' }],
    ]);
    for (const query of ['group=group2', 'url=https://www.mybank.com/city'])
      expect((await api.get(`/v1/active-configuration?${query}`)).body.name).toBe('config2');
    expect((await at('www.mybank.com/city').get('/auth/data-for-login')).body.externalLoginUrl).toBe(
      'https://city.example/login',
    );
  });

  test.each([
    ['config1', 'the configuration config2 uses it'],
    ['config2', 'the group group2 uses it'],
    ['default', 'it is built in'],
  ])('%s cannot be deleted: %s', async (name, reason) => {
    expect(await api.remove(`/v1/configurations/${name}`)).toMatchObject({
      status: 409,
      body: { message: expect.stringContaining(reason) },
    });
  });
});

describe('the rules for fields', () => {
  const NAME = 'display.applicationName';
  const FIELDS = 'address.fields';
  beforeAll(async () => {
    for (const [name, parent] of [
      ['top', 'default'],
      ['middle', 'top'],
      ['bottom', 'middle'],
    ])
      await community.define('configurations', { name, parent });
  });

  test('a field shows the higher value, and can be customised but not locked', async () => {
    expect(await standing('bottom', NAME)).toEqual({
      value: 'Tallystick',
      source: null,
      state: 'inherited',
      actions: ['customize'],
    });
    await put('top', NAME, { value: 'Top' });
    expect(await standing('bottom', NAME)).toEqual({
      value: 'Top',
      source: 'top',
      state: 'inherited',
      actions: ['customize'],
    });
    expect((await put('bottom', NAME, { locked: true })).body.fields).toEqual({
      locked: expect.stringContaining('must be customised'),
    });
  });

  test('a customised field can be reverted or locked', async () => {
    expect((await put('bottom', NAME, { value: 'Bottom' })).body).toEqual({
      value: 'Bottom',
      source: 'bottom',
      state: 'customized',
      actions: ['customize', 'revert', 'lock'],
    });
  });

  test('a locked field holds for all below, over what they had, until it is unlocked', async () => {
    expect((await put('top', NAME, { locked: true })).body).toMatchObject({
      state: 'locked',
      actions: ['customize', 'revert', 'unlock'],
    });
    expect(await standing('bottom', NAME)).toEqual({
      value: 'Top',
      source: 'top',
      state: 'lockedAbove',
      actions: [],
    });
    expect(await put('middle', NAME, { value: 'Middle' })).toMatchObject({
      status: 409,
      body: { fields: { [`settings.${NAME}`]: 'is locked in top' } },
    });
    await put('top', NAME, { locked: false });
    expect((await standing('bottom', NAME)).value).toBe('Bottom');
  });

  test('a reverted field is inherited again, and unlocked', async () => {
    await put('bottom', NAME, { locked: true });
    expect((await api.remove(`/v1/configurations/bottom/settings/${NAME}`)).body).toMatchObject({
      value: 'Top',
      state: 'inherited',
    });
  });

  test('a selection is narrowed level by level, until one locks it', async () => {
    await put('top', FIELDS, { value: ['street', 'city', 'zip'] });
    expect((await put('middle', FIELDS, { value: ['city', 'region'] })).body.message).toMatch(
      /has region, which top has not selected/,
    );
    await succeeded(put('middle', FIELDS, { value: ['city', 'zip'] }));
    expect((await put('bottom', FIELDS, { value: ['zip'] })).body).toMatchObject({
      value: ['zip'],
      options: ['city', 'zip'],
    });
    await put('top', FIELDS, { value: ['street', 'city'] });
    expect([(await standing('middle', FIELDS)).value, (await standing('bottom', FIELDS)).value]).toEqual([
      ['city'],
      [],
    ]);
    await put('middle', FIELDS, { locked: true });
    expect([
      (await standing('bottom', FIELDS)).value,
      (await put('bottom', FIELDS, { value: [] })).status,
    ]).toEqual([['city'], 409]);
  });

  test('a field can be unset below a value', async () => {
    await put('top', 'address.defaultCity', { value: 'Salto' });
    expect((await put('bottom', 'address.defaultCity', { value: null })).body).toMatchObject({
      value: null,
      source: 'bottom',
    });
  });
});

describe('a definition', () => {
  test.each([
    ['configurations', {}, 'parent'],
    ['configurations', { parent: 'nowhere' }, 'parent'],
    ['configurations', { parent: 'bad' }, 'parent'],
    ['configurations', { parent: 'default', path: 'API' }, 'path'],
    ['configurations', { parent: 'default', path: 'health' }, 'path'],
    ['configurations', { parent: 'default', path: 'mcp' }, 'path'],
    ['configurations', { parent: 'default', url: 'https://a.example/path' }, 'url'],
    ['configurations', { parent: 'default', url: 'http://www.mybank.com:8080' }, 'url'],
    ['configurations', { parent: 'default', settings: { banners: 3 } }, 'settings.banners'],
    ['configurations', { parent: 'default', settings: { 'mail.port': 'many' } }, 'settings.mail.port'],
    [
      'configurations',
      { parent: 'default', settings: { 'logging.services': true } },
      'settings.logging.services',
    ],
    [
      'configurations',
      { parent: 'default', settings: { 'channels.fax.enabled': true } },
      'settings.channels.fax.enabled',
    ],
    [
      'configurations',
      { parent: 'default', settings: { 'guests.searchGroups': ['none'] } },
      'settings.guests.searchGroups',
    ],
    ['channels', { name: 'billing' }, 'name'],
    ['groups', { name: 'CONSUMERS' }, 'name'],
    ['groups', { name: '12' }, 'name'],
    ['groups', { permissions: ['payments:fromSystem'] }, 'permissions'],
    ['groups', { accountTypes: ['debit'] }, 'accountTypes'],
    ['member-account-types', { currency: 'EUR' }, 'currency'],
    ['member-account-types', { currency: 'UNITS', systemAccount: '@c1' }, 'systemAccount'],
    ['member-account-types', { currency: 'UNITS', numberMask: '###' }, 'numberMask'],
    ['payment-types', { from: 'units', to: 'units', maxAmountPerDay: '1.001' }, 'maxAmountPerDay'],
    ['payment-types', { from: 'units', to: 'units', minAmount: '5', maxAmount: '4' }, 'minAmount'],
    ['profile-fields', { type: 'singleSelection' }, 'options'],
    ['password-types', { onlyDigits: true, requires: ['symbol'] }, 'requires'],
  ])('in %s of %j is refused for its %s', async (path, body, field) => {
    const { status, body: error } = await api.post(`/v1/${path}`, { name: 'bad', ...body });
    expect([status >= 400 && status < 500, Object.keys(error.fields)]).toEqual([true, [field]]);
    expect((await api.get(`/v1/${path}/bad`)).status).toBe(404);
  });

  test('keeps its fixed fields, checks its version, and stays while it is in use', async () => {
    expect((await api.patch('/v1/groups/consumers', { role: 'administrator' })).body.fields).toEqual({
      role: 'cannot change',
    });
    expect((await api.patch('/v1/groups/consumers', { label: 'Buyers', version: 7 })).status).toBe(409);
    for (const path of ['groups/administrators', 'member-account-types/units', 'profile-fields/address'])
      expect((await api.remove(`/v1/${path}`)).status).toBe(409);
    await community.define('channels', { name: 'kiosk' });
    expect((await community.as({ ...basic('c1'), channel: 'kiosk' }).get('/auth')).status).toBe(200);
    expect((await api.remove('/v1/channels/kiosk')).status).toBe(204);
  });

  test('never shows a secret, stores it encrypted, and keeps it when the mask is sent back', async () => {
    const made = await community.define('configurations', {
      name: 'mailing',
      parent: 'default',
      settings: { 'mail.password': 'smtp-secret' },
    });
    await community.redefine('configurations/mailing', { settings: made.settings });
    const shown = [
      made,
      await standing('mailing', 'mail.password'),
      await community.sql('SELECT body FROM definitions'),
      await community.sql('SELECT context FROM audit_events'),
    ];
    expect(JSON.stringify(shown)).not.toContain('smtp-secret');
    const [{ sealed }] = await community.sql(
      `SELECT body #>> '{settings,mail.password}' AS sealed FROM definitions WHERE name = 'mailing'`,
    );
    expect(community.tenant.vault.open(Buffer.from(sealed, 'base64')).toString()).toBe('smtp-secret');
  });
});

describe("a configuration's SMS settings", () => {
  let member;
  const text = async (words) => {
    await api.post('/v1/sms/mailings', { text: words, members: [member.name] });
    await community.allSent();
    return (await community.log({ member: member.name }))[0];
  };
  beforeAll(async () => {
    const simulator = (number) => ({ type: 'simulator', cyclosRouting: [{ fromTargetNumber: number }] });
    await community.configure({
      drivers: { simulator: simulator('9999'), other: simulator('8888') },
      driverRouting: [{ fromProvider: '*', toDriver: 'simulator', usedFromNumber: '9999' }],
    });
    await community.define('configurations', { name: 'texting', parent: 'default' });
    await community.define('groups', { name: 'texting', configuration: 'texting' });
    member = await community.join({ group: 'texting', acceptFreeMailing: true, acceptPaidMailing: true });
  });

  test('choose the driver, the alphabet and the cap, or switch texts off', async () => {
    await community.customize(
      { 'sms.driver': 'other', 'sms.asciiOnly': true, 'sms.maxPerMonth': 1 },
      'texting',
    );
    await text('Adiós');
    expect((await api.get(`/v1/sms/simulator?phone=${member.phone}`)).body.items).toMatchObject([
      { from: '8888', text: 'Adios' },
    ]);
    expect((await text('Two')).error).toBe('MONTHLY_CAP');
    await community.customize({ 'sms.enabled': false }, 'texting');
    expect((await text('Three')).error).toBe('CHANNEL_OFF');
  });

  test('close the channel to texts that come in', async () => {
    await community.customize({ 'channels.sms.enabled': false }, 'texting');
    expect(
      (await community.result((await api.send(member.phone, 'acinfo 2580')).body.workflowId)).outcome,
    ).toBe('ignored');
  });
});

test('services are logged as the settings ask, without secrets', async () => {
  const c1 = await community.signIn('c1');
  const logged = () =>
    community.server
      .stderr()
      .split('\n')
      .filter((line) => line.includes('A service was called'))
      .map((line) => JSON.parse(line));
  await community.customize({
    'logging.services': true,
    'logging.writesOnly': true,
    'logging.parameters': true,
  });
  await c1.get('/self/accounts');
  await community.guest.post('/auth/forgotten-password/request', { user: 'nobody' });
  await c1.post('/self/passwords/pin/change', { oldPassword: '7410', newPassword: '8520' });
  await community.customize({
    'logging.writesOnly': null,
    'logging.parameters': null,
    'logging.guests': true,
    'logging.results': true,
  });
  await community.guest.get('/auth');
  await community.signIn('c2');
  await eventually(() =>
    expect(logged().map(({ service }) => service)).toEqual(['changePassword', 'getAuth', 'logIn']),
  );
  expect(logged()).toMatchObject([
    { parameters: expect.stringContaining('"newPassword":"[REDACTED]"') },
    {},
    { result: expect.stringContaining('"sessionToken":"[REDACTED]"') },
  ]);
  expect([logged()[0].result, logged()[2].parameters]).toEqual([undefined, undefined]);
});
