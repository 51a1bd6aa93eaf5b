import { z } from 'zod';
import type { Instruction, Settlement } from '../../../domain/ledger/transfer.js';
import { readAmount } from '../../../domain/money/read-amount.js';
import { DECLINE_REASONS, declineError } from '../../../domain/payments/decline.js';
import { scaleOf } from '../../../services/ledger/assets.js';
import { requireLedger } from '../../../services/ledger/ledgers.js';
import { getTransaction } from '../../../services/ledger/transactions.js';
import { newPaymentRequest } from '../../../services/payments/request.js';
import { type ApiContext, type Reply, type Route, route } from '../../http/route.js';
import { inTime } from '../../http/time-limit.js';
import { decimal, METADATA_ERRORS } from '../fields.js';
import { idempotencyHeaders as headers, orderOf, type PayingCall } from '../payments/idempotency.js';
import { pendingResponse, toInReviewReply, toPendingReply } from '../payments/pending.js';
import { LEDGER_ERRORS, LEDGER_PATH, ledgerParams, TRANSACTION_PATH, transactionParams } from './paths.js';
import {
  annotationBody,
  inflowBody,
  MAX_TRANSACTION_BYTES,
  notesBody,
  outflowBody,
  type TransactionBody,
  transactionBody,
} from './transaction-body.js';
import { toStepReply, transactionReply } from './transaction-reply.js';
import { toTransfer, TRANSFER_ERRORS } from './transfer.js';

const STATUS_AFTER: Record<Instruction['action'], string> = {
  post: 'CREATED',
  hold: 'PENDING',
  note: 'NOTED',
  commit: 'APPROVED',
  cancel: 'CANCELED',
  revert: 'CREATED',
};

export const PAYMENT_ERRORS = [...LEDGER_ERRORS, ...DECLINE_REASONS, 'OVERLOADED' as const];

const responses = {
  201: {
    description: 'Done. `X-Idempotency-Replayed` says whether it was done before.',
    schema: transactionReply,
  },
  202: pendingResponse,
};

const paying = {
  method: 'post',
  tag: 'Ledger',
  permission: 'payments:create',
  responses,
  isUntimed: true,
} as const;

// Not nullable: a client that sends null for an amount that it failed to work out must not revert everything.
const reversalBody = notesBody
  .extend({ amount: decimal.optional().describe('For a partial refund.') })
  .optional();

export const transactionRoutes: Route[] = [
  creationRoute('json', 'createTransaction', 'Move money, or hold it', transactionBody),
  creationRoute('inflow', 'createInflow', 'Bring money in from outside', inflowBody),
  creationRoute('outflow', 'createOutflow', 'Send money outside, or hold it for that', outflowBody),
  creationRoute('annotation', 'createAnnotation', 'Record a transaction that moves nothing', annotationBody),

  settlementRoute('commit', 'Commit a pending transaction'),
  settlementRoute('cancel', 'Cancel a pending transaction, and release its funds'),

  route({
    ...paying,
    id: 'revertTransaction',
    path: `${TRANSACTION_PATH}/revert`,
    summary: 'Revert a transaction, or refund part of it',
    description: 'With no `amount` it sends back all that earlier refunds have left, fees included.',
    request: { params: transactionParams, headers, body: reversalBody },
    errors: [...PAYMENT_ERRORS, ...METADATA_ERRORS, 'AMOUNT_NOT_POSITIVE'],
    async handle(input, context) {
      const { tenant, params, body: { amount: written, ...notes } = {} } = input;
      const { ledgerId, transactionId } = params;
      await inTime(requireLedger(tenant, params));
      const original =
        written === undefined ? undefined : await inTime(getTransaction(tenant, ledgerId, transactionId));
      const amount = original && readAmount(written ?? '', original.scale, 'amount').toString();
      return pay(input, { action: 'revert', transactionId, amount, ...notes }, context);
    },
  }),
];

function creationRoute(
  form: 'json' | 'inflow' | 'outflow' | 'annotation',
  id: string,
  summary: string,
  body: z.ZodType<TransactionBody>,
): Route {
  return route({
    ...paying,
    id,
    path: `${LEDGER_PATH}/transactions/${form}`,
    summary,
    request: { params: ledgerParams, headers, body },
    maxBodyBytes: MAX_TRANSACTION_BYTES,
    isBusy: true,
    errors: [...TRANSFER_ERRORS, ...PAYMENT_ERRORS],
    async handle(input, context) {
      const { tenant, params, body } = input;
      const findScale = (): Promise<number> =>
        scaleOf(tenant, params.ledgerId, body.send.asset, 'send.asset');
      const scale = await inTime(requireLedger(tenant, params).then(findScale));
      const transfer = toTransfer(tenant, params.ledgerId, body, scale);
      return pay(
        input,
        form === 'annotation' ? { ...transfer, action: 'note', claim: undefined } : transfer,
        context,
      );
    },
  });
}

function settlementRoute(action: Settlement['action'], summary: string): Route {
  return route({
    ...paying,
    id: `${action}Transaction`,
    path: `${TRANSACTION_PATH}/${action}`,
    summary,
    // A hold is settled whole. A caller who sends an amount must be told so, not ignored.
    request: { params: transactionParams, headers, body: z.strictObject({}).optional() },
    errors: PAYMENT_ERRORS,
    async handle(input, context) {
      await inTime(requireLedger(input.tenant, input.params));
      return pay(input, { action, transactionId: input.params.transactionId }, context);
    },
  });
}

async function pay(
  call: PayingCall,
  instruction: Instruction,
  { gatherer }: ApiContext,
): Promise<Reply<typeof responses>> {
  const request = newPaymentRequest({ ...orderOf(call), instruction });
  call.logFields.paymentId = request.id;

  const answer = await gatherer.submit(call.tenant, request);
  call.logFields.workflowId = answer.workflowId;
  if (answer.status === 'pending') return toPendingReply(answer);
  if (answer.status === 'in_review') return toInReviewReply(answer);
  if (answer.status === 'declined') throw declineError(answer.decline);

  const body = toStepReply(answer.transaction, request.id, STATUS_AFTER[instruction.action]);
  return { status: 201, headers: { 'X-Idempotency-Replayed': String(answer.replayed) }, body };
}
