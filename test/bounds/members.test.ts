import { afterAll, afterEach, expect } from '@jest/globals';
import sharp from 'sharp';
import { startCommunity, startMailServer, succeeded } from '../support/members.js';
import { newUser, passingSettings, picture } from '../support/profiles.js';
import { around, edge, letters, MIB, repeated, search, throttled, times } from './support/cases.js';
import { age, fill, UNIQUE } from './support/database.js';
import { CAPPED, section } from './support/section.js';

const INVALID = '422 validation';

let community, mail, settings, member, admin, guest, png;

const row = section('Members', async () => {
  [community, mail, png] = await Promise.all([
    startCommunity({}, CAPPED),
    startMailServer(),
    picture().png().toBuffer(),
  ]);
  await community.customize({ ...mail.settings, 'guests.registrationGroups': ['consumers'] });
  await community.define('profile-fields', { name: 'story', type: 'text' });
  [guest, settings] = [community.guest, passingSettings(community)];
  [member, admin] = [await community.join(), await community.signIn('admin')];
  return community;
});
afterEach(async () => {
  await settings.restore();
  await community.sql('DELETE FROM throttles');
});
afterAll(() => mail.close());

const register = (fields?, who = guest) => who.post('/users', newUser(fields));
const upload = (body, headers?) => member.post('/images/temp', body, headers);

row('A name, a line of an address, an e-mail address', {
  name: edge(200, INVALID, (length) => register({ name: letters(length) })),
  line: edge(200, INVALID, (length) => register({ addresses: [{ addressLine1: letters(length) }] })),
  'e-mail address': edge(254, INVALID, (length) =>
    register({ email: `${letters(64)}@${letters(60)}.${letters(60)}.${letters(length - 191)}.org` }),
  ),
});

row("A member's phones, addresses and images", {
  // The member has one phone already.
  phones: repeated(10, '422 maxItems', (n) =>
    n === 1 ? member.get('/self/phones') : member.post('/self/phones', { number: `0995550${10 + n}` }),
  ),
  addresses: repeated(10, '422 maxItems', () => member.post('/self/addresses', { city: 'Salto' })),
  images: repeated(10, '422 maxItems', () => member.post('/self/images', png)),
});

row("An image's bytes", {
  'at the highest setting': edge(10 * MIB, '422 fileUploadSize', async (bytes) => {
    await settings.use({ 'image.maxBytes': 10 * MIB });
    return upload(Buffer.concat([png], bytes));
  }),
});

row("An image's pixels, and the time to redraw it", {
  pixels: edge(50_000_000, INVALID, async (pixels) => {
    // One column more.
    const [width, height] = pixels === 50_000_000 ? [10_000, 5000] : [10_001, 5000];
    return upload(
      await sharp({ create: { width, height, channels: 3, background: 'teal' } })
        .png()
        .toBuffer(),
    );
  }),
});

row('Parts of a multipart form', {
  count: edge(20, '422 dataConversion', async (count) => {
    const form = new FormData();
    for (let n = 1; n < count; n++) form.append(`field${n}`, 'x');
    form.append('image', new Blob([png]), 'a.png');
    const written = new Response(form);
    return upload(Buffer.from(await written.arrayBuffer()), {
      'content-type': written.headers.get('content-type'),
    });
  }),
});

const hourly = (most, usual, send) => throttled(most, () => community, send, { usual });

row("An address's registrations, login name checks, captchas and temporary images", {
  registrations: hourly(60, 201, () => register()),
  'login name checks': hourly(60, 204, () => guest.get('/users/validate/consumers/username?value=free')),
  captchas: hourly(60, 201, () => guest.post('/captcha')),
  'temporary images': hourly(60, 201, () => guest.post('/images/temp', png)),
});

row('Validation mails that guests and members cause to one e-mail address', {
  count: hourly(10, '20[14]', async (n) => {
    const email = 'wanted@example.org';
    await settings.use({ 'email.validateOn': ['publicRegistration', 'ownChange'] });
    return n % 2 ? register({ email }) : (await community.join()).put('/users/self', { email });
  }),
});

row('The life of a captcha, and of a temporary image', {
  captcha: edge(
    14,
    INVALID,
    async (minutes) => {
      await settings.use({ 'captcha.onRegistration': true });
      const challenge = await succeeded(guest.post('/captcha'));
      const { sealedAnswer } = await community.tenant.db.captcha.findUnique({ where: { id: challenge } });
      await age(community, 'captchas', ['expires_at'], `${minutes} minutes`);
      return register({
        captcha: { challenge, response: community.tenant.vault.open(sealedAnswer).toString() },
      });
    },
    { stated: 15, names: '15 minutes' },
  ),
  'temporary image': edge(
    24 * 60 - 1,
    INVALID,
    async (minutes) => {
      const images = [await succeeded(guest.post('/images/temp', png))];
      await age(community, 'images', ['created_at'], `${minutes} minutes`);
      return register({ images });
    },
    { stated: 'a day', names: 'a day' },
  ),
});

const find = (query) => admin.get(`/users?${new URLSearchParams(query)}`);
const countFound = async (keywords) => (await succeeded(find({ keywords }))).length;

row('`keywords`', {
  characters: edge(200, INVALID, (length) => find({ keywords: letters(length) })),
  words: edge(10, INVALID, (count) => find({ keywords: times(count, (n) => `word${n}`).join(' ') })),
  'characters of a word': around(40, async (most) => {
    await succeeded(register({ name: 'w'.repeat(most + 1) }));
    const differingAt = (place) => countFound(`${'w'.repeat(place - 1)}z`);
    expect([await differingAt(most), await differingAt(most + 1)]).toEqual([0, 1]);
  }),
});

row('Words of one profile field that a search finds', {
  count: around(100, async (most) => {
    await succeeded(register({ customValues: { story: times(most + 1, (n) => `the${n + 1}th`).join(' ') } }));
    expect([await countFound(`the${most}th`), await countFound(`the${most + 1}th`)]).toEqual([1, 0]);
  }),
});

row('`profileFields` of a search', {
  fields: edge(10, INVALID, (count) => find({ profileFields: times(count, (n) => `story:word${n}`) })),
  values: edge(10, INVALID, (count) =>
    find({ profileFields: `story:${times(count, (n) => `word${n}`).join('|')}` }),
  ),
});

row('Matches that a search counts unasked', {
  // It is judged from a sample, so the two sides are a tenth away.
  count: around(2000, async (about) => {
    await succeeded(register({ name: 'Namesake' }));
    const countedAmong = async (count, query?) => {
      await fill(community, 'members', `name = 'Namesake'`, count, { username: UNIQUE });
      return (await find({ keywords: 'namesake', ...query })).headers.get('x-total-count');
    };
    const [under, over] = [about - about / 10, about + about / 10];
    expect([
      await countedAmong(under),
      await countedAmong(over),
      await countedAmong(over, { skipTotalCount: false }),
    ]).toEqual([String(under), null, String(over)]);
  }),
});

row('A search of members', {
  seconds: search(
    8,
    () => community,
    'member_tallies',
    () => find({ keywords: 'namesake' }),
  ),
});
