import { z } from 'zod';
import { placed, within } from '../../../domain/errors.js';
import type { Transfer } from '../../../domain/ledger/transfer.js';
import { declineError } from '../../../domain/payments/decline.js';
import type { PaymentOutcome } from '../../../domain/payments/payment.js';
import { scaleOf } from '../../../services/ledger/assets.js';
import { requireLedger } from '../../../services/ledger/ledgers.js';
import { newBatch } from '../../../services/payments/request.js';
import { type Route, route } from '../../http/route.js';
import { inTime } from '../../http/time-limit.js';
import { idempotencyHeaders, orderOf, type PayingCall } from '../payments/idempotency.js';
import { batchReply, toBatchReply } from '../payments/outcome-reply.js';
import { pendingResponse, toPendingReply } from '../payments/pending.js';
import { LEDGER_PATH, ledgerParams } from './paths.js';
import { type TransactionBody, transactionBody } from './transaction-body.js';
import { PAYMENT_ERRORS } from './transactions.js';
import { toTransfer, TRANSFER_ERRORS } from './transfer.js';

const MAX_TRANSACTIONS = 1000;
const MAX_BATCH_BYTES = 2 * 1024 * 1024;

const batchBody = z.strictObject({
  // No default: either guess would move money in a way that some caller did not mean.
  atomic: z.boolean().describe('True posts all or none. False gives each its own outcome.'),
  transactions: z.array(transactionBody).min(1).max(MAX_TRANSACTIONS),
});

export const batchRoutes: Route[] = [
  route({
    id: 'createBatch',
    method: 'post',
    path: `${LEDGER_PATH}/transactions/batch`,
    tag: 'Ledger',
    summary: `Post up to ${MAX_TRANSACTIONS} transactions, in order`,
    description: 'An atomic batch with a decline is answered with that error, which names the transaction.',
    permission: 'payments:create',
    request: { params: ledgerParams, headers: idempotencyHeaders, body: batchBody },
    responses: {
      201: { description: 'Each transaction has its outcome', schema: batchReply },
      202: pendingResponse,
    },
    maxBodyBytes: MAX_BATCH_BYTES,
    isUntimed: true,
    isBusy: true,
    errors: [...TRANSFER_ERRORS, ...PAYMENT_ERRORS],
    async handle(input, { gatherer }) {
      const { tenant, body, logFields } = input;
      const list = newBatch(orderOf(input), await inTime(toTransfers(input, body.transactions)), body.atomic);
      const { workflowId, outcomes } = await gatherer.submitBatch(tenant, list);
      logFields.workflowId = workflowId;

      const last = outcomes.at(-1);
      if (!last) throw new Error(`Run ${workflowId} gave no outcome`);
      if (last.status === 'pending') return toPendingReply(last, 'batches');
      if (last.status === 'declined' && last.decline.reason === 'KEY_REUSED')
        throw declineError(last.decline);
      if (body.atomic) refuseIfDeclined(outcomes);

      const headers = { 'X-Idempotency-Replayed': String(last.replayed) };
      return { status: 201, headers, body: toBatchReply(last.id, workflowId, outcomes) };
    },
  }),
];

async function toTransfers({ tenant, params }: PayingCall, bodies: TransactionBody[]): Promise<Transfer[]> {
  await requireLedger(tenant, params);
  const scales = new Map<string, number>();
  const transfers: Transfer[] = [];
  for (const [index, body] of bodies.entries()) {
    const [field, { asset }] = [`transactions[${index}]`, body.send];
    const scale = scales.get(asset) ?? (await scaleOf(tenant, params.ledgerId, asset, `${field}.send.asset`));
    scales.set(asset, scale);
    transfers.push(within(field, () => toTransfer(tenant, params.ledgerId, body, scale)));
  }
  return transfers;
}

function refuseIfDeclined(outcomes: PaymentOutcome[]): void {
  for (const [index, outcome] of outcomes.entries()) {
    if (outcome.status !== 'declined' || outcome.decline.reason === 'BATCH_DECLINED') continue;
    throw placed(`transactions[${index}]`, declineError(outcome.decline));
  }
}
