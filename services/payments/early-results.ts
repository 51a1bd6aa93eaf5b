import type { PaymentResult } from '../../domain/payments/payment.js';

/**
 * When the API and the worker are one process, the results of a posting can reach the callers as soon as they
 * are committed, while Temporal is still recording the end of the run.
 */
export interface EarlyResults {
  /** Call it before the run starts. Gives the run's first posting, or nothing if none comes in time. */
  expect: (workflowId: string, withinMs: number) => Promise<PaymentResult[] | undefined>;
  offer: (workflowId: string, results: PaymentResult[]) => void;
}

export function createEarlyResults(): EarlyResults {
  const expected = new Map<string, (results?: PaymentResult[]) => void>();
  return {
    expect: (workflowId, withinMs) =>
      new Promise((resolve) => {
        const settle = (results?: PaymentResult[]): void => {
          clearTimeout(timer);
          expected.delete(workflowId);
          resolve(results);
        };
        const timer = setTimeout(settle, withinMs);
        expected.set(workflowId, settle);
      }),
    offer: (workflowId, results) => expected.get(workflowId)?.(results),
  };
}
