import { expect } from '@jest/globals';
import { startCommunity, succeeded } from '../support/members.js';
import { picture } from '../support/profiles.js';
import { around, collection, edge, letters, repeated, search, throttled, times } from './support/cases.js';
import { fill, UNIQUE } from './support/database.js';
import { CAPPED, section } from './support/section.js';

const INVALID = '422 validation';

let community, member, other, admin;

const fieldsOf = (count) => times(count, (n) => ({ name: `field${n}`, label: 'A field' }));

const row = section('Advertisements, records, references and tokens', async () => {
  community = await startCommunity({}, CAPPED);
  for (let n = 0; n <= 10; n++) await community.define('ad-categories', { name: `category${n}` });
  await community.define('record-types', { name: 'notes', memberAccess: 'edit', fields: fieldsOf(1) });
  await community.define('token-types', { name: 'card' });
  [member, other, admin] = [await community.join(), await community.join(), await community.signIn('admin')];
  return community;
});

const publish = (fields = {}, who = member) =>
  who.post('/self/marketplace', {
    name: 'Thing',
    description: 'For sale',
    categories: ['category0'],
    ...fields,
  });
const find = (keywords) => member.get(`/marketplace?keywords=${keywords}`);
const addRecord = () => member.post('/self/records/notes', { customValues: { field0: 'A note' } });

row("An advertisement's name, description and categories", {
  name: edge(200, INVALID, (length) => publish({ name: letters(length) })),
  // As many words as there can be, since each has a place in the index.
  description: edge(10_000, INVALID, (length) =>
    publish({ description: 'a '.repeat(4999) + letters(length - 9998) }),
  ),
  categories: edge(10, INVALID, (count) => publish({ categories: times(count, (n) => `category${n}`) })),
});

let pictured;

row("An advertisement's images", {
  'added one by one': repeated(10, '422', async () => {
    pictured ??= await succeeded(publish());
    return member.post(`/marketplace/${pictured}/images`, await picture().png().toBuffer());
  }),
  'given with it': edge(10, '422', async (count) => {
    const png = await picture().png().toBuffer();
    return publish({
      images: await Promise.all(times(count, () => succeeded(member.post('/images/temp', png)))),
    });
  }),
});

row("A member's advertisements", {
  'by default': repeated(100, '422 maxItems', () => publish({}, other)),
});

row('`keywords`', {
  characters: edge(200, INVALID, (length) => find(letters(length))),
  'characters of a word': around(50, async (most) => {
    await succeeded(publish({ name: 'w'.repeat(most + 1) }));
    const differingAt = async (place) => (await succeeded(find(`${'w'.repeat(place - 1)}z`))).length;
    expect([await differingAt(most), await differingAt(most + 1)]).toEqual([0, 1]);
  }),
});

row('A search of advertisements or records', {
  advertisements: search(
    8,
    () => community,
    'ads',
    () => find('thing'),
  ),
  records: search(
    8,
    () => community,
    'records',
    () => member.get('/self/records/notes'),
  ),
});

row("Fields of a record type, and a member's records of one type", {
  fields: edge(100, '400', (count) =>
    community.api.post('/v1/record-types', { name: `with${count}`, fields: fieldsOf(count) }),
  ),
  records: collection(1000, '422 maxItems', {
    async fill(count) {
      await succeeded(addRecord());
      await fill(community, 'records', `owner_id = '${member.id}'`, count);
    },
    add: addRecord,
  }),
});

row("A reference's comments, and `periods` of statistics", {
  comments: edge(2000, INVALID, (length) =>
    member.post(`/self/reference/${other.name}`, { level: 'good', comments: letters(length) }),
  ),
  periods: edge(5, INVALID, (count) =>
    member.get(`/self/references/statistics?periods=${times(count, (n) => `202${n}-01-01`)}`),
  ),
});

row("A token's value", {
  characters: edge(64, INVALID, (length) => admin.post('/tokens/card/new', { value: '7'.repeat(length) })),
});

row("Tokens in a member's list", {
  count: around(1000, async (most) => {
    const oldest = await succeeded(admin.post('/tokens/card/new', { value: '12345678', user: member.name }));
    const listedAmong = async (count) => {
      await fill(community, 'tokens', `owner_id = '${member.id}'`, count, { fingerprint: UNIQUE });
      const { tokens } = await succeeded(member.get('/self/tokens/card'));
      return [tokens.length, tokens.some(({ id }) => id === oldest)];
    };
    expect([await listedAmong(most), await listedAmong(most + 1)]).toEqual([
      [most, true],
      [most, false],
    ]);
  }),
});

row("A caller's wrong token values", {
  count: throttled(
    10,
    () => community,
    (n) => other.post('/self/tokens/card', `9999${n}`, { 'content-type': 'text/plain' }),
    { usual: 404 },
  ),
});
