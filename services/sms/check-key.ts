import type { ConfirmationStatus, SmsConfirmation } from '../../adapters/database/generated/client.js';
import { type OperationName, usesPin } from '../../domain/sms/commands.js';
import { message, type MessageKey } from '../../domain/sms/messages.js';
import type { FinishedText } from '../../domain/sms/operation.js';
import { type ConfirmText, UNKNOWN_COMMAND, wrongWordCount } from '../../domain/sms/parse.js';
import { type ComparedGuess, countGuess } from '../members/credentials.js';
import { hashKey, waitingAt } from './confirmations.js';
import type { Exchange } from './exchange.js';
import { pinFault, refuse } from './refuse.js';

const SPENT_KEY: Record<ConfirmationStatus, MessageKey> = {
  // Still marked as waiting, but its time had run out when the reply came.
  waiting: 'error.KEY_EXPIRED',
  expired: 'error.KEY_EXPIRED',
  confirmed: 'error.KEY_ALREADY_USED',
  cancelled: 'error.KEY_CANCELLED',
  refused: 'error.KEY_CANCELLED',
};

/** Judges a reply to a prompt. The key comes first, so a wrong key says nothing of the PIN beside it. */
export async function checkKey(
  exchange: Exchange,
  reply: ConfirmText,
  pin: ComparedGuess | undefined,
  receivedAt: Date,
): Promise<FinishedText> {
  const { db, memberId } = exchange;
  const keyHash = hashKey(exchange, reply.key);
  const waiting = await waitingAt(exchange, receivedAt);
  const match = waiting.find((confirmation) => confirmation.keyHash === keyHash);
  if (match) return checkPin(exchange, match, pin);

  // A key that was once right is no guess, so repeating it cancels nothing.
  const spent = await db.smsConfirmation.findFirst({
    where: { memberId, keyHash },
    orderBy: { expiresAt: 'desc' },
  });
  if (spent) return refuse(exchange, message(SPENT_KEY[spent.status]));
  if (reply.bare && waiting.length === 0) return refuse(exchange, UNKNOWN_COMMAND);
  return countWrongKey(exchange, waiting);
}

async function checkPin(
  exchange: Exchange,
  confirmation: SmsConfirmation,
  pin: ComparedGuess | undefined,
): Promise<FinishedText> {
  if (usesPin(confirmation.command as OperationName)) {
    if (!pin) return refuse(exchange, wrongWordCount('confirm', exchange.settings));
    const verdict = await countGuess(exchange.db, pin);
    if (verdict === 'blocked') return refuse(exchange, pinFault(verdict));
    if (verdict !== 'valid') return countWrongPin(exchange, confirmation, verdict);
  }
  return { status: 'confirmed', wake: await settle(exchange, [confirmation], 'confirmed') };
}

async function countWrongPin(
  exchange: Exchange,
  confirmation: SmsConfirmation,
  verdict: 'wrong' | 'just-blocked',
): Promise<FinishedText> {
  const { db, settings } = exchange;
  const wrongPins = confirmation.wrongPins + 1;
  await db.smsConfirmation.updateMany({ where: { textId: confirmation.textId }, data: { wrongPins } });
  if (wrongPins < settings.confirmation.maxWrongPinTries) return refuse(exchange, pinFault(verdict));

  const fault = verdict === 'wrong' ? message('error.TOO_MANY_WRONG_PINS') : pinFault(verdict);
  return refuse(exchange, fault, await settle(exchange, [confirmation], 'cancelled'));
}

/** A wrong key is a guess at every key that is waiting, so it counts against them all. */
async function countWrongKey(exchange: Exchange, waiting: SmsConfirmation[]): Promise<FinishedText> {
  const { db, settings } = exchange;
  await db.smsConfirmation.updateMany({ where: oneOf(waiting), data: { wrongKeys: { increment: 1 } } });
  if (waiting.every(({ wrongKeys }) => wrongKeys + 1 < settings.confirmation.maxWrongTries)) {
    return refuse(exchange, message('error.INVALID_KEY'));
  }
  return refuse(exchange, message('error.TOO_MANY_WRONG_KEYS'), await settle(exchange, waiting, 'cancelled'));
}

/** Returns the workflows that wait for these confirmations. */
async function settle(
  { db }: Exchange,
  confirmations: SmsConfirmation[],
  status: ConfirmationStatus,
): Promise<string[]> {
  await db.smsConfirmation.updateMany({ where: oneOf(confirmations), data: { status } });
  return confirmations.map((confirmation) => confirmation.workflowId);
}

function oneOf(confirmations: SmsConfirmation[]): { textId: { in: string[] } } {
  return { textId: { in: confirmations.map((confirmation) => confirmation.textId) } };
}
