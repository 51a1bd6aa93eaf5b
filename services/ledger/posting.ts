// These shapes are the types `posting` and `posting_leg` of prisma/routines/post_payments.
import { newId } from '../../adapters/database/ids.js';
import { type Instruction, isTransfer, type Leg } from '../../domain/ledger/transfer.js';
import type { PaymentRequest } from '../../domain/payments/payment.js';
import type { Screened } from '../screening/screen-payments.js';

export function toPostingHeader(
  { id, key, requestHash, ledgerId, channel, actor, instruction, quote }: PaymentRequest,
  position: number,
): object {
  return {
    position,
    id,
    key,
    request_hash: requestHash,
    ledger_id: ledgerId,
    channel,
    actor,
    action: instruction.action,
    decline: quote?.decline,
  };
}

export function toPosting(
  request: PaymentRequest,
  position: number,
  { screening, decline }: Screened = {},
): object {
  const verdict = decline ? { decline } : { screening: screening?.row };
  return Object.assign(toPostingHeader(request, position), toPostingBody(request.instruction), verdict);
}

function toPostingBody(instruction: Instruction): object {
  if (instruction.action === 'revert') {
    const { transactionId, amount, description, metadata } = instruction;
    return { transaction_id: newId(), parent_id: transactionId, amount, description, metadata };
  }
  if (!isTransfer(instruction))
    return {
      transaction_id: instruction.transactionId,
      cancel_reason: instruction.reason,
      review_id: instruction.reviewId,
    };
  return {
    transaction_id: newId(),
    asset: instruction.asset,
    amount: instruction.amount,
    legs: [
      ...instruction.from.map((leg) => toPostingLeg('from', leg)),
      ...instruction.to.map((leg) => toPostingLeg('to', leg)),
    ],
    description: instruction.description,
    code: instruction.code,
    chart_of_accounts_group_name: instruction.chartOfAccountsGroupName,
    route: instruction.route,
    route_id: instruction.routeId,
    metadata: instruction.metadata,
    date: instruction.date,
    expires_at: instruction.expiresAt,
    expires_in_seconds: instruction.expiresInSeconds,
    claim: instruction.claim,
    is_history: instruction.isHistory,
  };
}

function toPostingLeg(side: 'from' | 'to', leg: Leg): object {
  return {
    side,
    alias: leg.alias,
    account_id: leg.accountId,
    balance_key: leg.balanceKey,
    amount: leg.amount,
    is_fee: leg.isFee,
    description: leg.description,
    chart_of_accounts: leg.chartOfAccounts,
    route: leg.route,
    route_id: leg.routeId,
    metadata: leg.metadata,
  };
}
