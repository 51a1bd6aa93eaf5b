import { randomUUID } from 'node:crypto';
import { expect } from '@jest/globals';
import { Client, Connection } from '@temporalio/client';
import { hashCredential } from '../../adapters/secrets/credentials.js';
import { createVault } from '../../adapters/secrets/vault.js';
import { DEMO_SMS_SETTINGS } from '../../cli/demo/sms.js';
import { SYSTEM_ACTOR } from '../../domain/audit/actor.js';
import { createMember } from '../../services/members/members.js';
import { createCodec, PAYLOAD_PURPOSE } from '../../temporal-config/codec.js';
import { booksOf, OUTSIDE, transfer } from './books.js';
import { serve } from './command.js';
import { eventually } from './eventually.js';
import { historiesOf } from './histories.js';
import { clientOf } from './http.js';
import { openTenant } from './tenant.js';

export const PIN = '2580';

/** `tallystick start --demo`, as its own tenant on the shared servers, with ways to look behind it. */
export async function startNetwork(extraSettings = {}, nodeFlags?) {
  const opened = await openTenant();
  const { tenant, sql } = opened;
  const books = booksOf(opened);
  const settings = {
    DATABASE_URL: opened.url,
    POSTGRES_MAX_OPEN_CONNS: '12',
    TEMPORAL_ADDRESS: process.env.TEST_TEMPORAL_ADDRESS,
    TEMPORAL_TASK_QUEUE: tenant.id,
    DEFAULT_TENANT_ID: tenant.id,
    ENCRYPTION_KEY: opened.encryptionKey.toString('hex'),
    API_KEY: randomUUID(),
    // A busy test machine must not turn a 201 into a 202.
    PAYMENT_WAIT_MS: '60000',
    ...extraSettings,
  };
  const codec = createCodec(createVault(opened.platform.dataKeys, PAYLOAD_PURPOSE));
  const connection = await Connection.connect({ address: settings.TEMPORAL_ADDRESS });
  const temporal = new Client({ connection, dataConverter: { payloadCodecs: [codec] } });
  let memberCount = 0;

  const network = {
    ...opened,
    ...books,
    ...historiesOf(temporal, codec),
    settings,
    temporal,
    server: undefined,
    api: undefined,

    async start() {
      network.server = await serve(['start', '--demo'], settings, nodeFlags);
      network.api = clientOf(network.server.url, settings.API_KEY);
    },

    async close() {
      await network.server.stop();
      await connection.close();
      await opened.close();
    },

    async addMember({ funds = 0, pin = PIN, fields = {}, ...limits } = {}) {
      memberCount += 1;
      const [name, digits] = [`m${memberCount}`, String(memberCount).padStart(6, '0')];
      const alias = `@${name}`;
      const { id } = await createMember(
        { tenant, db: tenant.db, actor: SYSTEM_ACTOR },
        {
          username: name,
          phone: `+59891${digits}`,
          credentialHashes: { pin: await hashCredential(pin) },
          accounts: [{ type: 'units', alias, ...limits }],
          ...fields,
        },
      );
      if (funds > 0) await books.post(transfer(OUTSIDE, alias, funds));
      return { id, name, alias, phone: `091${digits}`, e164: `+59891${digits}` };
    },

    /** Sends a text and returns the next one that the phone receives. */
    async ask(member, text) {
      const before = await network.api.inbox(member.phone);
      const { body } = await network.api.send(member.phone, text);
      const reply = (await network.api.received(member.phone, before.length + 1)).at(-1);
      return { reply, workflowId: body.workflowId };
    },

    result: (workflowId) => eventually(() => temporal.workflow.getHandle(workflowId).result()),

    /** Waits until nothing that is queued is still unsent, so that a test can say what was not sent. */
    allSent: () =>
      eventually(async () =>
        expect(await sql(`SELECT id FROM outbound_texts WHERE status = 'queued'`)).toEqual([]),
      ),

    /** Replaces the demo's SMS settings with those plus `changes`. */
    async configure(changes = {}) {
      const commands = { ...DEMO_SMS_SETTINGS.commands, ...changes.commands };
      const settings = { ...DEMO_SMS_SETTINGS, ...changes, commands };
      expect(await network.api.call('PUT', '/v1/sms/settings', settings)).toMatchObject({ status: 200 });
    },

    log: async (query) => (await network.api.get(`/v1/sms/log?${new URLSearchParams(query)}`)).body.items,
  };
  await network.start();
  return network;
}
