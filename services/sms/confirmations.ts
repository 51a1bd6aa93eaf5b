import { randomInt } from 'node:crypto';
import type { SmsConfirmation } from '../../adapters/database/generated/client.js';
import { KEY_LETTERS, promptFor } from '../../domain/sms/confirmation.js';
import { message } from '../../domain/sms/messages.js';
import type { AcceptedText, ConfirmationVerdict, Operation } from '../../domain/sms/operation.js';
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
  const { status, expiresAt } = await inExchange(
    { tenant, settings, textId, memberId },
    async (exchange) =>
      (await exchange.db.smsConfirmation.findUnique({ where: { textId } })) ??
      openConfirmation(exchange, operation, workflowId),
  );
  wakeRelay(tenant);
  return status === 'refused' ? status : { lifetimeMs: Math.max(1, expiresAt.getTime() - Date.now()) };
}

/**
 * Ends the wait and says how it ended. A reply that races the timer either wins whole or finds the key expired.
 * While a text that came in time is unread, as after an outage, nothing is decided: it may be the reply.
 */
export async function closeConfirmation(
  tenant: Tenant,
  textId: string,
): Promise<ConfirmationVerdict | 'undecided'> {
  const { memberId } = await tenant.db.smsConfirmation.findUniqueOrThrow({ where: { textId } });
  const settings = await readSmsSettings(tenant.db);
  return inExchange({ tenant, settings, textId, memberId }, async ({ db }) => {
    const { status, expiresAt, text } = await db.smsConfirmation.findUniqueOrThrow({
      where: { textId },
      include: { text: true },
    });
    const mayBeReplies = { sender: text.sender, receivedAt: { gt: text.receivedAt, lt: expiresAt } };
    if (
      status === 'waiting' &&
      (await db.inboundText.count({ where: { ...mayBeReplies, sealedBody: { not: null } } }))
    ) {
      return 'undecided';
    }
    const verdict = status === 'waiting' ? 'expired' : status;
    await db.smsConfirmation.updateMany({ where: { textId }, data: { status: verdict, isClosed: true } });
    return verdict;
  });
}

/**
 * For a reply whose waiting workflow has ended. If that never read the verdict, as when an operator terminated it,
 * nothing will carry out the operation, and the member is told so.
 */
export async function cancelIfOrphaned(
  tenant: Tenant,
  replyTextId: string,
  waitingTextId: string,
): Promise<void> {
  const where = { textId: waitingTextId, isClosed: false };
  const orphan = await tenant.db.smsConfirmation.findUnique({ where });
  if (!orphan) return;

  tenant.log.warn('A key was answered, but its workflow is gone', { waitingWorkflowId: orphan.workflowId });
  const { memberId } = orphan;
  const settings = await readSmsSettings(tenant.db);
  await inExchange({ tenant, settings, textId: replyTextId, memberId }, async (exchange) => {
    await exchange.db.smsConfirmation.updateMany({ where, data: { status: 'cancelled' } });
    await queueReplies(exchange, [{ memberId, purpose: 'answer', message: message('error.KEY_CANCELLED') }]);
  });
  wakeRelay(tenant);
}

/** A refusal gets a row too, or a retry could issue a key to a member who has been told that there is none. */
async function openConfirmation(
  exchange: Exchange,
  operation: Operation,
  workflowId: string,
): Promise<SmsConfirmation> {
  const { db, settings, textId, memberId } = exchange;
  const { command } = operation;
  const now = new Date();
  const row = { textId, memberId, command, workflowId };

  const waiting = await waitingAt(exchange, now);
  if (
    waiting.filter((other) => other.command === command).length >= settings.confirmation.pendingsByCommand
  ) {
    await refuse(exchange, message('error.TOO_MANY_WAITING'));
    return db.smsConfirmation.create({ data: { ...row, status: 'refused', keyHash: '', expiresAt: now } });
  }

  const key = drawKey(exchange, waiting);
  await queueReplies(exchange, [
    { memberId, purpose: 'prompt', message: promptFor(operation, key, settings) },
  ]);
  const expiresAt = new Date(now.getTime() + settings.confirmation.timeoutInSeconds * 1000);
  return db.smsConfirmation.create({ data: { ...row, keyHash: hashKey(exchange, key), expiresAt } });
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
