import type {
  ConfirmationStatus,
  Prisma,
  SmsConfirmation,
} from '../../adapters/database/generated/client.js';
import { sealJson } from '../../adapters/secrets/sealed-json.js';
import { fold } from '../../domain/sms/keyboard.js';
import type { StockKey } from '../../domain/sms/languages/en.js';
import { stock } from '../../domain/sms/message.js';
import { commandNamed } from '../../domain/sms/network.js';
import { checkNewPin, credentialOf } from '../../domain/sms/new-pin.js';
import type { FinishedText, KeyHolder, Wait } from '../../domain/sms/operation.js';
import { CommandError, type Plan } from '../../domain/sms/plugin.js';
import { type ComparedGuess, compareGuess, countGuess } from '../members/credentials.js';
import { type Conversation, type Decide, type Exchange, type Job, openJob } from './exchange.js';
import { hashKey, restingAt, waitingAt } from './keys.js';
import { pinFault, refuse, reply } from './replies.js';

type Answer = NonNullable<Plan['answer']>;

const SPENT_KEY: Record<ConfirmationStatus, StockKey> = {
  // Still marked as waiting, but its time had run out when the reply came.
  waiting: 'error.KEY_EXPIRED',
  expired: 'error.KEY_EXPIRED',
  confirmed: 'error.KEY_ALREADY_USED',
  denied: 'error.KEY_CANCELLED',
  cancelled: 'error.KEY_CANCELLED',
  refused: 'error.KEY_CANCELLED',
};

/** Undefined for a text that is no reply after all: a stranger's or a bare one, from a phone that has no such key. */
export async function planAnswer(
  conversation: Conversation,
  answer: Answer,
  { isBare = false } = {},
): Promise<Decide | undefined> {
  const { tenant, network, text, member, command } = conversation;
  const keyHash = hashKey(tenant, text.sender, fold(answer.key));
  if (isBare || !member) {
    const OR = [{ keyHash }, { status: 'waiting' as const, expiresAt: { gt: text.receivedAt } }];
    if ((await tenant.db.smsConfirmation.count({ where: { phone: text.sender, OR } })) === 0)
      return undefined;
  }
  const guess =
    member && answer.agrees && answer.pin !== undefined
      ? await compareGuess(tenant, member.id, credentialOf(network.settings), answer.pin)
      : undefined;
  return (exchange) => checkKey({ ...exchange, command }, keyHash, answer, guess);
}

/** The key comes first, so a wrong key says nothing of the PIN beside it. */
async function checkKey(
  exchange: Exchange,
  keyHash: string,
  answer: Answer,
  guess?: ComparedGuess,
): Promise<FinishedText> {
  const { db, text } = exchange;
  const waiting = await waitingAt(exchange, text.receivedAt);
  const match = waiting.find((confirmation) => confirmation.keyHash === keyHash);
  if (match && answer.agrees) return checkPin(exchange, match, answer.pin, guess);
  if (match) {
    await reply(exchange, 'answer', stock('command.deny.response'));
    return { status: 'denied', wake: await settle(exchange, [match], 'denied') };
  }

  // A key that was right, and cannot have been given again, is no guess, so repeating it cancels nothing.
  const spent = await db.smsConfirmation.findFirst({
    where: { ...restingAt(text.sender, text.receivedAt.getTime()), keyHash },
    orderBy: { expiresAt: 'desc' },
  });
  return spent ? refuse(exchange, stock(SPENT_KEY[spent.status])) : countWrongKey(exchange, waiting);
}

async function checkPin(
  exchange: Exchange,
  confirmation: SmsConfirmation,
  pin?: string,
  guess?: ComparedGuess,
): Promise<FinishedText> {
  const asConfirm = { ...exchange, command: commandNamed(exchange.network, 'confirm') };
  if (confirmation.pin === 'check') {
    if (!guess) return refuse(asConfirm, stock('error.INVALID_PARAMETERS_COUNT'));
    const verdict = await countGuess(exchange.db, guess);
    // The waiting command may have its own texts for these.
    const asCommand = { ...exchange, command: commandNamed(exchange.network, confirmation.command) };
    if (verdict === 'blocked') return refuse(asCommand, pinFault(verdict));
    if (verdict !== 'valid') return countWrongPin(asCommand, confirmation, verdict);
  }
  if (confirmation.pin === 'choose') {
    try {
      await keepChosenPin(exchange, confirmation.textId, pin ?? '');
    } catch (error) {
      if (error instanceof CommandError) return refuse(exchange, error.reply);
      throw error;
    }
  }
  return { status: 'confirmed', wake: await settle(exchange, [confirmation], 'confirmed') };
}

async function keepChosenPin(
  { tenant, db, network }: Exchange,
  id: string,
  chosenPin: string,
): Promise<void> {
  checkNewPin(network.settings, chosenPin);
  const job = openJob(tenant, await db.inboundText.findUniqueOrThrow({ where: { id } }));
  if (job)
    await db.inboundText.updateMany({
      where: { id },
      data: { sealedJob: sealJson(tenant.vault, { ...job, chosenPin } satisfies Job) },
    });
}

async function countWrongPin(
  exchange: Exchange,
  confirmation: SmsConfirmation,
  verdict: 'wrong' | 'just-blocked',
): Promise<FinishedText> {
  const wrongPins = confirmation.wrongPins + 1;
  await exchange.db.smsConfirmation.updateMany({ where: oneOf([confirmation]), data: { wrongPins } });
  if (wrongPins < exchange.network.settings.confirmation.maxWrongPinTries)
    return refuse(exchange, pinFault(verdict));

  const fault = verdict === 'wrong' ? stock('error.TOO_MANY_WRONG_PINS') : pinFault(verdict);
  return refuse(exchange, fault, await settle(exchange, [confirmation], 'cancelled'));
}

/** A wrong key is a guess at every key that is waiting, so it counts against them all. */
async function countWrongKey(exchange: Exchange, waiting: SmsConfirmation[]): Promise<FinishedText> {
  const { db, network } = exchange;
  await db.smsConfirmation.updateMany({ where: oneOf(waiting), data: { wrongKeys: { increment: 1 } } });
  if (waiting.every(({ wrongKeys }) => wrongKeys + 1 < network.settings.confirmation.maxWrongTries)) {
    return refuse(exchange, stock('error.INVALID_KEY'));
  }
  return refuse(exchange, stock('error.TOO_MANY_WRONG_KEYS'), await settle(exchange, waiting, 'cancelled'));
}

async function settle(
  { db }: Exchange,
  confirmations: SmsConfirmation[],
  status: ConfirmationStatus,
): Promise<Wait[]> {
  await db.smsConfirmation.updateMany({ where: oneOf(confirmations), data: { status } });
  return confirmations.map(({ textId, holder }) => ({ textId, holder: holder as KeyHolder }));
}

function oneOf(confirmations: SmsConfirmation[]): Prisma.SmsConfirmationWhereInput {
  return { OR: confirmations.map(({ textId, holder }) => ({ textId, holder })) };
}
