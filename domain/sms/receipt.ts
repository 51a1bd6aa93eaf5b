import { formatAmount, formatMoney, type MinorUnits, type Money } from '../money/amount.js';
import { type Message, message } from './messages.js';
import type { PayOperation } from './operation.js';

export interface StatementLine {
  date: Date;
  /** Negative for money paid out. */
  amount: MinorUnits;
  otherParty: string;
}

export function receiptFor(
  side: 'payer' | 'payee',
  { money, payer, payee }: PayOperation,
  transactionNumber: string,
  availableAfter: MinorUnits,
): Message {
  const available = formatMoney({ ...money, amount: availableAfter });
  return side === 'payer'
    ? message('command.performPayment.paid', formatMoney(money), payee.name, transactionNumber, available)
    : message(
        'command.performPayment.received',
        formatMoney(money),
        payer.name,
        transactionNumber,
        available,
      );
}

export function statementFor(
  available: Money,
  lines: StatementLine[],
  page: number,
  nameLen: number,
): Message {
  if (lines.length === 0) {
    const key = page === 1 ? 'command.accountDetails.noPayments' : 'command.accountDetails.pastTheEnd';
    return message(key, formatMoney(available), page);
  }
  const rows = lines.map(({ date, amount, otherParty }) => {
    const signed = (BigInt(amount) > 0n ? '+' : '') + formatAmount(amount, available.scale);
    const name = nameLen > 0 ? Array.from(otherParty).slice(0, nameLen).join('') : otherParty;
    return `${date.toISOString().slice(0, 10)} ${signed} ${name}`;
  });
  return message('command.accountDetails.response', formatMoney(available), rows.join('\n'));
}
