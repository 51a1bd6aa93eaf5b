import { once } from 'node:events';
import { afterAll, afterEach, beforeAll, expect, jest, test } from '@jest/globals';
import { openEventStream } from '../../api/members/push/event-stream.js';
import { publicId } from '../../domain/ids.js';
import { purgeEnded } from '../../services/access/purge.js';
import { transfer } from '../support/books.js';
import { eventually } from '../support/eventually.js';
import { transactionBody } from '../support/http.js';
import { basic, startCommunity, succeeded } from '../support/members.js';
import { announce, listen } from '../support/push.js';
import { screeningOf } from '../support/screening.js';

let community;
const opened = [];

const ALL_KINDS =
  'loggedOut,permissionsChanged,accountStatus,paymentAuthorization,identityProviderCallback,newMessage,ticket';

async function subscribe({ headers }, query = {}, moreHeaders = {}) {
  const stream = await listen(
    community.server.url,
    { ...headers, ...moreHeaders },
    { kinds: ALL_KINDS, ...query },
  );
  opened.push(stream);
  return stream;
}

const namesIn = ({ events }) => events.map(({ data }) => data.name);
const kindsIn = (events) => events.map(({ kind }) => kind);
const change = ({ id }, data) => community.tenant.db.member.update({ where: { id }, data });

beforeAll(async () => (community = await startCommunity()));
afterEach(() => {
  jest.useRealTimers();
  for (const stream of opened.splice(0)) stream.close?.();
});
afterAll(() => community?.close());

test('a bad subscription is refused', async () => {
  const member = await community.join();
  for (const [status, who, query, headers] of [
    [401, community.guest, {}],
    [404, community.guest, { identityProviderRequestId: 'unknown' }],
    [422, member, { clientId: '' }],
    [422, member, { kinds: '' }],
    [422, member, {}, { 'last-event-id': 'soon' }],
  ])
    expect([query, (await subscribe(who, query, headers)).status]).toEqual([query, status]);
});

test('an event reaches each client of its member that asked for its kind, and nobody else', async () => {
  const [member, other] = [await community.join(), await community.join()];
  const [first, second] = [await subscribe(member), await subscribe(member)];
  const [deaf, stranger] = [await subscribe(member, { kinds: 'loggedOut' }), await subscribe(other)];
  expect(first.headers.get('content-type')).toMatch(/^text\/event-stream/);
  await announce(community, member, 'one\n\nevent: forged');
  await announce(community, other, 'two');
  await Promise.all([first, second, stranger].map((stream) => stream.received()));
  expect([first, second, deaf, stranger].map(namesIn)).toEqual([
    ['one\n\nevent: forged'],
    ['one\n\nevent: forged'],
    [],
    ['two'],
  ]);
});

test('a client that keeps reconnecting, while events are committed at once, gets each once and in order', async () => {
  const member = await community.join();
  const names = Array.from({ length: 60 }, (_, index) => `event ${index}`);
  const got = [];
  let stream = await subscribe(member, { clientId: 'restless' });
  const announcing = Promise.all(names.map((name) => announce(community, member, name)));
  while (got.length < names.length) {
    await eventually(() => expect(stream.events).not.toEqual([]));
    // The rest were written, and are lost with the connection.
    got.push(...stream.events.slice(0, 13));
    stream.close();
    stream = await subscribe(member, { clientId: 'restless' }, { 'last-event-id': got.at(-1).id });
  }
  await announcing;
  expect(namesIn({ events: got }).sort()).toEqual(names.sort());
  const ids = got.map(({ id }) => Number(id));
  expect(ids).toEqual(ids.toSorted((a, b) => a - b));
});

test('a second connection takes over where the first was, and an id that was never given hides nothing', async () => {
  const member = await community.join();
  const first = await subscribe(member, { clientId: 'tab' });
  await announce(community, member, 'one');
  await first.received();
  const second = await subscribe(member, { clientId: 'tab' });
  await announce(community, member, 'two');
  await Promise.all([first.ended, second.received()]);
  const third = await subscribe(member, { clientId: 'tab' }, { lastEventId: '999999999' });
  await announce(community, member, 'three');
  await third.received();
  expect([first, second, third].map(namesIn)).toEqual([['one'], ['two'], ['three']]);
});

test('a stream ends with its session, and when its member is no longer active', async () => {
  const [leaving, blocked] = [await community.join(), await community.join()];
  const staying = await subscribe(await community.signIn(leaving.name));
  const streams = [
    await subscribe(leaving),
    await subscribe(blocked),
    await subscribe({ headers: basic(blocked.name) }),
  ];
  await succeeded(leaving.remove('/auth/session'));
  await change(blocked, { status: 'blocked' });
  for (const stream of streams) expect(kindsIn(await stream.ended)).toEqual(['loggedOut']);
  await announce(community, leaving, 'still here');
  expect((await staying.received()).data.name).toBe('still here');
});

test("permissionsChanged follows a change to the member's group, made while they listen or are away", async () => {
  const group = await community.define('groups', { name: 'changing', accountTypes: ['units'] });
  const member = await community.join();
  const stream = await subscribe(member, { clientId: 'tab' });
  await change(member, { groupId: group.id });
  const { id, kind } = await stream.received();
  stream.close();
  await community.redefine('groups/changing', { permissions: ['users:search'] });
  const next = await (await subscribe(member, { clientId: 'tab' }, { 'last-event-id': id })).received();
  expect([kind, next.kind]).toEqual(['permissionsChanged', 'permissionsChanged']);
});

test("accountStatus follows each posting to a member's own account", async () => {
  const [payer, payee, other] = [
    await community.join({ funds: 1000 }),
    await community.join(),
    await community.join(),
  ];
  const streams = await Promise.all([payer, payee, other].map((member) => subscribe(member)));
  for (const count of [1, 2]) {
    await community.post(transfer(payer.alias, payee.alias, 250));
    await Promise.all(streams.slice(0, 2).map((stream) => stream.received(count)));
  }
  expect(streams.map(({ events }) => kindsIn(events))).toEqual([
    ['accountStatus', 'accountStatus'],
    ['accountStatus', 'accountStatus'],
    [],
  ]);
  const account = await community.tenant.db.account.findFirstOrThrow({ where: { memberId: payee.id } });
  expect(streams[1].events[0].data).toMatchObject({ id: publicId(account.id), status: { balance: '2.50' } });
});

test('paymentAuthorization tells the payer that a review is settled', async () => {
  const [payer, payee] = [await community.join({ funds: 1000 }), await community.join()];
  const [ofPayer, ofPayee] = await Promise.all(
    [payer, payee].map((member) => subscribe(member, { kinds: 'paymentAuthorization' })),
  );
  const screening = screeningOf(community);
  await screening.rule('REVIEW', 'amount > 0');
  await community.api.post(
    `${await community.api.ledgerPath()}/transactions/json`,
    transactionBody(payer.alias, payee.alias, '3'),
  );
  await screening.reset();
  const { id } = await community.tenant.db.review.findFirstOrThrow();
  await succeeded((await screening.keyFor('reviewer')).decide('approve', id));
  expect(await ofPayer.received()).toMatchObject({
    kind: 'paymentAuthorization',
    data: { amount: '3.00', authorizationStatus: 'authorized' },
  });
  expect(ofPayee.events).toEqual([]);
});

test('a member may have ten streams, and an address two hundred', async () => {
  const members = await Promise.all(Array.from({ length: 20 }, () => community.join()));
  const from = { 'x-forwarded-for': '203.0.113.9' };
  const fill = (member) => Promise.all(Array.from({ length: 10 }, () => subscribe(member, {}, from)));
  const [one] = await fill(members[0]);
  expect((await subscribe(members[0])).body.message).toBe('A user may have 10 streams open.');
  for (const member of members.slice(1)) await fill(member);
  expect((await subscribe(await community.join(), {}, from)).body.message).toBe(
    'An address may have 200 streams open.',
  );
  one.close();
  await eventually(async () => expect((await subscribe(members[0], {}, from)).status).toBe(200));
});

test('an idle stream is kept alive, and one that is not read fills up and is cut off', async () => {
  jest.useFakeTimers({ doNotFake: ['nextTick'] });
  const { body, send, isFull } = openEventStream();
  jest.advanceTimersByTime(20_000);
  expect(body.read().toString()).toBe('retry: 2000\n\n: keep-alive\n\n');

  send({ kind: 'large', data: 'x'.repeat(20_000) });
  jest.advanceTimersByTime(20_000);
  expect([isFull(), body.destroyed]).toEqual([true, false]);
  jest.advanceTimersByTime(20_000);
  expect(body.destroyed).toBe(true);
  await once(body, 'close');
  expect(jest.getTimerCount()).toBe(0);
});

test('old events, and subscriptions that nobody has resumed, are purged', async () => {
  const [away, back] = [await community.join(), await community.join()];
  for (const member of [away, back]) {
    (await subscribe(member)).close();
    await announce(community, member, 'old');
  }
  await community.sql(`UPDATE push_events SET created_at = now() - interval '6 minutes'`);
  await eventually(async () => {
    await community.sql(
      `UPDATE push_subscriptions SET expires_at = now() - interval '1 second' WHERE owner = '${away.id}'`,
    );
    await purgeEnded(community.tenant);
    const left = await community.tenant.db.pushSubscription.findMany({
      where: { owner: { in: [away.id, back.id] } },
      include: { events: true },
    });
    expect(left).toMatchObject([{ owner: back.id, events: [] }]);
  });
});

test('open streams do not hold up a stop', async () => {
  const stream = await subscribe(await community.join());
  const { stderr } = await community.server.stop();
  expect(await stream.ended).toEqual([]);
  expect(stderr.match(/[^"]*did not stop cleanly/g)).toBeNull();
});
