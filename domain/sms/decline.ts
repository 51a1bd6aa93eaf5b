import { formatMoney } from '../money/amount.js';
import type { Decline } from '../payments/decline.js';
import { type Message, message, type MessageKey } from './messages.js';
import type { PayOperation } from './operation.js';

/** Tells the payer why a payment moved nothing. */
export function explainDecline(decline: Decline, { money, payer, payee }: PayOperation): Message {
  return message(keyFor(decline, payer.alias), payee.name, formatMoney(money));
}

function keyFor({ reason, alias }: Decline, payerAlias: string): MessageKey {
  switch (reason) {
    case 'INSUFFICIENT_FUNDS':
      return 'error.NOT_ENOUGH_FUNDS';
    case 'UPPER_LIMIT_REACHED':
      return 'error.RECEIVER_UPPER_LIMIT';
    case 'ACCOUNT_UNKNOWN':
    case 'ACCOUNT_IN_OTHER_ASSET':
    case 'ACCOUNT_BLOCKED':
    case 'SENDING_DISABLED':
    case 'RECEIVING_DISABLED':
      return alias === payerAlias ? 'error.PAYER_CANNOT_SEND' : 'error.RECEIVER_CANNOT_RECEIVE';
    case 'HOLD_ON_EXTERNAL_ACCOUNT':
    case 'TRANSACTION_NOT_FOUND':
    case 'TRANSACTION_NOT_PENDING':
    case 'KEY_REUSED':
    case 'PAYMENT_FAULT':
      return 'error.UNKNOWN_COMMAND_ERROR';
  }
}
