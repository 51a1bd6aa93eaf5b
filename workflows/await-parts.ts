import { CancellationScope, isCancellation, proxyLocalActivities, sleep } from '@temporalio/workflow';
import type { SmsActivities } from '../activities/sms.js';
import { PARTS_WAIT_MS } from '../domain/sms/arrival.js';
import type { ForTenant } from '../domain/tenant.js';
import { UNTIL_DONE } from '../temporal-config/retries.js';

const { giveUpOnPart } = proxyLocalActivities<SmsActivities>(UNTIL_DONE);

/** A part of a text may hold a PIN, so it is not kept for ever when the rest does not come. */
export async function awaitParts(part: ForTenant & { partId: string }): Promise<'joined' | 'incomplete'> {
  try {
    await sleep(PARTS_WAIT_MS, { summary: 'Wait for the other parts' });
  } catch (error) {
    // Cancelling the workflow only ends the wait early.
    if (!isCancellation(error)) throw error;
  }
  return CancellationScope.nonCancellable(() => giveUpOnPart(part));
}
