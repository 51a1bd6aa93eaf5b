import { afterAll, afterEach, beforeAll, describe, expect, test } from '@jest/globals';
import { startCommunity, succeeded } from '../support/members.js';
import { faults, newUser, passingSettings, refusal } from '../support/profiles.js';

const CROWD = 3000;

let community, admin, reader, settings;
beforeAll(async () => {
  community = await startCommunity();
  await community.define('groups', { name: 'shops' });
  await community.define('groups', { name: 'crowd' });
  await community.define('groups', { name: 'brokers', role: 'broker', visibleGroups: [] });
  await community.define('groups', { name: 'mute', permissions: [] });
  const options = ['food', 'tools'].map((name) => ({ name, label: name }));
  for (const field of [
    { name: 'trade' },
    { name: 'diary', privacy: 'hidden' },
    { name: 'rating', privacy: 'managersOnly' },
    { name: 'staff', type: 'integer' },
    { name: 'opened', type: 'date' },
    { name: 'sells', type: 'multiSelection', options },
  ])
    await community.define('profile-fields', field);
  await community.customize({ 'accountNumber.enabled': true });
  [admin, reader, settings] = [
    await community.signIn('admin'),
    await community.join(),
    passingSettings(community),
  ];

  const shop = (fields) => succeeded(admin.post('/users', newUser({ group: 'shops', ...fields })));
  await shop({
    name: 'Zoë Müller-Weiß',
    username: 'zoe',
    email: 'secretive@example.org',
    customValues: {
      trade: 'Potter',
      diary: 'nightingale',
      rating: 'doubtful',
      staff: 3,
      opened: '2020-05-01',
      sells: 'food|tools',
    },
    hiddenFields: ['email', 'trade'],
    mobilePhones: [{ number: '099000001' }],
    addresses: [{ city: 'Hideout', location: { latitude: 0, longitude: 0 } }],
  });
  await shop({
    name: 'Ángel Baker',
    username: 'angel',
    email: 'outspoken@example.org',
    customValues: { trade: 'Potter and baker', staff: 20, sells: 'food', opened: '0000-01-01' },
    hiddenFields: [],
    mobilePhones: [{ number: '099000002', hidden: false }],
    addresses: [{ city: 'Salto', hidden: false, location: { latitude: -31.4, longitude: -58 } }],
  });
  await shop({
    name: 'Bakery Иванов',
    username: 'ivanov',
    addresses: [{ hidden: false, location: { latitude: 55, longitude: 37 } }],
  });
  await shop({ name: 'Closed Baker', username: 'closed' });
  await succeeded(admin.post('/closed/status', { status: 'disabled' }));
  await succeeded(admin.post('/ivanov/status', { status: 'blocked' }));
});
afterEach(() => settings.restore());
afterAll(() => community.close());

const found = async (who, query, path = '/users') =>
  (await succeeded(who.get(`${path}?${query}`))).map(({ username }) => username);
const total = async (who, query) =>
  (await who.get(`/users?pageSize=1&${query}`)).headers.get('x-total-count');

describe('a search', () => {
  test.each([
    ['keywords=ZOE', ['zoe']],
    ['keywords=weiss mull', ['zoe']],
    ['keywords=ángEL', ['angel']],
    ['keywords=иванов', ['ivanov']],
    ['keywords=Bak*', ['angel', 'ivanov']],
    ['keywords=aker', []],
    ['keywords=%25', []],
    ["keywords=zoe' | !(x:\\", []],
    ['keywords=*&groups=shops', ['angel', 'ivanov', 'zoe']],
    ['profileFields=name:zoe|angel', ['angel', 'zoe']],
    ['profileFields=staff:3', ['zoe']],
    ['profileFields=staff:4|100', ['angel']],
    ['profileFields=staff:|10,sells:food', ['zoe']],
    ['profileFields=sells:tools', ['zoe']],
    ['profileFields=opened:2019-12-31|2020-05-01', ['zoe']],
    ['profileFields=opened:0000-01-01|2020-04-30', ['angel']],
    ['groups=shops&orderBy=alphabeticallyDesc', ['zoe', 'ivanov', 'angel']],
    ['groups=shops&orderBy=creationDate', ['ivanov', 'angel', 'zoe']],
    ['groups=shops&orderBy=distance&latitude=10&longitude=10', ['ivanov', 'angel', 'zoe']],
    ['keywords=bakery&orderBy=random', ['ivanov']],
    ['groups=shops&pageSize=2&page=1', ['zoe']],
    ['roles=administrator', []],
  ])('for %s finds %j', async (query, expected) => {
    expect(await found(reader, query)).toEqual(expected);
  });

  test.each([
    ['keywords=potter', ['angel'], ['angel', 'zoe']],
    ['keywords=secretive', [], ['zoe']],
    ['keywords=outspoken@example.org', ['angel'], ['angel']],
    ['keywords=nightingale', [], ['zoe']],
    ['keywords=zoe doubtful', [], ['zoe']],
    ['profileFields=trade:potter', ['angel'], ['angel', 'zoe']],
    ['profileFields=diary:night', [], ['zoe']],
    ['profileFields=rating:doubtful', [], ['zoe']],
    ['profileFields=email:secretive@example.org', [], ['zoe']],
    ['profileFields=phone:099000001|099000002', ['angel'], ['angel', 'zoe']],
    ['statuses=disabled', [], ['closed']],
    ['statuses=blocked', [], ['ivanov']],
  ])('for %s gives a member %j and a manager %j', async (query, toMember, toManager) => {
    expect([await found(reader, query), await found(admin, query)]).toEqual([toMember, toManager]);
    expect(await total(reader, query)).toBe(String(toMember.length));
  });

  test('finds for a member their own hidden values, but not those for managers', async () => {
    const zoe = await community.signIn('zoe');
    expect([await found(zoe, 'keywords=nightingale'), await found(zoe, 'keywords=doubtful')]).toEqual([
      ['zoe'],
      [],
    ]);
  });

  test('shows only what a profile would', async () => {
    const [angel, , zoe] = await succeeded(reader.get('/users?groups=shops&includeGroup=true'));
    expect(angel).toMatchObject({
      email: 'outspoken@example.org',
      phone: '099 000 002',
      address: { city: 'Salto' },
      group: { internalName: 'shops' },
    });
    expect(JSON.stringify(zoe)).not.toMatch(/secretive|Potter|nightingale|doubtful|000 001|Hideout/);
    expect([
      await found(reader, 'pageSize=99999', '/users/map'),
      await found(admin, '', '/users/map'),
    ]).toEqual([
      ['angel', 'ivanov'],
      ['angel', 'ivanov', 'zoe'],
    ]);
  });

  test('finds an account by its number', async () => {
    const [{ accountNumber }] = await succeeded(admin.get(`/users?keywords=${reader.name}`));
    expect(await found(admin, `profileFields=accountNumber:${accountNumber}`)).toEqual([reader.name]);
  });

  test("puts whole words of the name first, in the configuration's order", async () => {
    await succeeded(admin.put('/users/zoe', { name: 'Zoë Baker' }));
    expect(await found(reader, 'keywords=baker')).toEqual(['angel', 'ivanov', 'zoe']);
    await settings.use({ 'users.order': 'relevance' });
    expect(await found(reader, 'keywords=baker')).toEqual(['angel', 'zoe', 'ivanov']);
  });

  test.each([
    ['groups=administrators', 'groups'],
    ['profileFields=unknown:1', 'profileFields'],
    ['profileFields=staff:many', 'profileFields'],
    ['keywords=a b c d e f g h i j k', 'keywords'],
    ['orderBy=distance', 'latitude'],
  ])('for %s is refused', async (query, field) => {
    expect(faults(await reader.get(`/users?${query}`))).toEqual([field]);
  });
});

describe('who may search', () => {
  test('a guest, the groups and the fields that are set', async () => {
    const { guest } = community;
    const names = async (query) => (await succeeded(guest.get(`/users${query}`))).map(({ name }) => name);
    expect(refusal(await guest.get('/users'))).toBe('401 missingAuthorization');
    await settings.use({ 'guests.searchGroups': ['shops'], 'guests.profileFields': ['staff', 'addresses'] });
    const [angel, ...others] = await succeeded(guest.get('/users'));
    expect([others.length, Object.keys(angel), angel.customValues]).toEqual([
      2,
      ['id', 'display', 'name', 'address', 'customValues'],
      { staff: '20' },
    ]);
    for (const query of [
      'keywords=potter',
      'keywords=outspoken',
      'keywords=ivanov',
      'profileFields=phone:099000002',
    ])
      expect(await names(`?${query}`)).toEqual([]);

    expect((await guest.get('/users/map')).status).toBe(401);
    await settings.use({ 'guests.mapGroups': ['shops'] });
    expect(await names('/map')).toEqual(['Ángel Baker', 'Bakery Иванов']);
    expect(await succeeded(guest.get('/users/map/data-for-search'))).toMatchObject({
      groups: [{ internalName: 'shops' }],
      fieldsInList: ['name', 'staff'],
    });
  });

  test('a broker, their own members even in groups that they cannot see; a group without the permission, nobody', async () => {
    const broker = await community.join({ group: 'brokers' });
    for (const name of ['zoe', 'angel']) await succeeded(admin.post(`/${name}/brokers/${broker.name}`));
    expect([
      await found(broker, ''),
      await total(broker, ''),
      await found(broker, 'keywords=doubtful'),
    ]).toEqual([['angel', 'zoe'], '2', ['zoe']]);
    expect(await found(admin, `broker=${broker.name}`)).toEqual(['angel', 'zoe']);
    expect(await found(reader, `broker=${broker.name}`)).toEqual([]);
    expect(refusal(await (await community.join({ group: 'mute' })).get('/users'))).toBe(
      '403 permissionDenied',
    );
  });
});

describe('members who were written by SQL', () => {
  beforeAll(async () => {
    await community.tenant.pool.query(`
      INSERT INTO members (id, username, name, group_id)
      SELECT gen_random_uuid(), 'n' || n, 'Consumer ' || lpad(n::text, 4, '0'), id
      FROM generate_series(1, ${CROWD}) n, definitions WHERE name = 'crowd'`);
  });

  test('are found, and counted unless thousands match and nobody asks', async () => {
    expect(await found(reader, 'keywords=consumer 0042')).toEqual(['n42']);
    expect(await found(reader, 'keywords=Consumer*&pageSize=2&page=1')).toEqual(['n3', 'n4']);
    expect(await found(reader, `keywords=Consumer*&pageSize=2&page=${CROWD / 2 - 1}`)).toEqual([
      'n2999',
      'n3000',
    ]);
    const totals = ['keywords=consumer 00', 'keywords=consumer', 'keywords=consumer&skipTotalCount=false'];
    expect(await Promise.all(totals.map((query) => total(reader, query)))).toEqual([
      '99',
      null,
      String(CROWD),
    ]);
  });

  test('are tallied exactly, and no writer waits for another', async () => {
    const { pool } = community.tenant;
    const slow = await pool.connect();
    await slow.query(`BEGIN; UPDATE members SET status = 'disabled' WHERE username = 'n1'`);
    await pool.query(`UPDATE members SET status = 'disabled' WHERE username IN ('n2', 'n3')`);
    await pool.query(`DELETE FROM members WHERE username = 'n4'`);
    expect(await total(admin, 'groups=crowd')).toBe(String(CROWD - 3));
    await slow.query('COMMIT');
    slow.release();
    expect([
      await total(admin, 'groups=crowd'),
      await total(admin, 'groups=crowd&statuses=disabled'),
    ]).toEqual([String(CROWD - 4), '3']);
  });
});
