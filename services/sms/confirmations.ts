import { randomInt } from 'node:crypto';
import type { SmsConfirmation } from '../../adapters/database/generated/client.js';
import { lockNames } from '../../adapters/database/locks.js';
import { drawKey, promptFor, questionFor, requestFor } from '../../domain/sms/confirmation.js';
import { stock } from '../../domain/sms/message.js';
import type { AcceptedText, ConfirmationVerdict, Wait } from '../../domain/sms/operation.js';
import { wakeRelay } from '../events/outbox.js';
import type { Tenant } from '../tenants/tenant.js';
import { type Exchange, inExchange, type Job, resume } from './exchange.js';
import { hashKey, restingAt } from './keys.js';
import { queueTexts } from './queue.js';
import { refuse, reply, typeOf } from './replies.js';

type Holder = Pick<SmsConfirmation, 'phone' | 'memberId' | 'pin'> & { seconds: number };

/**
 * Texts a one-time key, and returns how long it has to live. The key itself is never returned.
 * A sender with too many operations waiting is told so instead.
 */
export async function issueKey(
  tenant: Tenant,
  wait: Wait,
  accepted: AcceptedText,
): Promise<{ lifetimeMs: number } | 'refused'> {
  const conversation = await resume(tenant, wait.textId);
  const { status, expiresAt } = await inExchange(
    conversation,
    async (exchange) =>
      (await exchange.db.smsConfirmation.findUnique({ where: { textId_holder: wait } })) ??
      openConfirmation(exchange, wait, accepted, conversation.job),
  );
  wakeRelay(tenant);
  return status === 'refused' ? status : { lifetimeMs: Math.max(1, expiresAt.getTime() - Date.now()) };
}

/** A refusal gets a row too, or a retry could issue a key to a member who has been told that there is none. */
async function openConfirmation(
  exchange: Exchange,
  wait: Wait,
  { command, operation }: AcceptedText,
  job?: Job,
): Promise<SmsConfirmation> {
  const { tenant, db, network, text } = exchange;
  const { seconds, ...holder } = await holderOf(exchange, wait, operation, job);
  const row = { ...wait, ...holder, command };
  const now = Date.now();

  // Counted against the sender, or a stranger to the payer could use up the payer's room.
  const waiting = await db.smsConfirmation.count({
    where: {
      holder: wait.holder,
      command,
      status: 'waiting',
      expiresAt: { gt: new Date(now) },
      text: { sender: text.sender },
    },
  });
  if (waiting >= network.settings.confirmation.pendingsByCommand) {
    await refuse(exchange, stock('error.TOO_MANY_WAITING'));
    await db.inboundText.updateMany({ where: { id: text.id }, data: { sealedJob: null } });
    return db.smsConfirmation.create({
      data: { ...row, status: 'refused', keyHash: '', expiresAt: new Date(now) },
    });
  }

  const hash = (key: string): string => hashKey(tenant, holder.phone, key);
  // Two members who ask one payer at once do not share the payer's turn, so the keys have one of their own.
  await lockNames(db, [`sms keys ${holder.phone}`]);
  const recent = await db.smsConfirmation.findMany({ where: restingAt(holder.phone, now) });
  const key = drawKey(network, randomInt, {
    isTaken: (each) => recent.some(({ keyHash }) => keyHash === hash(each)),
    isAtRisk: recent.some(({ status, wrongKeys }) => status === 'waiting' || wrongKeys > 0),
  });
  const asking = { key, needsPin: holder.pin !== 'none', seconds };

  if (wait.holder === 'payer' && operation) {
    const { payer, money } = operation;
    await queueTexts(exchange, [
      {
        key: `${text.id}:request`,
        type: typeOf(exchange),
        to: { memberId: payer.memberId },
        message: requestFor(network, operation, asking),
        secrets: [key],
        chargeTo: text.memberId,
      },
    ]);
    await reply(exchange, 'asked', stock('request.sent', money, payer.name));
  } else {
    const prompt = promptFor(network, questionFor(network, command, operation, job?.confirmation), asking);
    await reply(
      { ...exchange, secrets: [...exchange.secrets, key] },
      'prompt',
      prompt,
      'OPERATION_CONFIRMATION',
    );
  }
  return db.smsConfirmation.create({
    data: { ...row, keyHash: hash(key), expiresAt: new Date(now + seconds * 1000) },
  });
}

async function holderOf(
  { db, network, text, command }: Exchange,
  { holder }: Wait,
  operation: AcceptedText['operation'],
  job?: Job,
): Promise<Holder> {
  const { confirmation, memberSettings } = network.settings;
  if (holder === 'sender' || !operation?.request) {
    const pin = job?.chosenPin === undefined ? (command?.pin ?? 'check') : 'none';
    return { phone: text.sender, memberId: text.memberId, pin, seconds: confirmation.timeoutInSeconds };
  }
  const payer = await db.member.findUniqueOrThrow({ where: { id: operation.payer.memberId } });
  const pin = memberSettings.credential === 'none' ? 'none' : 'check';
  return { phone: payer.phone ?? '', memberId: payer.id, pin, seconds: operation.request.secondsToAgree };
}

/**
 * Ends the wait and says how it ended. A reply that races the timer either wins whole or finds the key expired.
 * While a text that came in time is unread, as after an outage, nothing is decided: it may be the reply.
 */
export async function closeConfirmation(
  tenant: Tenant,
  wait: Wait,
): Promise<ConfirmationVerdict | 'undecided'> {
  const where = { textId_holder: wait };
  const { phone } = await tenant.db.smsConfirmation.findUniqueOrThrow({ where });
  return tenant.db.$transaction(async (db) => {
    await lockNames(db, [`sms phone ${phone}`]);
    const { status, expiresAt, text } = await db.smsConfirmation.findUniqueOrThrow({
      where,
      include: { text: true },
    });
    const unread = {
      sender: phone,
      receivedAt: { gt: text.receivedAt, lt: expiresAt },
      sealedBody: { not: null },
    };
    if (status === 'waiting' && (await db.inboundText.count({ where: unread })) > 0) return 'undecided';

    const verdict = status === 'waiting' ? 'expired' : status;
    await db.smsConfirmation.updateMany({ where: wait, data: { status: verdict, isClosed: true } });
    if (verdict !== 'confirmed')
      await db.inboundText.updateMany({ where: { id: text.id }, data: { sealedJob: null } });
    return verdict;
  });
}

/**
 * For a reply whose waiting workflow has ended. If that never read the verdict, as when an operator terminated it,
 * nothing will carry out the operation, and the member is told so.
 */
export async function cancelIfOrphaned(tenant: Tenant, replyTextId: string, wait: Wait): Promise<void> {
  const where = { ...wait, isClosed: false };
  if ((await tenant.db.smsConfirmation.count({ where })) === 0) return;

  tenant.log.warn('A key was answered, but its workflow is gone', { waitingTextId: wait.textId });
  await inExchange(await resume(tenant, replyTextId), async (exchange) => {
    await exchange.db.smsConfirmation.updateMany({ where, data: { status: 'cancelled' } });
    await exchange.db.inboundText.updateMany({ where: { id: wait.textId }, data: { sealedJob: null } });
    await reply(exchange, 'answer', stock('error.KEY_CANCELLED'), 'OPERATION_CONFIRMATION_ERROR');
  });
  wakeRelay(tenant);
}
