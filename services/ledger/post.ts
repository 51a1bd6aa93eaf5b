import pRetry from 'p-retry';
import { v7 as uuidv7 } from 'uuid';
import { isLockTimeout, isUniqueViolation } from '../../adapters/database/errors.js';
import { type Instruction, isTransfer, type Leg } from '../../domain/ledger/transfer.js';
import type { Decline } from '../../domain/payments/decline.js';
import type { PaymentRequest, PaymentResult } from '../../domain/payments/payment.js';
import type { Tenant } from '../tenants/tenant.js';

/**
 * Gives each payment its outcome, in order, in one database transaction. It is safe to run twice.
 * If a lock is not to be had in time, the payments that need it are deferred and the others go ahead.
 */
export async function postPayments(
  tenant: Tenant,
  requests: PaymentRequest[],
  workflowId: string,
): Promise<PaymentResult[]> {
  const postings = requests.map(toPosting);
  try {
    return await callPostPayments(tenant, postings, workflowId, { skipLocked: false });
  } catch (error) {
    if (!isLockTimeout(error)) throw error;
    return callPostPayments(tenant, postings, workflowId, { skipLocked: true });
  }
}

/**
 * Declines payments without looking at what they ask. That spends their keys, so that an attempt which is still
 * running cannot post afterwards. One that has already posted keeps its outcome, and returns it.
 */
export function declinePayments(
  tenant: Tenant,
  requests: PaymentRequest[],
  decline: Decline,
  workflowId: string,
): Promise<PaymentResult[]> {
  const postings = requests.map((request, position) => ({ ...toPostingHeader(request, position), decline }));
  return callPostPayments(tenant, postings, workflowId, { skipLocked: true });
}

async function callPostPayments(
  tenant: Tenant,
  postings: object[],
  workflowId: string,
  { skipLocked }: { skipLocked: boolean },
): Promise<PaymentResult[]> {
  const query = {
    name: 'post_payments',
    text: 'SELECT post_payments($1, $2, $3) AS outcomes',
    values: [JSON.stringify(postings), workflowId, skipLocked],
  };
  const { rows } = await pRetry(() => tenant.pool.query<{ outcomes: PaymentResult[] }>(query), {
    // Each lost race leaves one more of the keys spent, so there cannot be more of them than keys.
    shouldRetry: ({ error }) => isUniqueViolation(error, 'payments'),
    retries: postings.length,
    minTimeout: 0,
  });
  const outcomes = rows.flatMap((row) => row.outcomes);
  for (const outcome of outcomes) {
    if (outcome.status !== 'deferred' && !outcome.replayed)
      tenant.metrics.payments.inc({ status: outcome.status });
  }
  return outcomes;
}

// These shapes are the types `posting` and `posting_leg` of prisma/routines/post_payments.sql.

function toPostingHeader(
  { id, key, requestHash, ledgerId, channel, actor, instruction }: PaymentRequest,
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
  };
}

function toPosting(request: PaymentRequest, position: number): object {
  return Object.assign(toPostingHeader(request, position), toPostingBody(request.instruction));
}

function toPostingBody(instruction: Instruction): object {
  if (!isTransfer(instruction)) return { transaction_id: instruction.transactionId };
  return {
    transaction_id: uuidv7(),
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
  };
}

function toPostingLeg(side: 'from' | 'to', leg: Leg): object {
  return {
    side,
    alias: leg.alias,
    balance_key: leg.balanceKey,
    amount: leg.amount,
    description: leg.description,
    chart_of_accounts: leg.chartOfAccounts,
    route: leg.route,
    route_id: leg.routeId,
    metadata: leg.metadata,
  };
}
