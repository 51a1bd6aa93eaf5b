import { v7 as uuidv7 } from 'uuid';
import { fieldError } from '../../domain/errors.js';
import type { OutboxEvent } from '../../domain/events/event.js';
import { maskPhone } from '../../domain/members/phone.js';
import { commandFor, shortestAlias, wordsOf } from '../../domain/sms/commands.js';
import { normalizePhone, type SmsDriverName } from '../../domain/sms/settings.js';
import { wakeRelay } from '../events/outbox.js';
import type { Tenant } from '../tenants/tenant.js';
import { readSmsSettings } from './settings.js';

export interface ArrivingText {
  driver: SmsDriverName;
  /** The gateway's id for the message, the same each time that it delivers it. */
  id: string;
  from: string;
  to: string;
  text: string;
}

/** Stores a text once, however often it arrives, and does no other work. The outbox starts its workflow. */
export async function receiveText(
  tenant: Tenant,
  { driver, id: gatewayId, from, to, text }: ArrivingText,
): Promise<{ textId: string; duplicate: boolean }> {
  const settings = await readSmsSettings(tenant.db);
  const sender = normalizePhone(from, settings);
  const fingerprint = tenant.vault.fingerprint(sender, to, text);
  const textId = uuidv7();
  const event: OutboxEvent = { type: 'sms.received', payload: { textId, summary: summarize(sender, text) } };

  const { rowCount } = await tenant.pool.query(
    `WITH stored AS (
       INSERT INTO inbound_texts (id, driver, gateway_id, sender, recipient, fingerprint, sealed_body)
       VALUES ($1, $2, $3, $4, $5, $6, $7) ON CONFLICT (driver, gateway_id) DO NOTHING RETURNING id
     )
     INSERT INTO outbox_events (type, payload) SELECT $8, $9 FROM stored`,
    [textId, driver, gatewayId, sender, to, fingerprint, tenant.vault.seal(text), event.type, event.payload],
  );
  if (rowCount === 1) {
    wakeRelay(tenant);
    tenant.metrics.textsReceived.inc({ driver });
    return { textId, duplicate: false };
  }

  const first = await tenant.db.inboundText.findUniqueOrThrow({
    where: { driver_gatewayId: { driver, gatewayId } },
  });
  if (first.fingerprint !== fingerprint) {
    throw fieldError(
      'KEY_REUSED',
      'id',
      'was first used with a different message, so this one was not stored',
    );
  }
  return { textId: first.id, duplicate: true };
}

/** Names the command only if it is one of ours: any other first word may be a key or a PIN. */
function summarize(sender: string, text: string): string {
  const command = commandFor(wordsOf(text)[0]);
  return `SMS ${command ? `${shortestAlias(command)} ` : ''}from ${maskPhone(sender)}`;
}
