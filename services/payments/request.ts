import { createHash } from 'node:crypto';
import stringify from 'safe-stable-stringify';
import { v5 as uuidv5, v7 as uuidv7 } from 'uuid';
import type { PaymentRequest } from '../../domain/payments/payment.js';

export type PaymentOrder = Pick<PaymentRequest, 'ledgerId' | 'channel' | 'actor' | 'instruction'> & {
  /** Unique within the channel. Without one, every request is a payment of its own. */
  key?: string;
};

const PAYMENT_ID_NAMESPACE = '6f1c0b0e-5d0a-4b52-9a53-0c7d2f4e8a11';

/**
 * A repeat of a request gets the id of the first, so both have one address for their outcome.
 * Keys never expire, so neither the hash nor the id of a given order may ever change.
 */
export function newPaymentRequest({ key: givenKey, ...order }: PaymentOrder): PaymentRequest {
  const requestHash = createHash('sha256')
    .update(stringify([order.ledgerId, order.instruction]))
    .digest('hex');
  if (givenKey === undefined) {
    const id = uuidv7();
    return { id, key: id, requestHash, ...order };
  }
  const key = `${order.channel}:${givenKey}`;
  return { id: uuidv5(`${requestHash}:${key}`, PAYMENT_ID_NAMESPACE), key, requestHash, ...order };
}
