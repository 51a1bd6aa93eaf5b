import { randomUUID } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { afterAll, afterEach, expect } from '@jest/globals';
import { DEMO_SMS_SETTINGS } from '../../cli/demo/sms.js';
import { PUBLIC_EVENTS } from '../../domain/events/event.js';
import { run } from '../support/command.js';
import { writeConfig } from '../support/cyclos.js';
import { eventually } from '../support/eventually.js';
import { signedByVonage, startGateway } from '../support/gateway.js';
import { succeeded } from '../support/members.js';
import { PIN, startNetwork } from '../support/network.js';
import { around, collection, edge, letters, MIB, padded, times } from './support/cases.js';
import { copy, countOf, fill, UNIQUE } from './support/database.js';
import { CAPPED, section } from './support/section.js';

const INVALID = '400 0047';
const SMS_PLUGINS = fileURLToPath(new URL('support/slow-plugin.js', import.meta.url));

let network, api, gateway;

const row = section('SMS', async () => {
  [network, gateway] = await Promise.all([
    startNetwork({ SMS_PLUGINS, OUTBOUND_ALLOWED_HOSTS: '127.0.0.1' }, CAPPED),
    startGateway(),
  ]);
  api = network.api;
  return network;
});
afterEach(() => network.configure());
afterAll(() => gateway.close());

const simulate = (fields) =>
  api.post('/v1/sms/simulator', { from: '098000001', to: '9999', text: 'hello', ...fields });
const putSettings = (changes, bytes = 0) =>
  api.call('PUT', '/v1/sms/settings', padded({ ...DEMO_SMS_SETTINGS, ...changes }, bytes));

async function fromVonage(fields) {
  await network.configure({ drivers: { vonage: gateway.drivers.vonage } });
  const text = {
    messageId: randomUUID(),
    msisdn: '59898000002',
    to: '59899000999',
    text: 'hello',
    ...fields,
  };
  return api.post('/sms/vonage', signedByVonage(text));
}

row('An inbound text', {
  'from the simulator': edge(1600, INVALID, (length) => simulate({ text: letters(length) })),
  'from a gateway': edge(1600, INVALID, (length) => fromVonage({ text: letters(length) })),
});

row('A phone, and a message id', {
  "the simulator's phone": edge(32, INVALID, (length) => simulate({ from: '5'.repeat(length) })),
  "a gateway's phone": edge(32, INVALID, (length) => fromVonage({ msisdn: '5'.repeat(length) })),
  "the simulator's id": edge(128, INVALID, (length) => simulate({ id: letters(length) })),
  "a gateway's id": edge(128, INVALID, (length) => fromVonage({ messageId: letters(length) })),
});

row("`acinfo`'s page", {
  number: around(99, async (most) => {
    const member = await network.addMember();
    const replyFor = async (page) => (await network.ask(member, `acinfo ${PIN} ${page}`)).reply;
    expect(await replyFor(most)).toContain('0.00');
    expect(await replyFor(most + 1)).toContain(`1 to ${most}`);
  }),
});

/** Sends each part, the last of them `seconds` after the others. It gives the last answer. */
async function sendParts(msisdn, total, seconds = 0) {
  const now = Math.floor(Date.now() / 1000);
  let answer;
  for (let part = 1; part <= total; part++) {
    const place = { 'concat-ref': '1', 'concat-total': String(total), 'concat-part': String(part) };
    answer = await fromVonage({
      msisdn,
      ...place,
      'message-timestamp': String(part === total ? now : now - seconds),
    });
  }
  return answer;
}
const textsFrom = (msisdn) => countOf(network, 'inbound_texts', `sender = '+${msisdn}'`);

row('Parts of an inbound text', {
  count: edge(20, INVALID, async (total) => {
    const answer = await sendParts('59898000003', total);
    expect(await textsFrom('59898000003')).toBe(1);
    return answer;
  }),
  minutes: around(5, async (most) => {
    await succeeded(sendParts('59898000004', 2, most * 60));
    await succeeded(sendParts('59898000005', 2, most * 60 + 1));
    expect([await textsFrom('59898000004'), await textsFrom('59898000005')]).toEqual([1, 0]);
  }),
});

row('The SMS settings, and each file of `SMS_CONFIG`', {
  settings: edge(MIB, '413 TLY-0001', (bytes) => putSettings({}, bytes)),
  file: around(MIB, async (most) => {
    const SMS_CONFIG = writeConfig({
      instances: { main: { help: 'help' } },
      drivers: { simulator: [{ fromTargetNumber: '9999', toCyclos: 'main' }] },
    });
    const xml = readFileSync(SMS_CONFIG, 'utf8');
    writeFileSync(SMS_CONFIG, xml.padEnd(most));
    expect(await run(['sms', 'check'], { SMS_CONFIG })).toMatchObject({ code: 0 });
    writeFileSync(SMS_CONFIG, xml.padEnd(most + 1));
    expect(await run(['start', '--port', '0'], { ...network.settings, SMS_CONFIG })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`limit of ${most} bytes`),
    });
  }),
});

const word = (n) => `W${String.fromCharCode(65 + n)}`;

row('Currencies, aliases of one, and routes in a list', {
  currencies: edge(20, INVALID, async (count) => {
    const codes = times(count - 1, word);
    for (const code of codes)
      await api.post(`${await api.ledgerPath()}/assets`, { name: code, type: 'others', code });
    return putSettings({
      currencies: [{ symbol: 'UNITS', default: true }, ...codes.map((symbol) => ({ symbol }))],
    });
  }),
  aliases: edge(20, INVALID, (count) =>
    putSettings({ currencies: [{ symbol: 'UNITS', aliases: times(count, word) }] }),
  ),
  'inbound routes': edge(100, INVALID, (count) =>
    putSettings({
      drivers: {
        simulator: {
          type: 'simulator',
          cyclosRouting: times(count, (n) => ({ fromTargetNumber: String(9000 + n) })),
        },
      },
    }),
  ),
  'outbound routes': edge(100, INVALID, (count) =>
    putSettings({
      driverRouting: times(count, (n) => ({
        fromProvider: `provider${n}`,
        toDriver: 'simulator',
        usedFromNumber: '9999',
        default: n === 0,
      })),
    }),
  ),
});

const addInfoText = () => api.post('/v1/sms/info-texts', { keywords: ['market'], title: 'On Saturday.' });

row('Info texts', {
  count: collection(1000, INVALID, {
    fill: (count) => addInfoText().then(() => fill(network, 'info_texts', 'true', count)),
    add: addInfoText,
  }),
});

row('A page of the SMS log', {
  count: edge(500, '400 0080', (limit) => api.get(`/v1/sms/log?limit=${limit}`)),
});

const inPluginTime = (textFor) =>
  around(10, async (most) => {
    await network.configure({ commands: { nap: {} }, globalSettings: { responseInvalidMessages: true } });
    const replyAfter = async (seconds) =>
      (await network.ask(await network.addMember(), textFor(seconds))).reply;
    expect(await Promise.all([replyAfter(most - 2), replyAfter(most + 1)])).toEqual([
      'Awake.',
      expect.not.stringContaining('Awake'),
    ]);
  });

row("A call to a plug-in's command or error handler", {
  command: inPluginTime((seconds) => `nap ${PIN} ${seconds}`),
  'error handler': inPluginTime((seconds) => `nonsense ${seconds}`),
});

row("A gateway's reply", {
  bytes: around(MIB, async (most) => {
    await network.configure({ drivers: { http: gateway.drivers.http } });
    const triesWith = async (bytes) => {
      const { name, e164 } = await network.addMember({ fields: { acceptFreeMailing: true } });
      const replies = [[200, 'OK 1'.padEnd(bytes)]];
      gateway.answer = ({ form }) => (form.text === name ? replies.pop() : undefined);
      await succeeded(api.post('/v1/sms/mailings', { text: name, members: [name] }));
      await eventually(async () =>
        expect(await network.log({ phone: e164 })).toMatchObject([{ status: 'sent' }]),
      );
      return gateway.calls.filter(({ form }) => form.text === name).length;
    };
    expect([await triesWith(most), await triesWith(most + 1)]).toEqual([1, 2]);
  }),
});

row('Texts that the simulator shows for a phone', {
  count: around(500, async (most) => {
    const member = await network.addMember();
    const { reply: oldest } = await network.ask(member, `acinfo ${PIN}`);
    const sealed = `'\\x${Buffer.from(network.tenant.vault.seal('A later one')).toString('hex')}'`;
    const shownAfterAdding = async (count) => {
      await copy(network, 'simulator_texts', `recipient = '${member.e164}'`, count, { sealed_body: sealed });
      const texts = await api.inbox(member.phone);
      return [texts.length, texts[0]];
    };
    expect([await shownAfterAdding(most - 1), await shownAfterAdding(1)]).toEqual([
      [most, oldest],
      [most, 'A later one'],
    ]);
  }),
});

row('Events relayed at a time', {
  count: around(500, async (most) => {
    await network.sql(`
      CREATE TABLE pages (place serial, size int);
      CREATE FUNCTION note_page() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        INSERT INTO pages (size) SELECT count(*) FROM taken WHERE payload ? 'counted' HAVING count(*) > 0;
        RETURN NULL;
      END $$;
      CREATE TRIGGER note_page AFTER DELETE ON outbox_events REFERENCING OLD TABLE AS taken EXECUTE FUNCTION note_page()`);
    const drained = () => eventually(async () => expect(await countOf(network, 'outbox_events')).toBe(0));
    for (const count of [most, most + 1]) {
      await drained();
      await network.sql(
        `INSERT INTO outbox_events (type, payload) SELECT $1, '{"counted": true}' FROM generate_series(1, $2)`,
        [PUBLIC_EVENTS[0], count],
      );
    }
    await drained();
    expect((await network.sql('SELECT size FROM pages ORDER BY place')).map(({ size }) => size)).toEqual([
      most,
      most,
      1,
    ]);
  }),
});

row('Members in a mailing', {
  count: edge(10_000, INVALID, async (count) => {
    await api.post('/v1/groups', { name: 'crowd' });
    const { id: groupId } = await succeeded(api.get('/v1/groups/crowd'));
    const { id } = await network.addMember({ fields: { acceptFreeMailing: true } });
    await network.sql('UPDATE members SET group_id = $1 WHERE id = $2', [groupId, id]);
    await fill(network, 'members', `group_id = '${groupId}'`, count, {
      username: UNIQUE,
      phone: `'+59892' || lpad(n::text, 6, '0')`,
    });
    const answer = await api.post('/v1/sms/mailings', { text: 'The market opens at 9.', groups: ['crowd'] });
    if (answer.status === 202) expect(answer.body.queued).toBe(count);
    return answer;
  }),
});
