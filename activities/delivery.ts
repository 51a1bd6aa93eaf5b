import { ApplicationFailure, heartbeat } from '@temporalio/activity';
import type { TextPage } from '../domain/sms/operation.js';
import { giveUpOnTexts, sendTexts } from '../services/sms/deliver.js';
import type { TenantDirectory } from '../services/tenants/directory.js';
import { FAILURE } from '../temporal-config/retries.js';
import { type Activity, tenantActivity } from './define.js';

export interface DeliveryActivities {
  sendTexts: Activity<TextPage, void>;
  giveUpOnTexts: Activity<TextPage, number>;
}

const HEARTBEAT_INTERVAL_MS = 3000;

export function deliveryActivities(tenants: TenantDirectory): DeliveryActivities {
  return {
    sendTexts: tenantActivity(tenants, async (tenant, { textIds }, workflowId) => {
      // A slow gateway must not look like a dead worker, or the texts would be sent a second time.
      const pulse = setInterval(() => heartbeat(), HEARTBEAT_INTERVAL_MS);
      const unsent = await sendTexts(tenant, textIds, workflowId).finally(() => clearInterval(pulse));
      if (unsent > 0)
        throw ApplicationFailure.retryable(`${unsent} texts are still to send`, FAILURE.unavailable);
    }),
    giveUpOnTexts: tenantActivity(tenants, (tenant, { textIds }, workflowId) =>
      giveUpOnTexts(tenant, textIds, workflowId),
    ),
  };
}
