import { randomInt } from 'node:crypto';
import type { SmsConfirmation } from '../../adapters/database/generated/client.js';
import { KEY_LETTERS, promptFor } from '../../domain/sms/confirmation.js';
import { message } from '../../domain/sms/messages.js';
import type { AcceptedText, ConfirmationVerdict } from '../../domain/sms/operation.js';
import { wakeRelay } from '../events/outbox.js';
import type { Tenant } from '../tenants/tenant.js';
import { type Exchange, inExchange } from './exchange.js';
import { refuse } from './refuse.js';
import { queueReplies } from './replies.js';
import { readSmsSettings } from './settings.js';

/**
 * Texts the member a one-time key, and returns how long it has to live. The key itself is never returned.
 * A member with too many operations waiting is told so instead.
 */
export async function issueKey(
  tenant: Tenant,
  textId: string,
  { memberId, operation }: AcceptedText,
  workflowId: string,
): Promise<{ lifetimeMs: number } | 'refused'> {
  const settings = await readSmsSettings(tenant.db);
  const result = await inExchange({ tenant, settings, textId, memberId }, async (exchange) => {
    const now = Date.now();
    const issued = await exchange.db.smsConfirmation.findUnique({ where: { textId } });
    if (issued) return { lifetimeMs: Math.max(1, issued.expiresAt.getTime() - now) };

    const waiting = await waitingAt(exchange, new Date(now));
    const { command } = operation;
    if (
      waiting.filter((other) => other.command === command).length >= settings.confirmation.pendingsByCommand
    ) {
      await refuse(exchange, message('error.TOO_MANY_WAITING'));
      return 'refused';
    }

    const key = drawKey(exchange, waiting);
    const lifetimeMs = settings.confirmation.timeoutInSeconds * 1000;
    const expiresAt = new Date(now + lifetimeMs);
    await exchange.db.smsConfirmation.createMany({
      data: { textId, memberId, command, keyHash: hashKey(exchange, key), workflowId, expiresAt },
    });
    await queueReplies(exchange, [
      { memberId, purpose: 'prompt', message: promptFor(operation, key, settings) },
    ]);
    return { lifetimeMs };
  });
  wakeRelay(tenant);
  return result;
}

/** Ends the wait and says how it ended. A reply that races the timer either wins whole or finds the key expired. */
export async function closeConfirmation(tenant: Tenant, textId: string): Promise<ConfirmationVerdict> {
  const { memberId } = await tenant.db.smsConfirmation.findUniqueOrThrow({ where: { textId } });
  const settings = await readSmsSettings(tenant.db);
  return inExchange({ tenant, settings, textId, memberId }, async ({ db }) => {
    const { status } = await db.smsConfirmation.findUniqueOrThrow({ where: { textId } });
    if (status !== 'waiting') return status;
    await db.smsConfirmation.updateMany({ where: { textId }, data: { status: 'expired' } });
    return 'expired';
  });
}

export function waitingAt({ db, memberId }: Exchange, moment: Date): Promise<SmsConfirmation[]> {
  return db.smsConfirmation.findMany({ where: { memberId, status: 'waiting', expiresAt: { gt: moment } } });
}

export function hashKey({ tenant, memberId }: Exchange, key: string): string {
  return tenant.vault.fingerprint('confirmation key', memberId, key);
}

function drawKey(exchange: Exchange, waiting: SmsConfirmation[]): string {
  const { keyLength } = exchange.settings.confirmation;
  const key = Array.from({ length: keyLength }, () => KEY_LETTERS[randomInt(KEY_LETTERS.length)]).join('');
  const isTaken = waiting.some((other) => other.keyHash === hashKey(exchange, key));
  return isTaken ? drawKey(exchange, waiting) : key;
}
