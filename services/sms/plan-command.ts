import { sealJson } from '../../adapters/secrets/sealed-json.js';
import { simpleTransfer } from '../../domain/ledger/transfer.js';
import { HIDDEN } from '../../domain/sms/catalogue.js';
import { isLarge } from '../../domain/sms/commands/payments.js';
import { type Message, stock } from '../../domain/sms/message.js';
import type { Command } from '../../domain/sms/network.js';
import { checkNewPin, credentialOf } from '../../domain/sms/new-pin.js';
import type { PayOperation } from '../../domain/sms/operation.js';
import { type ParsedText, parseText } from '../../domain/sms/parse.js';
import { partiesTo } from '../../domain/sms/pay-operation.js';
import type { Context, Plan, Senders } from '../../domain/sms/plugin.js';
import { readDefinitions } from '../definitions/read.js';
import { compareGuess, countGuess } from '../members/credentials.js';
import { newPaymentRequest } from '../payments/request.js';
import { planAnswer } from './check-key.js';
import { callCommand } from './context.js';
import type { Conversation, Decide, Decided, Exchange, Job } from './exchange.js';
import { pinFault, refuse } from './replies.js';
import { turnAwayStranger } from './unanswerable.js';

type Prepared = Plan & { operation?: PayOperation };

/** For a text whose first word is a command's. */
export async function planCommand(
  conversation: Conversation,
  command: Command,
  words: string[],
): Promise<Decide> {
  const { tenant, network, member } = conversation;
  const isAnswer = command.definition.senders === 'keyHolders';
  // A key has a time of its own, which counts from when the reply arrived.
  if (!isAnswer && isTooOld(conversation))
    return (exchange) => refuse(exchange, stock('error.MESSAGE_TOO_OLD'));

  const parsed = parseText(command, words, network.settings);
  if (!parsed && isAnswer && !member) return turnAwayStranger;
  if (!parsed) return (exchange) => refuse(exchange, stock('error.INVALID_PARAMETERS_COUNT'));

  const guess =
    member && command.pin === 'check' && parsed.pin !== undefined
      ? await compareGuess(tenant, member.id, credentialOf(network.settings), parsed.pin)
      : undefined;
  // Without the PIN, the command is not called, and nothing is learned of who is a member.
  const prepared: { result: Prepared } | { fault: Message } =
    guess && guess.matchedHash === undefined
      ? { result: {} }
      : await callCommand(conversation, (context) => prepare(conversation, command, parsed, context));
  if ('result' in prepared && prepared.result.answer)
    return (await planAnswer(conversation, prepared.result.answer)) ?? turnAwayStranger;

  // A payment's words are in its receipt, so hiding one that equals the PIN would give the PIN away.
  const isPayment = 'result' in prepared && prepared.result.operation !== undefined;
  const secrets = secretsIn(
    command,
    { ...parsed, pin: isPayment ? undefined : parsed.pin },
    { isPinKnown: guess !== undefined },
  );
  return async (turn) => {
    const exchange = { ...turn, secrets };
    const verdict = guess ? await countGuess(exchange.db, guess) : 'valid';
    if (verdict !== 'valid') return refuse(exchange, pinFault(verdict));

    const decided =
      'fault' in prepared
        ? await refuse(exchange, prepared.fault)
        : await accept(exchange, command, parsed, prepared.result);
    const args = Object.values(parsed.args).map((word) => (secrets.includes(word) ? HIDDEN : word));
    // A refused text may have an old PIN, or a key, where an amount should be.
    return { ...decided, shown: guess && 'result' in prepared ? [command.word, HIDDEN, ...args] : undefined };
  };
}

function isTooOld({ text, network }: Conversation): boolean {
  const sentAt = Math.min(text.receivedAt.getTime(), text.sentAt?.getTime() ?? Infinity);
  return Date.now() - sentAt > network.settings.maxAgeInSeconds * 1000;
}

function secretsIn(
  { definition }: Command,
  { pin, args }: ParsedText,
  { isPinKnown }: { isPinKnown: boolean },
): string[] {
  return Object.entries(args)
    .filter(([name, word]) => !isPinKnown || definition.parameters[name]?.secret === true || word === pin)
    .map(([, word]) => word);
}

async function prepare(
  conversation: Conversation,
  command: Command,
  { pin, args }: ParsedText,
  context: Context<Record<string, unknown>, Senders>,
): Promise<Prepared> {
  const plan = (await command.definition.prepare?.(context, args)) ?? {};
  if (command.pin === 'choose' && pin !== undefined) checkNewPin(conversation.network.settings, pin);
  return { ...plan, operation: plan.payment && (await toOperation(conversation, command, plan.payment)) };
}

async function toOperation(
  { tenant, network, text, member }: Conversation,
  { name }: Command,
  planned: NonNullable<Plan['payment']>,
): Promise<PayOperation> {
  const { money, secondsToAgree = network.settings.confirmation.timeoutInSeconds } = planned;
  if (!/^[1-9]\d{0,29}$/.test(money.amount))
    throw new Error(`The amount of ${name}'s payment is not minor units above zero`);
  const { ledgerId, payer, payee, type } = partiesTo(await readDefinitions(tenant), planned, member);
  return {
    command: name,
    money,
    payer,
    payee,
    request: payer.memberId === member?.id ? undefined : { secondsToAgree },
    payment: newPaymentRequest({
      key: `${text.driver}:${text.gatewayId}`,
      ledgerId,
      channel: 'sms',
      textId: text.id,
      actor: { type: 'user', id: payer.memberId, name: planned.payer.username },
      instruction: {
        ...simpleTransfer(money, payer.alias, payee.alias),
        route: type?.name,
        routeId: type?.id,
      },
    }),
  };
}

async function accept(
  exchange: Exchange,
  command: Command,
  { pin, args }: ParsedText,
  prepared: Prepared,
): Promise<Decided> {
  const { tenant, network, text, secrets } = exchange;
  const { operation, confirmation } = prepared;
  const paysMuch =
    operation !== undefined && !operation.request && isLarge(network.settings, operation.money);
  const needsKey = command.requestConfirmation || prepared.needsKey === true || paysMuch;
  const accepted = {
    status: 'accepted',
    command: command.name,
    needsKey,
    receivedAt: text.receivedAt.getTime(),
  } as const;
  if (!operation) {
    const chosenPin = command.pin === 'choose' ? pin : undefined;
    return {
      ...accepted,
      job: sealJson(tenant.vault, { args, confirmation, chosenPin, secrets } satisfies Job),
    };
  }

  const paymentMark = operation.payment.requestHash;
  if (text.isIdStable || !(await wasJustAsked(exchange, paymentMark)))
    return { ...accepted, operation, paymentMark };
  return { ...accepted, needsKey: true, operation: { ...operation, isRepeat: true }, paymentMark };
}

/** It goes by when the texts arrived, in either order, since a backlog may be read all at once. */
async function wasJustAsked({ db, network, text }: Exchange, paymentMark: string): Promise<boolean> {
  const [at, window] = [text.receivedAt.getTime(), network.settings.repeatWindowInSeconds * 1000];
  const receivedAt = { gte: new Date(at - window), lte: new Date(at + window) };
  // A gateway's retry may come much later, but bears the same time of sending.
  const OR = [{ receivedAt }, ...(text.sentAt ? [{ sentAt: text.sentAt }] : [])];
  return (await db.inboundText.count({ where: { sender: text.sender, paymentMark, OR } })) > 0;
}
