import { defineSearchAttributeKey, type SearchAttributePair } from '@temporalio/common';

// Search attributes are not encrypted. They hold ids and plain words, never a name, a phone or an amount.
export const TENANT_ID = defineSearchAttributeKey('TenantId', 'KEYWORD');
const PAYMENT_IDS = defineSearchAttributeKey('PaymentIds', 'KEYWORD_LIST');
export const TRANSACTION_NUMBER = defineSearchAttributeKey('TransactionNumber', 'KEYWORD');
export const OUTCOME = defineSearchAttributeKey('Outcome', 'KEYWORD');

export const SEARCH_ATTRIBUTES = [TENANT_ID, PAYMENT_IDS, TRANSACTION_NUMBER, OUTCOME];

// Temporal allows a value 2 KiB.
const MAX_LISTED_PAYMENTS = 50;

export function listingPayments(payments: { id: string }[]): SearchAttributePair {
  return { key: PAYMENT_IDS, value: payments.slice(0, MAX_LISTED_PAYMENTS).map((payment) => payment.id) };
}

/** Temporal's own. On a run that a Schedule started, it is the time that the run stands for. */
export const SCHEDULED_START_TIME = defineSearchAttributeKey('TemporalScheduledStartTime', 'DATETIME');
