import { COMMAND_WORDS, commandFor, type CommandName, usesPin, wordsOf } from './commands.js';
import { helpFor } from './help.js';
import { type Message, message } from './messages.js';
import type { SmsSettings } from './settings.js';

export interface PayText {
  command: 'performPayment';
  pin?: string;
  receiver: string;
  amount: string;
  currency?: string;
}

export interface AccountDetailsText {
  command: 'accountDetails';
  pin?: string;
  page: number;
  currency?: string;
}

export interface HelpText {
  command: 'help';
  pin?: undefined;
  topic?: CommandName;
}

export interface ConfirmText {
  command: 'confirm';
  pin?: string;
  key: string;
  /** Sent without the word `confirm`, so it may be no reply at all. */
  bare: boolean;
}

export interface FaultyText {
  command: 'faulty';
  pin?: undefined;
  fault: Message;
}

/** A text's words, sorted out. It holds the PIN, so it never leaves the process. */
export type ParsedText = PayText | AccountDetailsText | HelpText | ConfirmText | FaultyText;

// Two digits at most, so that a PIN sent where none is wanted is never taken for a page and recorded.
const MAX_PAGE = 99;

export const UNKNOWN_COMMAND: Message = message('error.COMMAND_NOT_FOUND', COMMAND_WORDS);

export function parseText(text: string, settings: SmsSettings): ParsedText {
  const words = wordsOf(text);
  const command = commandFor(words[0]);
  if (command === undefined) return parseBareKey(words, settings) ?? faulty(UNKNOWN_COMMAND);
  return parseCommand(command, words.slice(1), settings) ?? faulty(wrongWordCount(command, settings));
}

export function wrongWordCount(command: CommandName, settings: SmsSettings): Message {
  return message('error.INVALID_PARAMETERS_COUNT', helpFor(command, settings));
}

function parseCommand(command: CommandName, words: string[], settings: SmsSettings): ParsedText | undefined {
  if (command === 'confirm') return parseConfirm(words);

  const startsWithPin = usesPin(command) && !settings.commands[command].requestConfirmation;
  const pin = startsWithPin ? words[0] : undefined;
  const rest = startsWithPin ? words.slice(1) : words;
  if (startsWithPin && pin === undefined) return undefined;

  switch (command) {
    case 'performPayment':
      return parsePay(pin, rest);
    case 'accountDetails':
      return parseAccountDetails(pin, rest);
    case 'help':
      return rest.length <= 1 ? { command, topic: commandFor(rest[0]) } : undefined;
  }
}

function parsePay(pin: string | undefined, words: string[]): PayText | undefined {
  const [receiver, amount, currency, ...extra] = words;
  if (receiver === undefined || amount === undefined || extra.length > 0) return undefined;
  // A number where the currency goes is a word too many: `1 000`, or a PIN that this network does not ask for.
  if (currency !== undefined && /^\d/.test(currency)) return undefined;
  return { command: 'performPayment', pin, receiver, amount: amount.replace(',', '.'), currency };
}

function parseAccountDetails(pin: string | undefined, words: string[]): ParsedText | undefined {
  const pages = words.filter((word) => /^\d+$/.test(word));
  const currencies = words.filter((word) => !pages.includes(word));
  if (pages.length > 1 || currencies.length > 1) return undefined;

  const [digits = '1'] = pages;
  const page = Number(digits);
  if (page < 1 || digits.length > String(MAX_PAGE).length) {
    return faulty(message('error.INVALID_PAGE_PARAMETER', MAX_PAGE));
  }
  return { command: 'accountDetails', pin, page, currency: currencies[0] };
}

/** `confirm PIN key`, or `confirm key` for a command that uses no PIN. */
function parseConfirm(words: string[]): ConfirmText | undefined {
  const [key, pin, ...extra] = words.toReversed();
  if (key === undefined || extra.length > 0) return undefined;
  return { command: 'confirm', pin, key: key.toLowerCase(), bare: false };
}

/** `key PIN`, or the key alone. */
function parseBareKey([key, pin, ...extra]: string[], settings: SmsSettings): ConfirmText | undefined {
  if (key?.length !== settings.confirmation.keyLength || extra.length > 0) return undefined;
  return { command: 'confirm', pin, key: key.toLowerCase(), bare: true };
}

function faulty(fault: Message): FaultyText {
  return { command: 'faulty', fault };
}
