import type pg from 'pg';
import { inTransaction } from '../../adapters/database/client.js';
import { BOOK_CHECKS } from '../ledger/book-checks.js';
import type { Tenant } from '../tenants/tenant.js';
import { type ChainHead, verifyChain } from './verify-chain.js';

export interface Verification {
  isValid: boolean;
  checked: { balances: number; transactions: number; entries: number; auditEvents: number };
  chainHead: ChainHead;
  faults: string[];
}

const MAX_FAULTS_PER_CHECK = 20;

const AUDIT_CHECKS = [
  `SELECT format('Validation %s has no audit event.', id) AS fault FROM validations v
   WHERE NOT EXISTS (SELECT FROM audit_events WHERE id = v.id)`,

  `SELECT format('Audit event %s is outside the chain.', id) AS fault FROM audit_events e
   WHERE NOT EXISTS (SELECT FROM audit_links WHERE event_id = e.id)
     AND NOT EXISTS (SELECT FROM audit_backlog WHERE event_id = e.id)`,

  `SELECT format('Payment %s has no audit event.', id) AS fault FROM payments p
   WHERE NOT EXISTS (SELECT FROM audit_events WHERE resource_type = 'payment' AND resource_id = p.id::text)`,
];

/** Checks the books and the audit chain in one snapshot, so payments can go on meanwhile. */
export function verify(tenant: Tenant): Promise<Verification> {
  return inTransaction(tenant.pool, verifySnapshot, 'ISOLATION LEVEL REPEATABLE READ READ ONLY');
}

async function verifySnapshot(client: pg.PoolClient): Promise<Verification> {
  const faults: string[] = [];
  for (const check of [...BOOK_CHECKS, ...AUDIT_CHECKS]) {
    const { rows } = await client.query<{ fault: string }>(`${check} LIMIT ${MAX_FAULTS_PER_CHECK}`);
    faults.push(...rows.map((row) => row.fault));
  }
  const chain = await verifyChain(client);
  faults.push(...chain.faults);

  const count = async (table: string): Promise<number> =>
    Number((await client.query<{ count: string }>(`SELECT count(*) FROM ${table}`)).rows[0]?.count);
  const checked = {
    balances: await count('balances'),
    transactions: await count('transactions'),
    entries: await count('entries'),
    auditEvents: await count('audit_events'),
  };
  return { isValid: faults.length === 0, checked, chainHead: chain.head, faults };
}
