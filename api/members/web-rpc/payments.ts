import { z } from 'zod';
import { fieldError } from '../../../domain/errors.js';
import { validate } from '../../../domain/validate.js';
import { requireConfirmation } from '../../../services/access/confirm.js';
import { readCurrencies } from '../../../services/banking/currencies.js';
import { readOptions } from '../../../services/banking/prepare.js';
import { decimal } from '../../v1/fields.js';
import { isPending, moneyHeaders, pendingReply, performPayment } from '../banking/pay.js';
import { showTransaction } from '../banking/shapes.js';
import { confirmationIn } from '../http/arrive.js';
import { currencyVO, ownerVO, typeVO } from './accounts.js';
import { operation, type Service } from './operation.js';
import { entity, model } from './values.js';

export const transactionService: Service = {
  getPaymentData: operation({
    params: { from: entity, to: entity.optional(), type: entity.optional() },
    isReadOnly: true,
    async run({ from, to }, { visitor }) {
      const { own, other, types } = await readOptions(visitor, 'payments:make', from, to);
      const currencyOf = await readCurrencies(visitor.tenant, visitor.definitions);
      return {
        ...model('banking.transactions.PerformPaymentData'),
        from: ownerVO(visitor, own.owner),
        to: other && ownerVO(visitor, other.owner),
        paymentTypes: types.map((type) => ({
          ...typeVO(visitor, type.name),
          currency: currencyVO(currencyOf(type.from)),
        })),
      };
    },
  }),
};

/** The PHP library says `from` and `to`, and the Java one `owner` and `subject`. */
const payment = z.object({
  owner: entity.optional(),
  from: entity.optional(),
  subject: entity.optional(),
  to: entity.optional(),
  type: entity.optional(),
  currency: entity.optional(),
  amount: decimal,
  description: z.string().max(256).optional(),
  confirmationPassword: z.string().max(500).optional(),
});

const AUTHORIZATION = {
  pending: 'PENDING_AUTHORIZATION',
  authorized: 'AUTHORIZED',
  denied: 'DENIED',
  canceled: 'CANCELED',
  expired: 'EXPIRED',
};

export const paymentService: Service = {
  perform: operation({
    params: { payment },
    isUntimed: true,
    async run(
      { payment: { from = 'self', to, owner = from, subject = to, confirmationPassword, ...rest } },
      { visitor, call, context },
    ) {
      if (subject === undefined) throw fieldError('MISSING_FIELD', 'payment.subject', 'is required');
      await requireConfirmation(visitor, confirmationPassword ?? confirmationIn(call));
      const headers = validate(moneyHeaders, call.headers, 'headers') as z.output<typeof moneyHeaders>;
      const paid = await performPayment(
        visitor,
        context,
        { ...rest, owner, subject },
        headers['idempotency-key'],
      );

      const vo = model('banking.transactions.PaymentVO');
      // Any status but 200 is an exception to these clients, and this payment has not failed.
      if (isPending(paid))
        return {
          ...vo,
          authorizationStatus: AUTHORIZATION.pending,
          location: pendingReply(call, paid).body.location,
        };
      const { id, transactionNumber, date, amount, description } = showTransaction(visitor, paid);
      return {
        ...{ ...vo, id, transactionNumber, date, amount, description },
        type: typeVO(visitor, paid.route),
        currency: currencyVO(paid.from.asset),
        fromOwner: ownerVO(visitor, paid.from.member),
        toOwner: ownerVO(visitor, paid.to.member),
        authorizationStatus: paid.authorizationStatus && AUTHORIZATION[paid.authorizationStatus],
      };
    },
  }),
};
