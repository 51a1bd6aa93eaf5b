import { afterAll, afterEach, beforeAll, describe, expect, test } from '@jest/globals';
import sharp from 'sharp';
import { transactionBody } from '../support/http.js';
import { basic, startCommunity, succeeded } from '../support/members.js';
import { faults, newUser, passingSettings, picture, refusal, statusesOf } from '../support/profiles.js';

const options = ['red', 'green'].map((name) => ({ name, label: name.toUpperCase() }));

/** Each type, with a value, how a view shows it, and a value that is refused. */
const TYPES = [
  ['string', 'A line', { stringValue: 'A line' }, 'two\nlines'],
  ['text', 'two\nlines', { stringValue: 'two\nlines' }, 'x'.repeat(201)],
  ['url', 'https://example.org', { stringValue: 'https://example.org' }, 'javascript:alert(1)'],
  ['integer', 7, { integerValue: 7 }, '1.5'],
  ['decimal', '1.50', { decimalValue: '1.50' }, 'one'],
  ['boolean', true, { booleanValue: true }, 'yes'],
  ['date', '2001-02-03', { dateValue: '2001-02-03' }, '2001-02-30'],
  ['singleSelection', 'RED', { enumeratedValues: [{ internalName: 'red' }] }, 'blue'],
  [
    'multiSelection',
    'green|red',
    { enumeratedValues: [{ internalName: 'red' }, { internalName: 'green' }] },
    'red|blue',
  ],
];

const PRIVACIES = ['visible', 'visibleUnlessHidden', 'hiddenUnlessShown', 'hidden', 'managersOnly'];

let community, admin, other, settings, ledger;
beforeAll(async () => {
  community = await startCommunity();
  await community.define('groups', {
    name: 'brokers',
    role: 'broker',
    permissions: ['users:manage', 'users:search'],
  });
  await community.define('member-account-types', { name: 'savings', currency: 'UNITS' });
  await community.define('groups', { name: 'savers', accountTypes: ['units', 'savings'] });
  for (const [type] of TYPES)
    await community.define('profile-fields', {
      name: type,
      type,
      maxLength: 200,
      ...(type.endsWith('Selection') && { options }),
    });
  for (const privacy of PRIVACIES) await community.define('profile-fields', { name: privacy, privacy });
  await community.define('profile-fields', { name: 'passport', unique: true });
  [admin, other, settings] = [
    await community.signIn('admin'),
    await community.join(),
    passingSettings(community),
  ];
  ledger = await community.api.ledgerPath();
});
afterEach(() => settings.restore());
afterAll(() => community.close());

const viewOf = (member, who = member) => succeeded(who.get(`/users/${member.publicId}`));
const fieldsIn = ({ customValues }) => customValues.map(({ field }) => field.internalName);
const stored = (member) => succeeded(community.api.get(`/v1/members/${member.id}`));
const setStatus = (member, status) => admin.post(`/${member.name}/status`, { status });
const put = (path, body) => community.api.call('PUT', path, body);

describe('editing', () => {
  test('sends back what data-for-edit gave, and an old version is refused', async () => {
    const member = await community.join();
    const { user } = await succeeded(member.get('/users/self/data-for-edit'));
    const save = (name) => member.put('/users/self', { ...user, name, customValues: { address: 'Minas 1' } });
    expect(await statusesOf([save('Renamed'), save('Renamed')])).toEqual([204, 409]);
    expect(await viewOf(member)).toMatchObject({
      display: 'Renamed',
      customValues: [{ stringValue: 'Minas 1' }],
    });
    await succeeded(member.put('/users/self', { customValues: { address: null } }));
    expect((await viewOf(member)).customValues).toEqual([]);

    const events = await community.tenant.db.auditEvent.findMany({
      where: { resourceId: member.id, eventType: 'MEMBER_UPDATED' },
    });
    expect(events.map(({ context }) => context.changed)).toContainEqual(['profile']);
    expect(JSON.stringify(events.map(({ context }) => context))).not.toMatch(/Renamed|Minas/);
  });

  test.each(TYPES)('a field of type %s takes %j', async (name, value, shown, refused) => {
    const save = (given) => other.put('/users/self', { customValues: { [name]: given } });
    expect(faults(await save(refused))).toEqual([name]);
    await succeeded(save(value));
    expect((await viewOf(other)).customValues.at(-1)).toMatchObject({
      field: { internalName: name },
      ...shown,
    });
  });

  test.each([{ email: 'one@example.org' }, { username: 'one' }, { customValues: { passport: 'P1' } }])(
    'of two who ask at once for %j, one gets it',
    async (changes) => {
      const rivals = await Promise.all([community.join(), community.join()]);
      expect(await statusesOf(rivals.map((rival) => rival.put('/users/self', changes)))).toEqual([204, 422]);
    },
  );

  test('cannot raise rights, or reach another member', async () => {
    const member = await community.join();
    const raised = { group: 'administrators', role: 'administrator', status: 'blocked', brokerId: other.id };
    await succeeded(member.put('/users/self', raised));
    expect(await stored(member)).toMatchObject({ group: 'consumers', status: 'active', brokerId: null });
    expect(faults(await member.put('/users/self', { customValues: { managersOnly: 'x' } }))).toEqual([
      'managersOnly',
    ]);
    const refused = await Promise.all([
      member.put(`/users/${other.name}`, { name: 'Taken over' }),
      member.put('/users/nobody', { name: 'Taken over' }),
      member.get(`/users/${other.name}/data-for-edit`),
      member.post('/self/group', { group: 'savers' }),
      member.put('/self/channels', {}),
      admin.post('/self/status', { status: 'blocked' }),
      admin.post('/self/group', { group: 'savers' }),
    ]);
    expect(new Set(refused.map(refusal))).toEqual(new Set(['403 permissionDenied']));
  });

  test("asks for the channel's confirmation password, and keeps a generated login name", async () => {
    await settings.use({
      'channels.webServices.confirmationPasswordType': 'pin',
      'username.generated': true,
    });
    expect(faults(await other.put('/users/self', {}))).toEqual(['confirmationPassword']);
    expect(
      faults(await other.put('/users/self', { username: 'chosen' }, { confirmationPassword: '2580' })),
    ).toEqual(['username']);
  });
});

describe('privacy', () => {
  let member;
  beforeAll(async () => {
    member = await community.join({ email: 'private@example.org', hiddenFields: ['email'] });
    await succeeded(
      admin.put(`/users/${member.name}`, {
        customValues: Object.fromEntries(PRIVACIES.map((name) => [name, name])),
      }),
    );
    await succeeded(member.post('/self/addresses', { city: 'Secret' }));
    await succeeded(member.post('/self/addresses', { city: 'Public', hidden: false }));
  });

  test('shows each reader their share', async () => {
    expect(fieldsIn(await viewOf(member, admin))).toEqual(PRIVACIES);
    expect(fieldsIn(await viewOf(member))).toEqual(PRIVACIES.slice(0, 4));
    const seen = await viewOf(member, other);
    expect(fieldsIn(seen)).toEqual(['visible', 'visibleUnlessHidden']);
    expect(seen).toMatchObject({ phones: [], addresses: [{ city: 'Public' }] });
    for (const name of ['email', 'status', 'accounts', 'hiddenFields']) expect(seen).not.toHaveProperty(name);
  });

  test("follows the member's choice, and holds when a field is opened to choice", async () => {
    await succeeded(member.put('/users/self', { hiddenFields: ['visibleUnlessHidden'] }));
    await community.redefine('profile-fields/hidden', { privacy: 'hiddenUnlessShown' });
    const seen = await viewOf(member, other);
    expect([seen.email, fieldsIn(seen)]).toEqual(['private@example.org', ['visible', 'hiddenUnlessShown']]);
  });

  test('keeps an option that a member has chosen', async () => {
    const offer = (...names) => ({ options: names.map((name) => ({ name, label: name })) });
    await community.define('profile-fields', {
      name: 'craft',
      type: 'singleSelection',
      ...offer('wool', 'clay'),
    });
    await succeeded(member.put('/users/self', { customValues: { craft: 'wool' } }));
    const change = (body) => community.api.patch('/v1/profile-fields/craft', body);
    expect((await change(offer('clay'))).body.fields).toEqual({
      options: expect.stringContaining('profiles'),
    });
    expect((await change(offer('wool'))).status).toBe(200);
    await succeeded(member.put('/users/self', { customValues: { craft: '' } }));
    expect((await community.api.remove('/v1/profile-fields/craft')).status).toBe(204);
  });

  test('shows a guest only the groups and fields that are set, and nobody by e-mail or phone', async () => {
    const { guest } = community;
    expect((await guest.get(`/users/${member.name}`)).status).toBe(404);
    await settings.use({
      'guests.profileGroups': ['consumers'],
      'guests.profileFields': ['visible', 'managersOnly'],
    });
    const seen = await viewOf(member, guest);
    expect([fieldsIn(seen), seen.email, seen.username, seen.addresses]).toEqual([
      ['visible'],
      undefined,
      undefined,
      [],
    ]);
    expect(
      await statusesOf([guest.get('/users/private@example.org'), guest.get(`/users/'${member.phone}`)]),
    ).toEqual([404, 404]);
  });

  test('names a member by the format for the reader', async () => {
    await settings.use({
      'users.formatForManagers': ['username', 'managersOnly'],
      'users.formatForOthers': ['visible', 'managersOnly'],
    });
    expect((await viewOf(member, admin)).display).toBe(`${member.name} - managersOnly`);
    expect((await viewOf(member, other)).display).toBe('visible');
  });
});

describe('phones', () => {
  test('texts go to the one verified mobile that is enabled, and a new number loses both marks', async () => {
    const member = await community.join();
    const textsGoTo = async () =>
      (await community.tenant.db.member.findUnique({ where: { id: member.id } })).phone;
    const path = `/phones/${await succeeded(member.post('/self/phones', { number: '099000111' }))}`;
    expect(faults(await member.post(`${path}/enable-for-sms`))).toEqual(['enabledForSms']);
    expect(faults(await member.put(path, { verified: true }))).toEqual(['verified']);
    await succeeded(admin.put(path, { verified: true }));
    await succeeded(member.post(`${path}/enable-for-sms`));
    expect(await textsGoTo()).toBe('+59899000111');

    const phone = await succeeded(member.get(path));
    await succeeded(member.put(path, { ...phone, number: '099000222' }));
    expect(await succeeded(member.get(path))).toMatchObject({
      number: '099 000 222',
      verified: false,
      enabledForSms: false,
    });
    expect([await textsGoTo(), (await member.put(path, phone)).status]).toEqual([null, 409]);

    const [first] = await succeeded(member.get('/self/phones'));
    await succeeded(member.post(`/phones/${first.id}/enable-for-sms`));
    await succeeded(member.remove(`/phones/${first.id}`));
    expect(await textsGoTo()).toBeNull();
    await settings.use({ 'phone.mobileRequired': true });
    expect(faults(await member.remove(path))).toEqual(['mobilePhones']);
    expect(await statusesOf([other.get(path), other.put(path, {}), other.remove(path)])).toEqual([
      404, 404, 404,
    ]);
  });

  test('two members never get texts at one number', async () => {
    await settings.use({ 'phone.uniqueMobile': false });
    const taken = { number: other.phone, verified: true, enabledForSms: true };
    expect(faults(await admin.post(`/${(await community.join()).name}/phones`, taken))).toEqual(['number']);
  });
});

describe('addresses', () => {
  test('always have one default, and are bounded even when they come at once', async () => {
    const member = await community.join();
    const home = await succeeded(member.post('/self/addresses', { name: 'Home', zip: '1' }));
    const work = await succeeded(member.post('/self/addresses', { name: 'Work', defaultAddress: true }));
    await succeeded(member.put(`/addresses/${home}`, { city: 'Salto', version: 1 }));
    await succeeded(member.remove(`/addresses/${work}`));
    expect(await succeeded(member.get('/self/addresses'))).toEqual([
      { id: home, name: 'Home', city: 'Salto', defaultAddress: true, hidden: true, version: 2 },
    ]);
    await settings.use({ 'address.required': true });
    expect(faults(await member.remove(`/addresses/${home}`))).toEqual(['addresses']);
    expect(await statusesOf([other.get(`/addresses/${home}`), other.remove(`/addresses/${home}`)])).toEqual([
      404, 404,
    ]);
    const added = await statusesOf(Array.from({ length: 11 }, () => member.post('/self/addresses', {})));
    expect(added).toEqual([...Array(9).fill(201), 422, 422]);
  });
});

describe('images', () => {
  const download = async (who, id, query = '') => {
    const response = await fetch(`${community.server.url}/api/images/content/${id}${query}`, {
      headers: who.headers,
    });
    return Buffer.from(await response.arrayBuffer());
  };

  test('are redrawn within the bounds with no metadata, for those who see their owner', async () => {
    await settings.use({ 'image.maxWidth': 100, 'image.maxHeight': 30 });
    const member = await community.join();
    const body = new FormData();
    const photo = await picture(400, 100)
      .withExif({ IFD0: { Copyright: 'Taken at home' } })
      .jpeg()
      .toBuffer();
    body.set('image', new Blob([photo], { type: 'text/html' }), 'façade.jpg');
    const response = await fetch(`${community.server.url}/api/self/images`, {
      method: 'POST',
      headers: member.headers,
      body,
    });
    const id = await response.text();
    await succeeded(member.post('/self/images', await picture(60, 60).png().toBuffer()));
    expect(await succeeded(other.get(`/${member.name}/images`))).toMatchObject([
      { id, name: 'façade.jpg', contentType: 'image/jpeg', width: 100, height: 25 },
      { contentType: 'image/png', width: 30, height: 30 },
    ]);
    expect((await download(other, id)).includes('Taken at home')).toBe(false);
    expect(await sharp(await download(other, id, '?width=20')).metadata()).toMatchObject({
      width: 20,
      height: 5,
    });
    expect((await viewOf(member, other)).image.id).toBe(id);
    expect((await community.guest.get(`/images/content/${id}`)).status).toBe(404);

    expect((await other.remove(`/images/${id}`)).status).toBe(403);
    await succeeded(member.remove(`/images/${id}`));
    const next = (await viewOf(member)).image.id;
    expect([next === id, (await member.get(`/images/content/${id}`)).status]).toEqual([false, 404]);
    await settings.use({ 'image.required': true });
    expect(faults(await member.remove(`/images/${next}`))).toEqual(['images']);
  });

  test('are refused unless they are whole, small enough, and of a known format', async () => {
    const png = await picture().png().toBuffer();
    const vast = await sharp({ create: { width: 7100, height: 7100, channels: 3, background: 'red' } })
      .png({ compressionLevel: 1 })
      .toBuffer();
    for (const bytes of [
      '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>',
      png.subarray(0, 200),
      vast,
    ])
      expect(faults(await other.post('/self/images', bytes))).toEqual(['image']);
    const broken = { 'content-type': 'multipart/form-data; boundary=b' };
    expect(refusal(await other.post('/self/images', '--b\r\nhalf', broken))).toBe('422 dataConversion');
    await settings.use({ 'image.maxBytes': 1024 });
    expect(refusal(await other.post('/self/images', png))).toBe('422 fileUploadSize');
  });

  test('take less room at a lower quality, and are bounded even when they come at once', async () => {
    const [member, jpeg] = [await community.join(), await picture(64, 64).jpeg().toBuffer()];
    const add = () => member.post('/self/images', jpeg);
    const fine = await download(member, await succeeded(add()));
    await settings.use({ 'image.jpegQuality': 10 });
    expect((await download(member, await succeeded(add()))).length).toBeLessThan(fine.length);
    expect(await statusesOf(Array.from({ length: 10 }, add))).toEqual([...Array(8).fill(201), 422, 422]);
    expect(await community.tenant.db.image.count({ where: { ownerId: member.id } })).toBe(10);
  });
});

describe('a status', () => {
  const pay = async (from, to) =>
    (await community.api.post(`${ledger}/transactions/json`, transactionBody(from, to, '1'))).status;

  test.each([
    ['blocked', 201, 200],
    ['disabled', 422, 404],
    ['removed', 422, 404],
  ])('of %s ends the sessions, gets %i for a payment and %i for a view', async (status, paid, seen) => {
    const member = await community.join();
    await succeeded(setStatus(member, status));
    expect(await community.tenant.db.session.count({ where: { memberId: member.id } })).toBe(0);
    expect((await community.as(basic(member.name)).get('/auth')).status).toBe(401);
    expect([await pay('@c1', member.alias), (await other.get(`/users/${member.name}`)).status]).toEqual([
      paid,
      seen,
    ]);
  });

  test('of active lifts only the block that came with the status', async () => {
    const member = await community.join({ group: 'savers' });
    const { accounts } = await stored(member);
    await succeeded(community.api.patch(`${ledger}/accounts/${accounts[1].id}`, { blocked: true }));
    await succeeded(setStatus(member, 'disabled'));
    await succeeded(setStatus(member, 'active'));
    expect((await stored(member)).accounts).toMatchObject([{ blocked: false }, { blocked: true }]);
  });

  test('of removed waits for an empty account and is final, and purged erases the person', async () => {
    const member = await community.join({
      funds: 100,
      email: 'leaver@example.org',
      profile: { passport: 'L1' },
    });
    await succeeded(member.post('/self/addresses', { city: 'Salto' }));
    await succeeded(member.post('/self/images', await picture().png().toBuffer()));
    const { imageId } = await stored(member);
    expect(refusal(await setStatus(member, 'purged'))).toBe('403 illegalAction');
    expect((await setStatus(member, 'removed')).body.message).toContain('holds or owes funds');
    expect(await pay(member.alias, '@c1')).toBe(201);
    await succeeded(setStatus(member, 'removed'));
    expect(refusal(await admin.post(`/${member.publicId}/status`, { status: 'active' }))).toBe(
      '403 illegalAction',
    );

    await succeeded(admin.post(`/${member.publicId}/status`, { status: 'purged' }));
    const left = await stored(member);
    expect(left).toMatchObject({ status: 'purged', email: null, phones: [], addresses: [], imageId: null });
    expect(JSON.stringify(left)).not.toMatch(new RegExp(`${member.name}|L1`));
    expect(await community.tenant.db.image.count({ where: { id: imageId } })).toBe(0);
    expect((await succeeded(community.api.get('/v1/files'))).items).not.toContain(`images/${imageId}`);
    await succeeded(admin.post('/users', newUser({ username: member.name, email: 'leaver@example.org' })));
  });
});

describe('a manager', () => {
  test("moves a member to a group, with their accounts' segment and the accounts that it adds", async () => {
    const member = await community.join();
    await succeeded(admin.post(`/${member.name}/group`, { group: 'savers' }));
    const { id: segmentId } = await succeeded(community.api.get('/v1/groups/savers'));
    expect(
      await community.tenant.db.account.findMany({ where: { memberId: member.id }, orderBy: { id: 'asc' } }),
    ).toMatchObject([
      { type: 'units', segmentId },
      { type: 'savings', segmentId },
    ]);
    expect(faults(await admin.post(`/${member.name}/group`, { group: 'administrators' }))).toEqual(['group']);
    expect((await put(`/v1/members/${member.id}/group`, { group: 'administrators' })).status).toBe(400);
  });

  test('gives a member a broker, who manages them but cannot move or remove them', async () => {
    const [member, broker] = [await community.join(), await community.join({ group: 'brokers' })];
    const block = () => broker.post(`/${member.name}/status`, { status: 'blocked' });
    expect((await block()).status).toBe(404);
    expect(faults(await admin.post(`/${member.name}/brokers/${other.name}`))).toEqual(['broker']);
    await succeeded(admin.post(`/${member.name}/brokers/${broker.name}`));
    await succeeded(block());
    const refused = [
      broker.post(`/${member.name}/group`, { group: 'savers' }),
      broker.post(`/${member.name}/status`, { status: 'removed' }),
    ];
    expect(await statusesOf([...refused, setStatus(broker, 'removed')])).toEqual([403, 403, 409]);
    await succeeded(admin.remove(`/${member.name}/brokers`));
    expect((await block()).status).toBe(404);
  });

  test('cannot make two brokers manage each other', async () => {
    const [a, b] = [await community.join({ group: 'brokers' }), await community.join({ group: 'brokers' })];
    const assign = (member, broker) => admin.post(`/${member.name}/brokers/${broker.name}`);
    expect(await statusesOf([assign(a, b), assign(b, a), assign(a, a)])).toEqual([204, 422, 422]);
  });

  test('closes a channel to a member, who chooses among the languages on offer', async () => {
    const member = await community.join();
    await succeeded(admin.put(`/${member.name}/channels`, { mobile: false }));
    expect(refusal(await community.as({ ...basic(member.name), channel: 'mobile' }).get('/auth'))).toBe(
      '403 inaccessibleChannel',
    );
    expect((await succeeded(member.get('/self/channels'))).filter(({ allowed }) => !allowed)).toMatchObject([
      { channel: { internalName: 'mobile' } },
    ]);
    expect(faults(await member.put('/self/language', { language: 'sw' }))).toEqual(['language']);
    await settings.use({ 'locale.otherLanguages': ['sw'] });
    await succeeded(member.put('/self/language', { language: 'sw' }));
    expect((await viewOf(member)).language).toBe('sw');
  });
});

describe('an API key', () => {
  test('does all of it under /v1/members', async () => {
    const { api } = community;
    const broker = await community.join({ group: 'brokers' });
    const { id, version } = await succeeded(
      api.post('/v1/members', newUser({ name: 'Wanjiru', passwords: [] })),
    );
    const path = `/v1/members/${id}`;
    await succeeded(api.patch(path, { email: 'w@example.org', version }));
    expect((await api.patch(path, { name: 'Late', version })).status).toBe(409);
    const changes = { group: 'savers', broker: broker.name, language: 'en', status: 'blocked' };
    for (const [name, value] of Object.entries(changes))
      await succeeded(put(`${path}/${name}`, { [name]: value }));
    await succeeded(put(`${path}/channels`, { main: false }));
    const phone = await succeeded(api.post(`${path}/phones`, { number: '099444555' }));
    await succeeded(api.patch(`/v1/member-phones/${phone.id}`, { verified: true, enabledForSms: true }));
    const address = await succeeded(api.post(`${path}/addresses`, { city: 'Salto' }));
    await succeeded(put(`/v1/member-addresses/${address.id}`, { city: 'Rivera' }));
    const image = await succeeded(
      api.post(`${path}/images`, { content: (await picture().png().toBuffer()).toString('base64') }),
    );
    expect((await api.get(image.url)).headers.get('content-type')).toBe('image/png');

    expect(await succeeded(api.get('/v1/members?keywords=wanj'))).toMatchObject({
      totalCount: 1,
      items: [
        {
          ...{ id, email: 'w@example.org', group: 'savers', status: 'blocked', language: 'en' },
          ...{ brokerId: broker.id, channels: { main: false }, imageId: image.id },
          phones: [{ number: '+59899444555', enabledForSms: true }],
          addresses: [{ city: 'Rivera' }],
        },
      ],
    });
    for (const url of [`/v1/member-phones/${phone.id}`, `/v1/member-addresses/${address.id}`, image.url])
      await succeeded(api.remove(url));
    expect(await succeeded(api.get(path))).toMatchObject({ phones: [], addresses: [], imageId: null });
  });

  test.each([{ role: 'administrator' }, { customValues: { address: 'a\0b' } }, { username: 'users' }])(
    'is refused %j',
    async (fields) => {
      expect((await community.api.post('/v1/members', newUser(fields))).status).toBe(400);
    },
  );
});
