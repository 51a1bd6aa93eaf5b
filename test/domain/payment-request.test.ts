import { expect, test } from '@jest/globals';
import { SYSTEM_ACTOR } from '../../domain/audit/actor.js';
import { simpleTransfer } from '../../domain/ledger/transfer.js';
import { newPaymentRequest } from '../../services/payments/request.js';

const instruction = simpleTransfer({ amount: '1200', asset: 'UNITS', scale: 2 }, '@c1', '@c2');
const order = {
  key: 'k-7',
  ledgerId: '00000000-0000-7000-8000-000000000000',
  channel: 'api',
  actor: SYSTEM_ACTOR,
  instruction,
};

test('the hash and id of an order are fixed, since stored keys never expire', () => {
  expect(newPaymentRequest(order)).toMatchObject({
    key: 'api:k-7',
    requestHash: '70d7d6c4df078bf96d3e40f0cfad58fd0de2268cca8606b8568333b32f8e114a',
    id: '23666906-c66e-5144-bec6-4db94483d497',
  });
});

test('the order of fields, and who sends it, make no difference', () => {
  const first = { ...order, instruction: { ...instruction, metadata: { a: 1, b: 2 } } };
  const second = {
    ...order,
    actor: { ...SYSTEM_ACTOR, ipAddress: '127.0.0.2' },
    instruction: { metadata: { b: 2, a: 1 }, route: undefined, ...instruction },
  };
  expect(newPaymentRequest(second).id).toBe(newPaymentRequest(first).id);
});

test("one channel's keys cannot spend another's", () => {
  expect(newPaymentRequest({ ...order, channel: 'sms' }).key).not.toBe(newPaymentRequest(order).key);
});
