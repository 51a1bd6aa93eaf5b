import { isCancellation, proxyLocalActivities, sleep, TemporalFailure } from '@temporalio/workflow';
import type { PaymentActivities } from '../../activities/payments.js';
import type { Deferral, PaymentList, PaymentRequest, SettledOutcome } from '../../domain/payments/payment.js';
import { UNTIL_DONE_OR_FAULT } from '../../temporal-config/retries.js';

const { postPayments, abandonPayments } = proxyLocalActivities<PaymentActivities>(UNTIL_DONE_OR_FAULT);

const FIRST_PAUSE_MS = 500;
const LONGEST_PAUSE_MS = 60_000;

/**
 * The steps of every payment, from any door. Gives one result for each request, in order.
 * A payment that would hold up the others is deferred.
 * When a list meets an unexpected fault, it is halved until the payment at fault is alone.
 */
export async function pay(list: PaymentList): Promise<(SettledOutcome | Deferral)[]> {
  const { requests } = list;
  try {
    return await postPayments(list);
  } catch (error) {
    if (!isActivityFault(error)) throw error;
    if (requests.length <= 1) return abandon(list);

    const middle = Math.ceil(requests.length / 2);
    const first = await pay({ ...list, requests: requests.slice(0, middle) });
    const second = await pay({ ...list, requests: requests.slice(middle) });
    return [...first, ...second];
  }
}

/** As `pay`, but tries the deferred ones again until all are settled. Outcomes come in order of settlement. */
export async function payAndWait(list: PaymentList, pauseMs = FIRST_PAUSE_MS): Promise<SettledOutcome[]> {
  const results = await pay(list);
  const settled = results.filter((result) => result.status !== 'deferred');
  if (settled.length === results.length) return settled;

  await sleep(pauseMs);
  const rest = await payAndWait(deferredOf(list, results), Math.min(2 * pauseMs, LONGEST_PAUSE_MS));
  return [...settled, ...rest];
}

/** For a workflow that is already running, and has one payment to make. */
export async function payOne(tenantId: string, request: PaymentRequest): Promise<SettledOutcome> {
  const [outcome] = await payAndWait({ tenantId, requests: [request] });
  if (!outcome) throw new Error(`Payment ${request.id} was given no outcome`);
  return outcome;
}

export function deferredOf(list: PaymentList, results: (SettledOutcome | Deferral)[]): PaymentList {
  return { ...list, requests: list.requests.filter((_, index) => results[index]?.status === 'deferred') };
}

/** A fault does not say whether the payment posted. Spending its key settles that, one way or the other. */
async function abandon(list: PaymentList): Promise<(SettledOutcome | Deferral)[]> {
  try {
    return await abandonPayments(list);
  } catch (error) {
    if (!isActivityFault(error)) throw error;
    return list.requests.map(({ id }) => ({ id, status: 'deferred' }));
  }
}

/** A local activity's failure comes as it was thrown, with no `ActivityFailure` around it. */
function isActivityFault(error: unknown): boolean {
  return error instanceof TemporalFailure && !isCancellation(error);
}
