import type { Decline } from '../../domain/payments/decline.js';
import type { SettledOutcome } from '../../domain/payments/payment.js';
import type { Tenant } from '../tenants/tenant.js';

export interface RecordedPayment {
  outcome: SettledOutcome;
  /** The workflow that gave the payment its outcome. */
  workflowId: string;
}

export async function findPayment(tenant: Tenant, id: string): Promise<RecordedPayment | undefined> {
  const payment = await tenant.db.payment.findUnique({ where: { id } });
  if (!payment) return undefined;

  const { status, transactionId, decline, workflowId } = payment;
  const outcome: SettledOutcome =
    status === 'declined' || transactionId === null
      ? { id, status: 'declined', decline: decline as unknown as Decline, replayed: false }
      : { id, status, transactionId, replayed: false };
  return { outcome, workflowId };
}
