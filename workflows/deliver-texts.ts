import {
  ApplicationFailure,
  CancellationScope,
  proxyActivities,
  proxyLocalActivities,
} from '@temporalio/workflow';
import type { DeliveryActivities } from '../activities/delivery.js';
import type { TextPage } from '../domain/sms/operation.js';
import { FOR_THREE_DAYS, UNTIL_DONE } from '../temporal-config/retries.js';

const { sendTexts } = proxyActivities<DeliveryActivities>(FOR_THREE_DAYS);
const { giveUpOnTexts } = proxyLocalActivities<DeliveryActivities>(UNTIL_DONE);

/** Sends a page of texts. Each retry takes only those that have not gone yet. */
export async function deliverTexts(page: TextPage): Promise<void> {
  try {
    await sendTexts(page);
  } catch {
    const failed = await CancellationScope.nonCancellable(() => giveUpOnTexts(page));
    // Failing puts the workflow where an operator looks for trouble.
    if (failed > 0) throw ApplicationFailure.nonRetryable(`${failed} texts were never sent`, 'Undelivered');
  }
}
