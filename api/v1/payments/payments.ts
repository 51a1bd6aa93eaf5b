import { z } from 'zod';
import { declineError } from '../../../domain/payments/decline.js';
import { workflowIdFor } from '../../../temporal-config/workflow-ids.js';
import { type Route, route } from '../../http/route.js';
import { lookUpPayment } from '../../payments/look-up.js';
import { errorBody, errorReply } from '../errors.js';
import { id } from '../fields.js';

const paymentReply = z
  .object({
    id: z.guid(),
    status: z.enum(['pending', 'posted', 'held', 'cancelled', 'declined']),
    workflowId: z.string().describe('Finds the payment in the Temporal Web UI.'),
    transactionId: z.guid().optional(),
    error: errorReply.optional(),
  })
  .meta({ id: 'Payment' });

export const paymentRoutes: Route[] = [
  route({
    id: 'getPayment',
    method: 'get',
    path: '/v1/payments/{paymentId}',
    tag: 'Payments',
    summary: "Read a payment's outcome",
    description: 'The address in a 202 answers `pending` until the outcome exists.',
    permission: 'ledger:read',
    request: {
      params: z.object({ paymentId: id }),
      query: z.object({
        run: id.optional().describe('From the address in a 202. Needed only while it is pending.'),
      }),
    },
    responses: { 200: { description: 'The payment', schema: paymentReply } },
    errors: ['PAYMENT_NOT_FOUND'],
    async handle({ tenant, params, query }, { temporal }) {
      const run = query.run && workflowIdFor(tenant.id, 'payments', query.run);
      const { outcome, workflowId } = await lookUpPayment(tenant, temporal, params.paymentId, run);
      const body = {
        id: outcome.id,
        status: outcome.status,
        workflowId,
        transactionId: 'transactionId' in outcome ? outcome.transactionId : undefined,
        error: outcome.status === 'declined' ? errorBody(declineError(outcome.decline)) : undefined,
      };
      return { status: 200, body };
    },
  }),
];
