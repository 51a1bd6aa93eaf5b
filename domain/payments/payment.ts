import type { Actor } from '../audit/actor.js';
import { type Instruction, isTransfer, type Leg } from '../ledger/transfer.js';
import { formatMoney } from '../money/amount.js';
import type { ForTenant } from '../tenant.js';
import type { Decline } from './decline.js';

/** The door that a payment came through. */
export type Channel = 'api' | 'sms' | 'system';

/** One request to move money. */
export interface PaymentRequest {
  id: string;
  /** Posts at most once, for ever. */
  key: string;
  /** Tells a repeat of the request from another request under the same key. */
  requestHash: string;
  ledgerId: string;
  channel: Channel;
  actor: Actor;
  instruction: Instruction;
}

export interface PaymentList extends ForTenant {
  requests: PaymentRequest[];
}

/** `replayed` marks an outcome that an earlier request with the same key had already been given. */
export type SettledOutcome =
  | { id: string; status: 'posted' | 'held' | 'cancelled'; transactionId: string; replayed: boolean }
  | { id: string; status: 'declined'; decline: Decline; replayed: boolean };

/** The payment has no outcome yet. The named workflow will give it one. */
export interface PendingOutcome {
  id: string;
  status: 'pending';
  workflowId: string;
}

export type PaymentOutcome = SettledOutcome | PendingOutcome;

/** The payment cannot be settled just now, as when someone holds a lock on its balance. Nothing was written. */
export interface Deferral {
  id: string;
  status: 'deferred';
}

/** What one attempt at a payment comes to. */
export type PaymentResult = SettledOutcome | Deferral;

/** One line for an operator. */
export function describePayments(requests: PaymentRequest[]): string {
  const [first] = requests;
  if (!first || requests.length > 1) return `${requests.length} payments`;

  const { instruction } = first;
  if (!isTransfer(instruction))
    return `${VERBS[instruction.action]} transaction ${instruction.transactionId}`;
  const parties = `from ${describeSide(instruction.from)} to ${describeSide(instruction.to)}`;
  return `${VERBS[instruction.action]} ${formatMoney(instruction)} ${parties}`;
}

const VERBS: Record<Instruction['action'], string> = {
  post: 'Pay',
  hold: 'Hold',
  commit: 'Commit',
  cancel: 'Cancel',
};

function describeSide(legs: Leg[]): string {
  const [first] = legs;
  return first && legs.length === 1 ? first.alias : `${legs.length} accounts`;
}
