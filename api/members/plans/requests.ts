import { z } from 'zod';
import { identityOf } from '../../../services/banking/requests.js';
import {
  acceptRequest,
  changeExpiration,
  endRequest,
  readRequestToPay,
  requestPayment,
  rescheduleRequest,
} from '../../../services/plans/requests.js';
import { orderBody, orderIn } from '../banking/order.js';
import {
  isPending,
  locationOf,
  moneyHeaders,
  payForPlan,
  pendingReply,
  pendingResponse,
} from '../banking/pay.js';
import {
  dataForPerform,
  optionsQuery,
  paymentPreview,
  showOptions,
  showPreview,
} from '../banking/preview.js';
import { showTransaction, transaction } from '../banking/shapes.js';
import { DONE, key, moment, momentIn, NO_CONTENT, ofOwner } from '../fields.js';
import { type MemberRoute, memberRoute } from '../http/route.js';
import { planView, viewPlan } from './shapes.js';

const usual = { tag: 'Members: plans and requests', access: 'signedIn' } as const;
const acting = { ...usual, method: 'post', isConfirmed: true } as const;
const params = z.object({ key });
const comments = z.string().max(1000);

export const requestRoutes: MemberRoute[] = [
  memberRoute({
    ...usual,
    id: 'getDataForSendPaymentRequest',
    method: 'get',
    path: '/api/{owner}/payment-requests/data-for-send',
    summary: 'Tell which payment types can be asked for',
    request: { params: ofOwner, query: optionsQuery },
    responses: { 200: { description: 'What a request form needs', schema: dataForPerform } },
    handle: async ({ visitor, params, query }) => ({
      status: 200,
      body: await showOptions(visitor, 'payments:request', params.owner, query),
    }),
  }),

  memberRoute({
    ...usual,
    id: 'sendPaymentRequest',
    method: 'post',
    path: '/api/{owner}/payment-requests',
    summary: 'Ask `subject` to pay the owner',
    request: {
      params: ofOwner,
      headers: moneyHeaders,
      body: orderBody.extend({ expirationDate: moment.optional().describe('In a week, by default.') }),
    },
    responses: { 201: { description: 'The request', schema: planView } },
    async handle({ visitor, call, params, headers, body }) {
      const order = {
        ...orderIn(visitor, params.owner, body),
        expirationDate: momentIn(visitor, 'expirationDate', body.expirationDate, 'end'),
      };
      const { plan } = await requestPayment(
        visitor,
        identityOf(visitor, headers['idempotency-key'], { request: { ...params, ...body } }),
        order,
      );
      return {
        status: 201,
        headers: locationOf(call, 'transactions', plan.number),
        body: await viewPlan(visitor, plan),
      };
    },
  }),

  memberRoute({
    ...usual,
    id: 'previewPaymentRequest',
    method: 'get',
    path: '/api/payment-requests/{key}/preview',
    summary: 'Tell what agreeing to a request would cost',
    request: { params },
    responses: {
      200: {
        description: 'Nothing is reserved',
        schema: paymentPreview.extend({ paymentRequest: planView }),
      },
    },
    async handle({ visitor, params }) {
      const { plan, payment } = await readRequestToPay(visitor, params.key);
      const { total, ...preview } = await showPreview(visitor, payment);
      return { status: 200, body: { ...preview, paymentRequest: await viewPlan(visitor, plan) } };
    },
  }),

  ...(['accept', 'reschedule'] as const).map((action) =>
    memberRoute({
      ...acting,
      id: `${action}PaymentRequest`,
      path: `/api/payment-requests/{key}/${action}`,
      summary:
        action === 'accept'
          ? 'Pay a request, now or on a date'
          : 'Change the date on which a request is paid',
      isUntimed: true,
      request: { params, body: z.object({ comments: comments.optional(), processDate: moment.optional() }) },
      responses: {
        201: { description: 'The payment', schema: transaction },
        202: pendingResponse,
        ...NO_CONTENT,
      },
      errors: ['PAYMENT_REFUSED'],
      async handle({ visitor, call, params, body }, context) {
        const answer = { ...body, processDate: momentIn(visitor, 'processDate', body.processDate) };
        const { plan, pay } = await (action === 'accept' ? acceptRequest : rescheduleRequest)(
          visitor,
          params.key,
          answer,
        );
        if (!pay) return DONE;
        const paid = await payForPlan(visitor, context, { plan, pay });
        if (isPending(paid)) return pendingReply(call, paid);
        return {
          status: 201,
          headers: locationOf(call, 'transactions', paid.number),
          body: showTransaction(visitor, paid),
        };
      },
    }),
  ),

  ...(['reject', 'cancel'] as const).map((action) =>
    memberRoute({
      ...acting,
      id: `${action}PaymentRequest`,
      path: `/api/payment-requests/{key}/${action}`,
      summary: action === 'reject' ? 'As its payer, refuse a request' : 'Take back a request',
      request: { params, text: comments },
      responses: NO_CONTENT,
      async handle({ visitor, params, text }) {
        await endRequest(visitor, params.key, action, text || undefined);
        return DONE;
      },
    }),
  ),

  memberRoute({
    ...acting,
    id: 'changePaymentRequestExpiration',
    path: '/api/payment-requests/{key}/change-expiration',
    summary: 'Change when a request expires',
    request: { params, body: z.object({ newExpirationDate: moment, comments: comments.optional() }) },
    responses: NO_CONTENT,
    async handle({ visitor, params, body }) {
      await changeExpiration(
        visitor,
        params.key,
        momentIn(visitor, 'newExpirationDate', body.newExpirationDate, 'end'),
        body.comments,
      );
      return DONE;
    },
  }),
];
