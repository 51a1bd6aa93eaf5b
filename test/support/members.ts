import { once } from 'node:events';
import { expect } from '@jest/globals';
import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { hashCredential } from '../../adapters/secrets/credentials.js';
import { eventually } from './eventually.js';
import { clientOf } from './http.js';
import { startNetwork } from './network.js';

export const PASSWORD = '1234';

export const basic = (name, password = PASSWORD) => ({
  authorization: `Basic ${Buffer.from(`${name}:${password}`).toString('base64')}`,
});

/** A client of the member API that sends `usual` with every call. Its paths start after `/api`. */
export function visitorOf(rootUrl, usual = {}) {
  const { call: send } = clientOf(`${rootUrl}/api`);
  const call = (method, path, body?, headers?) => send(method, path, body, { ...usual, ...headers });
  return {
    headers: usual,
    call,
    get: (path, headers?) => call('GET', path, undefined, headers),
    post: (path, body?, headers?) => call('POST', path, body, headers),
    put: (path, body?, headers?) => call('PUT', path, body, headers),
    remove: (path, headers?) => call('DELETE', path, undefined, headers),
  };
}

/** Gives the body, and shows it if the call failed. */
export async function succeeded(calling) {
  const { status, body } = await calling;
  expect(status < 300 || { status, body }).toBe(true);
  return body;
}

/** The demo network, with ways to design it and to call it as its members do. */
export async function startCommunity(settings = {}, nodeFlags?) {
  const network = await startNetwork(
    {
      OUTBOUND_ALLOWED_HOSTS: '127.0.0.1',
      TRUSTED_PROXIES: 'loopback',
      ...settings,
    },
    nodeFlags,
  );
  const password = await hashCredential(PASSWORD);
  const as = (headers?, rootPath = '') => visitorOf(network.server.url + rootPath, headers);

  const community = Object.assign(network, {
    as,
    guest: as(),

    async signIn(name, headers = {}) {
      const { sessionToken } = await succeeded(as({ ...basic(name), ...headers }).post('/auth/session'));
      return as({ 'session-token': sessionToken });
    },

    /** `path` is under `/v1`, such as `groups`. */
    define: (path, body) => succeeded(network.api.post(`/v1/${path}`, body)),

    redefine: (path, changes) => succeeded(network.api.patch(`/v1/${path}`, changes)),

    /** Null takes a setting back to its inherited value. */
    customize: (changes, name = 'default') =>
      community.redefine(`configurations/${name}`, { settings: changes }),

    /** A new member who is signed in: a client, with their `name`, `alias`, `phone`, UUID `id` and `publicId`. */
    async join({ group = 'consumers', funds = 0, ...fields } = {}) {
      const { id: groupId, accountTypes } = await succeeded(network.api.get(`/v1/groups/${group}`));
      const member = await network.addMember({
        funds,
        fields: { groupId, accounts: accountTypes.map((type) => ({ type })), ...fields },
      });
      await network.tenant.db.credential.create({
        data: { memberId: member.id, kind: 'password', hash: password },
      });
      const client = await community.signIn(fields.username ?? member.name);
      return { ...member, ...client, publicId: (await client.get('/auth')).body.user.id };
    },
  });
  await community.customize({ 'access.failedLoginsPerHour': 100_000, 'access.blockedUsersPerDay': 100_000 });
  return community;
}

/** A real SMTP server on loopback. `settings` point a configuration at it. */
export async function startMailServer(options = {}) {
  const mails = [];
  const server = new SMTPServer({
    authOptional: true,
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 100,
    onData(stream, { envelope }, done) {
      simpleParser(stream).then(({ subject, text, from }) => {
        mails.push({ to: envelope.rcptTo[0].address, from: from.value[0], subject, text: text.trim() });
        done();
      }, done);
    },
    ...options,
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    mails,
    settings: {
      'mail.host': '127.0.0.1',
      'mail.port': server.server.address().port,
      'mail.security': 'none',
      'mail.fromAddress': 'network@example.org',
    },
    /** Waits until the address has had exactly `count` mails, and gives the last. */
    received: (address, count = 1) =>
      eventually(() => {
        const own = mails.filter(({ to }) => to === address);
        expect(own).toHaveLength(count);
        return own.at(-1);
      }),
    close: () => new Promise((resolve) => server.close(resolve)),
  };
}
