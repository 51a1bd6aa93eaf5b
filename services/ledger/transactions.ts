import type { EntryType, TransactionStatus } from '../../adapters/database/generated/client.js';
import { DomainError } from '../../domain/errors.js';
import type { Metadata } from '../../domain/ledger/transfer.js';
import type { MinorUnits, Money } from '../../domain/money/amount.js';
import type { Tenant } from '../tenants/tenant.js';

interface StoredLabels {
  description: string | null;
  route: string | null;
  routeId: string | null;
  metadata: Metadata | null;
}

export interface EntryRecord extends StoredLabels {
  id: string;
  paymentId: string;
  type: EntryType;
  accountId: string;
  alias: string;
  balanceId: string;
  balanceKey: string;
  amount: MinorUnits;
  availableChange: MinorUnits;
  onHoldChange: MinorUnits;
  availableAfter: MinorUnits;
  onHoldAfter: MinorUnits;
  versionAfter: number;
  chartOfAccounts: string | null;
  createdAt: string;
}

export interface TransactionRecord extends Money, StoredLabels {
  id: string;
  number: string;
  organizationId: string;
  ledgerId: string;
  status: TransactionStatus;
  sources: string[];
  destinations: string[];
  chartOfAccountsGroupName: string | null;
  createdAt: Date;
  updatedAt: Date;
  /** Oldest first. */
  entries: EntryRecord[];
}

// One statement, where Prisma would send one for each relation: every payment is read back through this.
const SELECT_TRANSACTIONS = `
  SELECT t.id, t.number, l.organization_id AS "organizationId", t.ledger_id AS "ledgerId", t.status,
    t.asset_code AS asset, s.scale, t.amount, t.sources, t.destinations, t.description, t.route,
    t.route_id AS "routeId", t.chart_of_accounts_group_name AS "chartOfAccountsGroupName", t.metadata,
    t.created_at AS "createdAt", t.updated_at AS "updatedAt",
    (
      SELECT json_agg(json_build_object(
        'id', e.id, 'paymentId', e.payment_id, 'type', e.type, 'accountId', a.id, 'alias', a.alias,
        'balanceId', b.id, 'balanceKey', b.key, 'amount', e.amount::text,
        'availableChange', e.available_change::text, 'onHoldChange', e.on_hold_change::text,
        'availableAfter', e.available_after::text, 'onHoldAfter', e.on_hold_after::text,
        'versionAfter', e.version_after, 'description', e.description, 'chartOfAccounts', e.chart_of_accounts,
        'route', e.route, 'routeId', e.route_id, 'metadata', e.metadata, 'createdAt', e.created_at
      ) ORDER BY e.sequence)
      FROM entries e JOIN balances b ON b.id = e.balance_id JOIN accounts a ON a.id = b.account_id
      WHERE e.transaction_id = t.id
    ) AS entries
  FROM transactions t
  JOIN ledgers l ON l.id = t.ledger_id
  JOIN assets s ON s.ledger_id = t.ledger_id AND s.code = t.asset_code
  WHERE t.id = ANY ($1)`;

export async function transactionsById(tenant: Tenant, ids: string[]): Promise<Map<string, TransactionRecord>> {
  if (ids.length === 0) return new Map();
  const { rows } = await tenant.pool.query<TransactionRecord>(SELECT_TRANSACTIONS, [ids]);
  return new Map(rows.map((transaction) => [transaction.id, transaction]));
}

export async function getTransaction(tenant: Tenant, ledgerId: string, id: string): Promise<TransactionRecord> {
  const transaction = (await transactionsById(tenant, [id])).get(id);
  if (transaction?.ledgerId !== ledgerId) {
    throw new DomainError('TRANSACTION_NOT_FOUND', 'The ledger has no transaction with that id.');
  }
  return transaction;
}
