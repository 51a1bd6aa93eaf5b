import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { render } from '../../domain/sms/messages.js';
import { parseText } from '../../domain/sms/parse.js';
import { smsSettings } from '../../domain/sms/settings.js';

const network = { number: '9999', driver: 'simulator', country: 'UY', defaultCurrency: 'UNITS' };
const plain = smsSettings.parse(network);
const on = { requestConfirmation: true };
const confirming = smsSettings.parse({ ...network, commands: { performPayment: on, accountDetails: on } });

const pay = { command: 'performPayment', pin: '7410', receiver: '099123456', amount: '25' };

test.each([
  ['pay 7410 099123456 25', pay],
  [' PAYMENT\t7410  099123456\n25 ', pay],
  ['pay aBcD 099123456 35,50 units', { ...pay, pin: 'aBcD', amount: '35.50', currency: 'units' }],
  ['acinfo 7410', { command: 'accountDetails', pin: '7410', page: 1 }],
  ['AccountInfo 7410 units 2', { command: 'accountDetails', pin: '7410', page: 2, currency: 'units' }],
  ['help', { command: 'help' }],
  ['helpinfo Payment', { command: 'help', topic: 'performPayment' }],
  ['help nonsense', { command: 'help' }],
  ['confirm 7410 BCDF', { command: 'confirm', pin: '7410', key: 'bcdf', bare: false }],
  ['Bcdf 7410', { command: 'confirm', pin: '7410', key: 'bcdf', bare: true }],
  ['bcdf', { command: 'confirm', key: 'bcdf', bare: true }],
])('%j is understood', (text, expected) => {
  expect(parseText(text, plain)).toEqual(expected);
});

test('confirmation takes the PIN out of the first text', () => {
  expect(parseText('pay 099123456 25', confirming)).toEqual({ ...pay, pin: undefined });
  expect(parseText('acinfo 2', confirming)).toEqual({ command: 'accountDetails', page: 2 });
});

test.each([
  ['', plain, 'Unknown command. Send help followed by one of: pay, acinfo, confirm, help.'],
  ['pya 7410 099123456 25', plain, /^Unknown command/],
  ['pay 099123456 25', plain, 'Invalid message format. To pay, send: pay PIN phone amount [currency]'],
  ['pay 7410 099123456 1 000', plain, /^Invalid message format/],
  ['pay 7410 099123456 25 units now', plain, /^Invalid message format/],
  ['pay 7410 099123456 25', confirming, 'Invalid message format. To pay, send: pay phone amount [currency]'],
  ['acinfo', plain, /^Invalid message format/],
  ['acinfo 7410 1 2', plain, /^Invalid message format/],
  ['acinfo 7410 0', plain, 'Invalid page. Use a number from 1 to 99.'],
  ['acinfo 0012', confirming, /^Invalid page/],
  ['confirm', plain, /send: confirm PIN key$/],
])('%j is a fault', (text, settings, reply) => {
  expect(render(parseText(text, settings).fault)).toMatch(reply);
});

test('no text crashes the parser, and no fault repeats the PIN, wherever it stands', () => {
  const word = fc.oneof(
    fc.constantFrom('pay', 'acinfo', 'confirm', 'help', '7410', '25', 'units'),
    fc.string({ unit: 'binary' }),
  );
  const property = fc.property(
    fc.array(word, { maxLength: 6 }),
    fc.constantFrom(plain, confirming),
    (words, settings) => {
      const { fault } = parseText(words.join(' '), settings);
      return fault === undefined || !render(fault).includes('7410');
    },
  );
  fc.assert(property, { seed: 7410, numRuns: 2000 });
});
