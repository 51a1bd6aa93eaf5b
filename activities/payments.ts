import type { PaymentList, PaymentResult } from '../domain/payments/payment.js';
import { declinePayments, postPayments } from '../services/ledger/post.js';
import type { TenantDirectory } from '../services/tenants/directory.js';
import { type Activity, tenantActivity } from './define.js';

export interface PaymentActivities {
  postPayments: Activity<PaymentList, PaymentResult[]>;
  abandonPayments: Activity<PaymentList, PaymentResult[]>;
}

export function paymentActivities(tenants: TenantDirectory): PaymentActivities {
  return {
    postPayments: tenantActivity(tenants, async (tenant, { requests }, workflowId) => {
      const results = await postPayments(tenant, requests, workflowId);
      tenant.earlyResults.offer(workflowId, results);
      return results;
    }),
    abandonPayments: tenantActivity(tenants, (tenant, { requests }, workflowId) => {
      tenant.log.error('Declining after an unexpected fault', { paymentIds: requests.map(({ id }) => id) });
      return declinePayments(tenant, requests, { reason: 'PAYMENT_FAULT' }, workflowId);
    }),
  };
}
