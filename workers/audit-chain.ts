import { extendChain } from '../services/audit/chain.js';
import type { Tenant } from '../services/tenants/tenant.js';
import { type Loop, startLoop } from '../adapters/loop.js';

const PAGE_SIZE = 500;

/** Keeps one tenant's audit chain just behind its commits. */
export function startAuditChain(tenant: Tenant, pauseMs: () => number): Loop {
  return startLoop(
    'The audit chain',
    tenant.log,
    async () => ((await extendChain(tenant, PAGE_SIZE)) === PAGE_SIZE ? 'more' : 'done'),
    pauseMs,
  );
}
