import type { z } from 'zod';
import type { Instruction, Settlement } from '../../../domain/ledger/transfer.js';
import { DECLINE_REASONS, declineError } from '../../../domain/payments/decline.js';
import { scaleOf } from '../../../services/ledger/assets.js';
import { type LedgerRef, requireLedger } from '../../../services/ledger/ledgers.js';
import { getTransaction } from '../../../services/ledger/transactions.js';
import { newPaymentRequest } from '../../../services/payments/request.js';
import { type ApiContext, type Caller, type Reply, type Route, route } from '../../http/route.js';
import { inTime } from '../../http/time-limit.js';
import { id } from '../fields.js';
import { idempotencyHeaders, keyIn } from '../payments/idempotency.js';
import { pendingReply, toPendingReply } from '../payments/pending.js';
import { LEDGER_ERRORS, LEDGER_PATH, ledgerParams } from './paths.js';
import { toTransfer, TRANSACTION_BODY_ERRORS, transactionBody } from './transaction-body.js';
import { toStepReply, toTransactionReply, transactionReply } from './transaction-reply.js';

const STATUS_AFTER: Record<Instruction['action'], string> = {
  post: 'CREATED',
  hold: 'PENDING',
  commit: 'APPROVED',
  cancel: 'CANCELED',
};

const transactionParams = ledgerParams.extend({ transactionId: id });

const paymentResponses = {
  201: {
    description: 'Done. `X-Idempotency-Replayed` says whether it was done before.',
    schema: transactionReply,
  },
  202: {
    description: 'Accepted and not yet done. It will be, once: ask at `location`.',
    schema: pendingReply,
  },
};

const PAYMENT_ERRORS = [...LEDGER_ERRORS, ...DECLINE_REASONS, 'OVERLOADED' as const];

export const transactionRoutes: Route[] = [
  route({
    id: 'createTransaction',
    method: 'post',
    path: `${LEDGER_PATH}/transactions/json`,
    tag: 'Ledger',
    summary: 'Move money, or hold it',
    permission: 'payments:create',
    request: { params: ledgerParams, headers: idempotencyHeaders, body: transactionBody },
    responses: paymentResponses,
    isUntimed: true,
    errors: [...TRANSACTION_BODY_ERRORS, ...PAYMENT_ERRORS],
    async handle(input, context) {
      const { tenant, params, body } = input;
      const findScale = (): Promise<number> =>
        scaleOf(tenant, params.ledgerId, body.send.asset, 'send.asset');
      const scale = await inTime(requireLedger(tenant, params).then(findScale));
      return pay(input, toTransfer(body, scale), context);
    },
  }),

  settlementRoute('commit', 'Commit a pending transaction'),
  settlementRoute('cancel', 'Cancel a pending transaction, and release its funds'),

  route({
    id: 'getTransaction',
    method: 'get',
    path: `${LEDGER_PATH}/transactions/{transactionId}`,
    tag: 'Ledger',
    summary: 'Read a transaction',
    permission: 'ledger:read',
    request: { params: transactionParams },
    responses: { 200: { description: 'The transaction, with all its operations', schema: transactionReply } },
    errors: [...LEDGER_ERRORS, 'TRANSACTION_NOT_FOUND'],
    async handle({ tenant, params }) {
      await requireLedger(tenant, params);
      const transaction = await getTransaction(tenant, params.ledgerId, params.transactionId);
      return { status: 200, body: toTransactionReply(transaction) };
    },
  }),
];

function settlementRoute(action: Settlement['action'], summary: string): Route {
  return route({
    id: `${action}Transaction`,
    method: 'post',
    path: `${LEDGER_PATH}/transactions/{transactionId}/${action}`,
    tag: 'Ledger',
    summary,
    permission: 'payments:create',
    request: { params: transactionParams, headers: idempotencyHeaders },
    responses: paymentResponses,
    isUntimed: true,
    errors: PAYMENT_ERRORS,
    async handle(input, context) {
      await inTime(requireLedger(input.tenant, input.params));
      return pay(input, { action, transactionId: input.params.transactionId }, context);
    },
  });
}

async function pay(
  input: Caller & { params: LedgerRef; headers: z.output<typeof idempotencyHeaders> },
  instruction: Instruction,
  { gatherer }: ApiContext,
): Promise<Reply<typeof paymentResponses>> {
  const { tenant, actor, params, headers, logFields } = input;
  const { ledgerId } = params;
  const key = keyIn(headers);
  const request = newPaymentRequest({
    key: key && `${ledgerId}:${key}`,
    ledgerId,
    channel: 'api',
    actor,
    instruction,
  });
  logFields.paymentId = request.id;

  const answer = await gatherer.submit(tenant, request);
  logFields.workflowId = answer.workflowId;
  if (answer.status === 'pending') return toPendingReply(answer);
  if (answer.status === 'declined') throw declineError(answer.decline);

  const body = toStepReply(answer.transaction, request.id, STATUS_AFTER[instruction.action]);
  return { status: 201, headers: { 'X-Idempotency-Replayed': String(answer.replayed) }, body };
}
