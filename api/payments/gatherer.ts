import { inSharedSpan } from '../../adapters/tracing/spans.js';
import { DomainError } from '../../domain/errors.js';
import type { PaymentRequest } from '../../domain/payments/payment.js';
import type { Tenant } from '../../services/tenants/tenant.js';
import { type Bound, gather, type Waiting } from '../gathering.js';
import { createBatchQueue } from './batch-queue.js';
import {
  type Answer,
  type List,
  refuseIfTooLarge,
  type Run,
  type RunOptions,
  runPayments,
  toAnswers,
} from './run.js';

export interface Gatherer {
  /** Answers once Temporal has the payment and its outcome is known, or the wait for it is over. */
  submit: (tenant: Tenant, request: PaymentRequest) => Promise<Answer>;
  /** A batch has a run to itself. */
  submitBatch: (tenant: Tenant, list: List) => Promise<Run>;
}

export const MAX_RUN: Bound = { count: 250, bytes: 400 * 1024 };
export const MAX_QUEUE: Bound = { count: 5000, bytes: 16 * 1024 * 1024 };
export const ENOUGH_FOR_SECOND_RUN = 64;

/** A run that takes longer than this stops holding back the payments behind it. */
const SLOW_RUN_MS = 500;

/** A workflow costs far more than a posting, so payments share runs. */
export function createGatherer(options: RunOptions): Gatherer {
  const enqueue = gather<PaymentRequest, Answer>({
    maxRun: MAX_RUN,
    maxQueue: MAX_QUEUE,
    enoughForSecondRun: ENOUGH_FOR_SECOND_RUN,
    overloaded: () =>
      new DomainError(
        'OVERLOADED',
        `The queue is at its bound of ${MAX_QUEUE.count} payments or ${MAX_QUEUE.bytes} bytes. This payment was not accepted.`,
      ),
    run: (tenant, group) => startRun(options, tenant, group),
  });
  return {
    submitBatch: createBatchQueue(options),
    async submit(tenant, request) {
      const bytes = Buffer.byteLength(JSON.stringify(request));
      refuseIfTooLarge(bytes);
      return enqueue(tenant, request, bytes);
    },
  };
}

/** Resolves when the next run may start, which can be before these payments are answered. */
function startRun(
  options: RunOptions,
  tenant: Tenant,
  run: Waiting<PaymentRequest, Answer>[],
): Promise<void> {
  return new Promise((letNextRunStart) => {
    const timer = setTimeout(letNextRunStart, SLOW_RUN_MS);
    const requests = run.map(({ request }) => request);
    tenant.metrics.runSize.observe(requests.length);
    void inSharedSpan('Run payments', run, () => runPayments(options, tenant, { requests }))
      .then((finished) => {
        letNextRunStart();
        return toAnswers(tenant, finished);
      })
      .then((answers) => answers.forEach((answer, index) => run[index]?.resolve(answer)))
      .catch((error: unknown) => run.forEach(({ reject }) => reject(error)))
      .finally(() => {
        clearTimeout(timer);
        letNextRunStart();
      });
  });
}
