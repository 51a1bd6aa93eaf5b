import { DomainError, type ErrorKind } from '../errors.js';

const EXPLANATIONS = {
  ACCOUNT_UNKNOWN: (alias) => `The ledger has no account ${alias} with the balance that the leg names.`,
  ACCOUNT_IN_OTHER_ASSET: (alias) => `Account ${alias} does not hold the transaction's asset.`,
  ACCOUNT_BLOCKED: (alias) => `Account ${alias} is blocked.`,
  SENDING_DISABLED: (alias) => `Account ${alias} may not send.`,
  RECEIVING_DISABLED: (alias) => `Account ${alias} may not receive.`,
  HOLD_ON_EXTERNAL_ACCOUNT: (alias) => `Funds of the external account ${alias} cannot be held.`,
  INSUFFICIENT_FUNDS: (alias) => `Account ${alias} does not have enough funds.`,
  UPPER_LIMIT_REACHED: (alias) => `Account ${alias} would pass its upper limit.`,
  TRANSACTION_NOT_FOUND: () => 'The ledger has no transaction with that id.',
  TRANSACTION_NOT_PENDING: () => 'Only a pending transaction can be committed or cancelled.',
  KEY_REUSED: () =>
    'This idempotency key was first used with a different request, so this one moved nothing.',
  PAYMENT_FAULT: () =>
    'An unexpected fault stopped this payment, and it moved nothing. Try again with a new key.',
} satisfies Partial<Record<ErrorKind, (alias: string) => string>>;

export type DeclineReason = keyof typeof EXPLANATIONS;

export const DECLINE_REASONS = Object.keys(EXPLANATIONS) as DeclineReason[];

/** Why a payment moved nothing. It is a value, stored with the key, so that a repeat gets the same answer. */
export interface Decline {
  reason: DeclineReason;
  /** The account at fault, where one is. */
  alias?: string;
}

export function declineError({ reason, alias = '' }: Decline): DomainError {
  return new DomainError(reason, EXPLANATIONS[reason](alias));
}
