import type { EntryType, TransactionStatus } from '../../adapters/database/generated/client.js';
import type { Metadata } from '../../domain/ledger/transfer.js';
import type { MinorUnits, Money } from '../../domain/money/amount.js';
import { declineError } from '../../domain/payments/decline.js';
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
  /** The balance's limit as it is now. */
  creditLimit: MinorUnits | null;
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
  createdAt: string;
  updatedAt: string;
  /** Oldest first. */
  entries: EntryRecord[];
}

export async function transactionsById(
  tenant: Tenant,
  ids: string[],
): Promise<Map<string, TransactionRecord>> {
  if (ids.length === 0) return new Map();
  const { rows } = await tenant.pool.query<{ record: TransactionRecord }>({
    name: 'read_transactions',
    text: 'SELECT read_transactions($1) AS record',
    values: [ids],
  });
  return new Map(rows.map(({ record }) => [record.id, record]));
}

export async function getTransaction(
  tenant: Tenant,
  ledgerId: string,
  id: string,
): Promise<TransactionRecord> {
  const transaction = (await transactionsById(tenant, [id])).get(id);
  if (transaction?.ledgerId !== ledgerId) {
    throw declineError({ reason: 'TRANSACTION_NOT_FOUND' });
  }
  return transaction;
}
