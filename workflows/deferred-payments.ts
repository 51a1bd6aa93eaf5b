import { CancellationScope } from '@temporalio/workflow';
import type { PaymentList, SettledOutcome } from '../domain/payments/payment.js';
import { payAndWait } from './steps/pay.js';

/** Sees to their end the payments that a run had to leave behind. */
export function deferredPayments(list: PaymentList): Promise<SettledOutcome[]> {
  return CancellationScope.nonCancellable(() => payAndWait(list));
}
