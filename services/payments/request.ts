import { hash } from 'node:crypto';
import stringify from 'safe-stable-stringify';
import { parse as parseUuid, v5 as uuidv5, v7 as uuidv7 } from 'uuid';
import type { Instruction } from '../../domain/ledger/transfer.js';
import type { Batch, Channel, PaymentRequest } from '../../domain/payments/payment.js';

export type PaymentOrder = Pick<
  PaymentRequest,
  'ledgerId' | 'channel' | 'actor' | 'instruction' | 'textId'
> & {
  /** Unique within the channel. Without one, every request is a payment of its own. */
  key?: string;
};

const PAYMENT_ID_NAMESPACE = parseUuid('6f1c0b0e-5d0a-4b52-9a53-0c7d2f4e8a11');

/**
 * A repeat of a request gets the id of the first, so both have one address for their outcome.
 * Keys never expire, so neither the hash nor the id of a given order may ever change.
 */
export function newPaymentRequest({ key, ...order }: PaymentOrder): PaymentRequest {
  return { ...identify(order.channel, key, [order.ledgerId, order.instruction]), ...order };
}

/**
 * The payments of a batch share one hash, so a change to any of them shows. The first has the caller's key itself,
 * which thus cannot serve for a batch and a single payment both. Each id ends in the payment's place.
 */
export function newBatch(
  { key: givenKey, ...order }: Omit<PaymentOrder, 'instruction'>,
  instructions: Instruction[],
  isAtomic: boolean,
): { requests: PaymentRequest[]; batch: Batch } {
  const { id, key, requestHash } = identify(order.channel, givenKey, [
    order.ledgerId,
    instructions,
    isAtomic,
  ]);
  const requests = instructions.map((instruction, place) => ({
    id: idInBatch(id, place),
    key: place === 0 ? key : `${place}#${key}`,
    requestHash,
    ...order,
    instruction,
  }));
  return { requests, batch: { key, isAtomic } };
}

/** `id` is that of any payment of the batch. */
export function idInBatch(id: string, place: number): string {
  return id.slice(0, -3) + place.toString(16).padStart(3, '0');
}

export function identify(
  channel: Channel,
  givenKey: string | undefined,
  asked: unknown[],
): Pick<PaymentRequest, 'id' | 'key' | 'requestHash'> {
  const requestHash = hash('sha256', stringify(asked));
  if (givenKey === undefined) {
    const id = uuidv7();
    return { id, key: id, requestHash };
  }
  const key = `${channel}:${givenKey}`;
  return { id: uuidv5(Buffer.from(`${requestHash}:${key}`), PAYMENT_ID_NAMESPACE), key, requestHash };
}
