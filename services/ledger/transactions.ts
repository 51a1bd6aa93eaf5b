import type { EntryType, TransactionStatus } from '../../adapters/database/generated/client.js';
import type { Actor } from '../../domain/audit/actor.js';
import type { Labels, Metadata } from '../../domain/ledger/transfer.js';
import type { MinorUnits, Money } from '../../domain/money/amount.js';
import { declineError } from '../../domain/payments/decline.js';
import { changeEntity, orNotFound } from '../entities.js';
import type { Tenant } from '../tenants/tenant.js';
import { metadataAfter } from './columns.js';
import type { InLedger } from './ledgers.js';

/** All that can be changed of a transaction or an operation once it is recorded. */
export type Notes = Pick<Labels, 'description' | 'metadata'>;

interface StoredLabels {
  description: string | null;
  route: string | null;
  routeId: string | null;
  metadata: Metadata | null;
}

export interface EntryRecord extends StoredLabels {
  id: string;
  transactionId: string;
  paymentId: string;
  type: EntryType;
  accountId: string;
  alias: string;
  balanceId: string;
  balanceKey: string;
  amount: MinorUnits;
  isFee: boolean;
  availableChange: MinorUnits;
  onHoldChange: MinorUnits;
  availableAfter: MinorUnits;
  onHoldAfter: MinorUnits;
  /** Null for an annotation's entry. */
  versionAfter: number | null;
  /** The balance's limit as it is now. */
  creditLimit: MinorUnits | null;
  chartOfAccounts: string | null;
  createdAt: string;
  updatedAt: string;
}

export interface TransactionRecord extends Money, StoredLabels {
  id: string;
  number: string;
  organizationId: string;
  ledgerId: string;
  status: TransactionStatus;
  feeAmount: MinorUnits;
  revertedAmount: MinorUnits;
  parentTransactionId: string | null;
  expiresAt: string | null;
  cancelReason: string | null;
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
  { withEntries } = { withEntries: true },
): Promise<Map<string, TransactionRecord>> {
  if (ids.length === 0) return new Map();
  const { rows } = await tenant.pool.query<{ record: TransactionRecord }>({
    name: 'read_transactions',
    text: 'SELECT read_transactions($1, $2) AS record',
    values: [ids, withEntries],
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

export async function updateTransaction(
  tenant: Tenant,
  actor: Actor,
  { ledgerId, id }: InLedger,
  notes: Notes,
): Promise<void> {
  const select = { description: true, metadata: true };
  await changeEntity(tenant, actor, {
    entity: 'transaction',
    id,
    action: 'UPDATE',
    read: async (db) =>
      orNotFound('transaction', id, await db.transaction.findUnique({ where: { id, ledgerId }, select })),
    write(db, before) {
      const data = { ...notes, metadata: metadataAfter(notes.metadata, before), updatedAt: new Date() };
      return db.transaction.update({ where: { id }, data, select });
    },
  });
}
