import pLimit, { type LimitFunction } from 'p-limit';
import { DomainError } from '../../domain/errors.js';
import type { Tenant } from '../../services/tenants/tenant.js';
import { type List, refuseIfTooLarge, type Run, type RunOptions, runPayments } from './run.js';

// One in the database and one being made ready. More would only wait on each other's locks.
const BATCHES_AT_ONCE = 2;
const MAX_WAITING_BATCHES = 16;

export function createBatchQueue(options: RunOptions): (tenant: Tenant, list: List) => Promise<Run> {
  const queues = new Map<string, LimitFunction>();
  return async (tenant, list) => {
    refuseIfTooLarge(Buffer.byteLength(JSON.stringify(list)));
    const queue = queues.get(tenant.id) ?? pLimit(BATCHES_AT_ONCE);
    queues.set(tenant.id, queue);
    if (queue.pendingCount >= MAX_WAITING_BATCHES) {
      throw new DomainError(
        'OVERLOADED',
        `${MAX_WAITING_BATCHES} batches are waiting already. This one was not accepted.`,
      );
    }
    return queue(() => runPayments(options, tenant, list));
  };
}
