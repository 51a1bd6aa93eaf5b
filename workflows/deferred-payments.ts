import { CancellationScope, continueAsNew } from '@temporalio/workflow';
import type { PaymentList, SettledOutcome } from '../domain/payments/payment.js';
import { deferredOf, pauseAfter, pay } from './steps/pay.js';

interface Deferred extends PaymentList {
  /** What earlier runs of this workflow have settled. */
  settled?: SettledOutcome[];
}

const ROUNDS_A_RUN = 20;

/** Sees to their end the payments that a run had to leave behind, however long that takes. */
export function deferredPayments({ settled = [], ...list }: Deferred): Promise<SettledOutcome[]> {
  return CancellationScope.nonCancellable(async () => {
    let waiting = list;
    for (let round = 0; round < ROUNDS_A_RUN; round++) {
      const results = await pay(waiting);
      settled.push(...results.filter((result) => result.status !== 'deferred'));
      waiting = deferredOf(waiting, results);
      if (waiting.requests.length === 0) return settled;
      await pauseAfter(round);
    }
    // Otherwise the history would grow until Temporal ended the workflow, and the payments with it.
    return continueAsNew<typeof deferredPayments>({ ...waiting, settled });
  });
}
