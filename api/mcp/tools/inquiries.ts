import { z } from 'zod';
import { isUuid } from '../../../domain/ids.js';
import type { paymentSummary } from '../../v1/console/payments.js';
import { text } from '../../v1/fields.js';
import type { fullCaseReply } from '../../v1/reviews/review-reply.js';
import type { recordReply } from '../../v1/screening/validation-reply.js';
import { type Api, unless } from '../api-client.js';
import { readTool, type Tool } from '../tool.js';
import { inLedger, moment, question, withCursor } from './arguments.js';
import type { Transaction } from './ledger.js';
import { findLedger, type Ledger, notFound, type Page } from './look-ups.js';

type Payment = z.input<typeof paymentSummary>;

const MEANINGS: Record<Payment['status'], string> = {
  posted: 'The money has moved.',
  held: "The payer's funds are on hold, until the transaction is committed or cancelled.",
  in_review: "The payer's funds are on hold, until a reviewer decides. See `review` and `screening`.",
  declined: 'No money moved. `payment.error` says why.',
  rejected: "It was rejected in review, and the payer's funds were released. See `review`.",
  cancelled: "Its hold was cancelled, and the payer's funds were released.",
  expired: "Its hold ran out, and the payer's funds were released.",
  noted: 'It is an annotation, which moves no money.',
};

const PAYMENT_NAME = 'must be an id, or a transaction number';

export const inquiryTools: Tool[] = [
  readTool({
    name: 'search-payments',
    title: 'Search payments',
    description: 'Finds payments from every channel, declined ones too, newest first.',
    input: z.strictObject({
      query: question.optional().describe('Part of an alias or of a description.'),
      status: z.enum(Object.keys(MEANINGS)).optional(),
      channel: text(50).optional().describe('Such as api, sms or billing.'),
      recorded_from: moment.optional(),
      recorded_to: moment.optional(),
      ...inLedger,
      ...withCursor,
    }),
    read: async ({ organization_id, ledger_id, query: q, ...filters }, api) =>
      api.get(`${(await findLedger(api, { organization_id, ledger_id })).path}/payments`, { q, ...filters }),
  }),

  readTool({
    name: 'explain-payment',
    title: 'Explain a payment',
    description:
      'Tells what became of a payment and why: its legs and fees, the rules and limits that bore on it, its review, and any refunds.',
    input: z.strictObject({
      payment: z
        .union([z.string(), z.int()], PAYMENT_NAME)
        .transform(String)
        .refine((name) => isUuid(name) || /^\d{1,18}$/.test(name), PAYMENT_NAME)
        .describe("A payment's or a transaction's id, or the transaction number on a receipt."),
      ...inLedger,
    }),
    async read(input, api) {
      const ledger = await findLedger(api, input);
      const { payment, steps } = await timelineOf(api, ledger, input.payment);
      const { transactionId, validationId, reviewId } = payment;
      const [transaction, decision, review] = await Promise.all([
        transactionId ? api.get<Transaction>(`${ledger.path}/transactions/${transactionId}`) : undefined,
        validationId ? api.get<z.output<typeof recordReply>>(`/v1/validations/${validationId}`) : undefined,
        reviewId ? api.get<z.input<typeof fullCaseReply>>(`/v1/reviews/${reviewId}`) : undefined,
      ]);
      return {
        meaning: MEANINGS[payment.status],
        payment,
        refunded: transaction?.revertedAmount,
        legs: transaction?.operations.map(toLeg),
        screening: decision
          ? {
              decision: decision.decision,
              reason: decision.reason,
              ...decision.explanation,
              amountsAreIn: 'minor units',
            }
          : 'It was not screened.',
        review: review && { status: review.status, expiresAt: review.expiresAt, history: review.history },
        timeline: steps.map(({ id, action, outcome, amount, actorName, recordedAt }) => ({
          ...{ paymentId: id, action, outcome, amount, actorName, recordedAt },
        })),
      };
    },
  }),
];

async function timelineOf(
  api: Api,
  { path }: Ledger,
  name: string,
): Promise<{ payment: Payment; steps: Payment[] }> {
  const read = (id: string): ReturnType<typeof timelineOf> => api.get(`${path}/payments/${id}`);
  const byId = isUuid(name) ? await read(name).catch(unless(404)) : undefined;
  if (byId) return byId;
  const [found] = (await api.get<Page<Payment>>(`${path}/payments`, { q: name, limit: 1 })).items;
  if (!found) throw notFound('This ledger has no such payment. One that is still pending is not here yet.');
  return read(found.id);
}

function toLeg({
  accountAlias,
  type,
  amount,
  isFee,
  description,
  balanceAfter,
}: Transaction['operations'][number]): object {
  return {
    accountAlias,
    type,
    amount: amount.value,
    fee: isFee ? description : undefined,
    availableAfter: balanceAfter.available,
  };
}
