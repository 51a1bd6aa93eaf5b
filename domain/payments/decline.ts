import { DomainError, type ErrorKind } from '../errors.js';
import { MAX_LEGS_A_SIDE } from '../ledger/transfer.js';
import { MAX_AMOUNT_DIGITS } from '../money/amount.js';
import { MAX_EVALUATIONS, MAX_LIMIT_CHECKS } from '../screening/bounds.js';

const EXPLANATIONS = {
  ACCOUNT_UNKNOWN: (alias) =>
    `The ledger has no account ${alias}, or it has no balance with the leg's balanceKey.`,
  ACCOUNT_IN_OTHER_ASSET: (alias) => `Account ${alias} does not hold the transaction's asset.`,
  ACCOUNT_BLOCKED: (alias) => `Account ${alias} is blocked.`,
  SENDING_DISABLED: (alias) => `Account ${alias} may not send.`,
  RECEIVING_DISABLED: (alias) => `Account ${alias} may not receive.`,
  HOLD_ON_EXTERNAL_ACCOUNT: (alias) => `Funds of the external account ${alias} cannot be held.`,
  INSUFFICIENT_FUNDS: (alias) => `Account ${alias} does not have enough funds.`,
  UPPER_LIMIT_REACHED: (alias) => `Account ${alias} would pass its upper limit.`,
  TRANSACTION_NOT_FOUND: () => 'The ledger has no transaction with that id.',
  TRANSACTION_NOT_PENDING: () => 'Only a pending transaction can be committed or cancelled.',
  TRANSACTION_NOT_APPROVED: () => 'Only an approved transaction can be reverted.',
  HOLD_EXPIRED: () => "The hold's expiresAt has passed.",
  ALREADY_REVERTED: () => 'All of the transaction has been reverted already.',
  IS_A_REVERSAL: () => 'A reversal cannot be reverted.',
  REFUND_TOO_LARGE: () => "amount is more than the transaction's amount less its revertedAmount.",
  BATCH_DECLINED: () => 'Another transaction of this atomic batch was declined, so none moved anything.',
  ROUTE_NOT_GIVEN: () => 'This ledger validates routes, so the transaction needs a routeId.',
  ROUTE_NOT_AN_ID: () => "This ledger validates routes, so route must be a transaction route's id.",
  TRANSACTION_ROUTE_NOT_FOUND: () => 'The ledger has no transaction route with that routeId.',
  ROUTE_LEGS_MISSING: () => 'The transaction needs a leg for each operation route of its transaction route.',
  LEG_NOT_IN_ROUTE: (alias) =>
    `The routeId of the leg for ${alias} is missing, or is not one that the transaction route has for that side.`,
  ROUTE_ALIAS_MISMATCH: (alias) => `The operation route of the leg for ${alias} is for another alias.`,
  ROUTE_ACCOUNT_TYPE_MISMATCH: (alias) =>
    `The operation route of the leg for ${alias} is for other account types.`,
  FEE_PACKAGES_TIE: () => "One fee package matches the transaction's route, and another its routeId.",
  FEE_CALCULATION_FAILED: () =>
    `With its fees, the transaction would have more than ${MAX_LEGS_A_SIDE} legs on a side, or an amount of more than ${MAX_AMOUNT_DIGITS} digits.`,
  FEE_CONSUMES_AMOUNT: (alias) => `A deducted fee would take all that ${alias} is to receive.`,
  PRICE_EXPIRED: () =>
    'The fees in this transaction were calculated more than an hour ago. Calculate them again.',
  ALREADY_BILLED: () => 'That billing package has been billed for that period already, by hand or by a run.',
  CHARGE_WAIVED: () => 'The charge was waived.',
  PAYMENT_DENIED: () => 'The rules deny this payment.',
  LIMIT_EXCEEDED: () => 'This payment would pass a limit.',
  TOO_COSTLY_TO_SCREEN: () =>
    `The payment's legs times the active rules come to more than ${MAX_EVALUATIONS}, or it counts in more than ${MAX_LIMIT_CHECKS} pots of limits. Send it in parts.`,
  NEEDS_REVIEW: () =>
    'The rules ask for a review, which neither an atomic batch nor a bill posted by hand can wait for.',
  UNDER_REVIEW: () => 'The transaction is held until its review is decided.',
  REVIEW_REJECTED: () => 'The payment was rejected in review, and its funds were released.',
  REVIEW_CANCELLED: () => 'The payment was cancelled, or expired, while it was in review.',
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
  /** The decision that explains it, where the rules or limits made one. */
  validationId?: string;
}

export function declineError({ reason, alias = '', validationId }: Decline): DomainError {
  const why = validationId === undefined ? '' : ` See /v1/validations/${validationId}.`;
  return new DomainError(reason, EXPLANATIONS[reason](alias) + why);
}
