import pTimeout from 'p-timeout';
import { isPassingFault } from '../../adapters/database/errors.js';
import { toE164 } from '../../domain/members/phone.js';
import { accountIn, readMoney } from '../../domain/sms/currencies.js';
import { helpFor } from '../../domain/sms/help.js';
import { fold } from '../../domain/sms/keyboard.js';
import { type Message, stock } from '../../domain/sms/message.js';
import { commandFor } from '../../domain/sms/network.js';
import { checkNewPin } from '../../domain/sms/new-pin.js';
import { CommandError, type Context, type Member, type Senders } from '../../domain/sms/plugin.js';
import { phoneCountryOf } from '../../domain/sms/settings.js';
import { readStatement } from '../ledger/statement.js';
import { findMembers } from '../members/find.js';
import type { Conversation } from './exchange.js';
import { pickInfoText } from './info-texts.js';
import { changePin, register } from './membership.js';
import { acceptByCode, findRequest } from './web-requests.js';

const PLUGIN_TIME_MS = 10_000;

class OutOfTime extends Error {
  override readonly name = 'OutOfTime';
}

export function inPluginTime<Result>(work: () => Result | Promise<Result>): Promise<Result> {
  const fallback = (): never => {
    throw new OutOfTime(`No answer came within ${PLUGIN_TIME_MS} ms`);
  };
  return pTimeout(Promise.resolve().then(work), { milliseconds: PLUGIN_TIME_MS, fallback });
}

/**
 * Calls a command. Its refusal, and any fault of its own, become the reply. An outage of our database is thrown, so
 * that the step is tried again.
 */
export async function callCommand<Result>(
  conversation: Conversation,
  work: (context: Context<Record<string, unknown>, Senders>) => Result | Promise<Result>,
): Promise<{ result: Result } | { fault: Message }> {
  const calls: Calls = { running: 0 };
  try {
    return { result: await inPluginTime(() => work(contextOf(conversation, calls))) };
  } catch (error) {
    if (error instanceof CommandError) return { fault: error.reply };
    if (calls.outage) throw calls.outage;
    // Our own call is still out, and may yet change something, so "nothing was done" could be untrue.
    if (error instanceof OutOfTime && calls.running > 0) throw error;
    const { tenant, text, command } = conversation;
    tenant.log.error('An SMS command failed', { textId: text.id, command: command?.name, error });
    return { fault: stock('error.UNKNOWN_COMMAND_ERROR') };
  }
}

/** The command's calls to our database. A service of its own that is down is no outage of ours. */
interface Calls {
  running: number;
  outage?: Error;
}

function contextOf(conversation: Conversation, calls: Calls): Context<Record<string, unknown>, Senders> {
  const { tenant, network, text, member, command } = conversation;
  const { settings } = network;
  const watch = async <Result>(call: Promise<Result>): Promise<Result> => {
    calls.running += 1;
    try {
      return await call;
    } catch (error) {
      if (isPassingFault(error)) calls.outage = error as Error;
      throw error;
    } finally {
      calls.running -= 1;
    }
  };
  return {
    textId: text.id,
    phone: text.sender,
    sender: member,
    settings: command?.settings ?? {},
    network: {
      findMember: (word) => watch(findMember(conversation, word)),
      readMoney: (amount, currency) => readMoney(settings, member, amount, currency),
      readStatement: (page, currency) =>
        watch(readStatement(tenant, accountIn(settings, member, currency).id, page)),
      findInfoText: (keyword) => watch(pickInfoText(tenant, keyword)),
      help: (word = '') =>
        helpFor(
          network,
          commandFor(network, [word]) ?? network.commands.find(({ words }) => words.includes(word)),
        ),
      checkNewPin: (pin) => checkNewPin(settings, pin),
      findRequest: (code) => watch(findRequest(conversation, code)),
      acceptRequest: (code) => watch(acceptByCode(conversation, code)),
      changePin: (pin) => watch(changePin(conversation, pin)),
      register: (registration) => watch(register(conversation, registration)),
    },
  };
}

async function findMember(
  { tenant, network, member: sender }: Conversation,
  word: string,
): Promise<Member | undefined> {
  if (network.principalPattern?.matches(word) === false) return undefined;
  const types = network.settings.memberSettings.principalTypes;
  const [member, other] = await findMembers(tenant, sender, {
    phone: types.includes('phone') ? toE164(word, phoneCountryOf(network.settings)) : undefined,
    usernames: types.includes('username') ? [word.toLowerCase(), fold(word)] : [],
    profiles: types
      .filter((type) => type !== 'phone' && type !== 'username')
      .flatMap((field) =>
        [word, word.toLowerCase(), word.toUpperCase()].map((value) => ({ [field]: value })),
      ),
  });
  if (other) throw new CommandError('MEMBER_UNCERTAIN');
  return member;
}
