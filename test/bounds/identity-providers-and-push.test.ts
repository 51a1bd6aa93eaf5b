import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, afterEach, expect } from '@jest/globals';
import pMap from 'p-map';
import { eventually } from '../support/eventually.js';
import { openBrowser, startProvider } from '../support/identity.js';
import { basic, startCommunity, succeeded } from '../support/members.js';
import { picture } from '../support/profiles.js';
import { announce, listen } from '../support/push.js';
import { startStandIn } from '../support/stand-in.js';
import { around, expectRefused, MIB, padded, throttled, times } from './support/cases.js';
import { age, copy, countOf } from './support/database.js';
import { CAPPED, section } from './support/section.js';

const PROVIDERS = 'channels.webServices.identityProviders';

let community, provider, standIn, url;
const streams = [];

const row = section('Identity providers and push', async () => {
  [community, standIn] = await Promise.all([startCommunity({}, CAPPED), startStandIn()]);
  url = community.server.url;
  provider = await startProvider([`${url}/identity/callback`]);
  await community.define('identity-providers', { name: 'club', ...provider.definition });
  await community.customize({
    [PROVIDERS]: ['club'],
    'channels.webServices.identityRegistration': 'form',
    'guests.registrationGroups': ['consumers'],
  });
  return community;
});
afterEach(() => streams.splice(0).forEach((stream) => stream.close?.()));
afterAll(() => [provider, standIn].forEach((server) => server.close()));

row('Identity requests from an address', {
  count: throttled(
    100,
    () => community,
    () => community.as({ 'x-forwarded-for': '203.0.113.7' }).post('/identity-providers/club/login'),
    { usual: 200, minutes: 10 },
  ),
});

const passMinutes = (minutes) => age(community, 'identity_requests', ['expires_at'], `${minutes} minutes`);

row('The time at the provider, and then for the login or the form', {
  'at the provider': around(10, async (most) => {
    const returnAfter = async (minutes) => {
      const browser = openBrowser(url);
      const begun = await succeeded(browser.post('/identity-providers/club/login'));
      const callback = await browser.consent(begun.url, provider.add());
      await passMinutes(minutes);
      return (await browser.open(callback)).status;
    };
    expect([await returnAfter(most - 1), await returnAfter(most)]).toEqual([200, 400]);
  }),
  'for the login': around(30, async (most) => {
    const logInAfter = async (minutes) => {
      const [browser, { name }] = [openBrowser(url), await community.join()];
      const { requestId } = await browser.visit('club/login', provider.add());
      await passMinutes(minutes);
      return (await browser.post(`/auth/session?identityProviderRequestId=${requestId}`, {}, basic(name)))
        .status;
    };
    expect([await logInAfter(most - 1), await logInAfter(most)]).toEqual([200, 422]);
  }),
});

/** Begins a login at a new provider, whose discovery document comes late or long. */
async function outcomeOfDiscovery({ seconds = 0, bytes = 0 }) {
  const name = `p${randomUUID().slice(-8)}`;
  const document = { ...(await (await fetch(provider.definition.discoveryUrl)).json()), issuer: standIn.url };
  standIn.answer = () =>
    sleep(seconds * 1000, [200, padded(document, bytes), { 'content-type': 'application/json' }]);
  const discoveryUrl = `${standIn.url}/.well-known/openid-configuration`;
  await community.define('identity-providers', { ...provider.definition, name, discoveryUrl });
  await community.customize({ [PROVIDERS]: ['club', name] });

  const browser = openBrowser(url);
  const begun = await succeeded(browser.post(`/identity-providers/${name}/login`));
  const { headers } = await browser.open(begun.url);
  return headers.has('location') ? 'sent on' : (await browser.result(begun.requestId)).status;
}

row('A call to a provider', {
  seconds: around(5, async (most) => {
    expect([
      await outcomeOfDiscovery({ seconds: most - 2 }),
      await outcomeOfDiscovery({ seconds: most + 1 }),
    ]).toEqual(['sent on', 'error']);
  }),
  bytes: around(MIB, async (most) => {
    expect([
      await outcomeOfDiscovery({ bytes: most }),
      await outcomeOfDiscovery({ bytes: most + 1 }),
    ]).toEqual(['sent on', 'error']);
  }),
  'bytes of a picture': around(MIB, async (most) => {
    const png = await picture().png().toBuffer();
    const formWith = async (bytes) => {
      standIn.answer = () => [200, Buffer.concat([png], bytes)];
      const { status, image } = await openBrowser(url).visit(
        'club/register?group=consumers',
        provider.add({ picture: standIn.url }),
      );
      return [status, image !== undefined];
    };
    expect([await formWith(most), await formWith(most + 1)]).toEqual([
      ['registrationData', true],
      ['registrationData', false],
    ]);
  }),
});

async function subscribe({ headers }, query = {}, moreHeaders = {}) {
  const stream = await listen(
    url,
    { ...headers, ...moreHeaders },
    { kinds: 'identityProviderCallback', ...query },
  );
  streams.push(stream);
  return stream;
}

/** The first event that a client gets when it comes back. `missed` says that it got what it had missed. */
async function firstOnReturn(member, clientId) {
  const stream = await subscribe(member, { clientId });
  await announce(community, member, 'new');
  return eventually(() => stream.events[0].data.name);
}

/** Leaves a subscription that has no stream. It is taken from the closing stream, which could otherwise still be sent an event. */
async function leave(member, clientId) {
  const id = community.tenant.vault.fingerprint('push', member.id, clientId);
  (await subscribe(member, { clientId })).close();
  await community.sql('UPDATE push_subscriptions SET stream_id = gen_random_uuid() WHERE id = $1', [id]);
}

row('Subscriptions of a member', {
  count: around(50, async (most) => {
    const oldestAmong = async (count) => {
      const member = await community.join();
      for (let n = 0; n < count; n++) await leave(member, `tab${n}`);
      expect(await countOf(community, 'push_subscriptions', `owner = '${member.id}'`)).toBe(most);
      await announce(community, member, 'missed');
      return firstOnReturn(member, 'tab0');
    };
    expect([await oldestAmong(most), await oldestAmong(most + 1)]).toEqual(['missed', 'new']);
  }),
});

const kept = (table, column) =>
  around(5, async (most) => {
    const firstAfter = async (seconds) => {
      const member = await community.join();
      await leave(member, 'tab');
      await announce(community, member, 'missed');
      await age(community, table, [column], `${seconds} seconds`);
      return firstOnReturn(member, 'tab');
    };
    expect([await firstAfter(most * 60 - 20), await firstAfter(most * 60)]).toEqual(['missed', 'new']);
  });

row('The age of an event, and of a subscription with no stream', {
  event: kept('push_events', 'created_at'),
  subscription: kept('push_subscriptions', 'expires_at'),
});

row('Open streams in a process', {
  count: around(5000, async (most) => {
    const member = await community.join();
    await copy(community, 'members', `id = '${member.id}'`, most / 10, {
      username: `'listener' || n`,
      phone: 'NULL',
    });
    await copy(community, 'sessions', `member_id = '${member.id}'`, most / 10, {
      hash: `encode(sha256(('token' || n)::bytea), 'hex')`,
      member_id: `(SELECT id FROM members WHERE username = 'listener' || n)`,
    });
    const open = (n) => {
      const headers = {
        'session-token': `token${1 + (n % (most / 10))}`,
        'x-forwarded-for': `203.0.113.${1 + (n % 50)}`,
      };
      return subscribe({ headers });
    };
    const statuses = await pMap(times(most - 1, Number), async (n) => (await open(n)).status, {
      concurrency: 8,
    });
    const last = await subscribe(member);
    expect(new Set([...statuses, last.status])).toEqual(new Set([200]));
    expectRefused(await subscribe(member), '503', most);

    await announce(community, member, 'still served');
    await last.received();
  }),
});
