import { z } from 'zod';
import { overdraft } from '../../../domain/ledger/balance.js';
import { formatShortAmount } from '../../../domain/money/amount.js';
import type { EntryRecord, TransactionRecord } from '../../../services/ledger/transactions.js';
import { recordReply, statusReply } from './entity.js';

const balanceState = z.object({
  available: z.string(),
  onHold: z.string(),
  version: z.int(),
  overdraftUsed: z.string(),
});

const postedReply = recordReply.extend({
  organizationId: z.guid(),
  ledgerId: z.guid(),
  description: z.string(),
  status: statusReply,
  assetCode: z.string(),
  route: z.string(),
  routeId: z.guid().optional(),
});

const operationReply = postedReply
  .extend({
    transactionId: z.guid(),
    type: z.enum(['DEBIT', 'CREDIT', 'ON_HOLD', 'RELEASE']),
    direction: z.enum(['debit', 'credit']),
    chartOfAccounts: z.string(),
    amount: z.object({ value: z.string() }),
    balance: balanceState,
    balanceAfter: balanceState,
    accountId: z.guid(),
    accountAlias: z.string(),
    balanceKey: z.string(),
    balanceId: z.guid(),
    balanceAffected: z.boolean(),
  })
  .meta({ id: 'Operation' });

export const transactionReply = postedReply
  .extend({
    number: z.string().describe('The transaction number that receipts quote.'),
    paymentId: z.guid().describe('`GET /v1/payments/{id}` gives its workflow.'),
    amount: z.string(),
    chartOfAccountsGroupName: z.string(),
    source: z.array(z.string()),
    destination: z.array(z.string()),
    operations: z.array(operationReply),
  })
  .meta({ id: 'Transaction' });

type TransactionReply = z.input<typeof transactionReply>;

// The replies below are written out field by field: V8 is slow to spread objects, and every payment comes this way.

/** The transaction as it stands. */
export function toTransactionReply(transaction: TransactionRecord): TransactionReply {
  return toReply(transaction, transaction.entries, transaction.status, transaction.updatedAt);
}

/** The transaction as one payment left it, so that a repeat gets the first answer whatever has happened since. */
export function toStepReply(
  transaction: TransactionRecord,
  paymentId: string,
  status: string,
): TransactionReply {
  const entries = transaction.entries.filter((entry) => entry.paymentId === paymentId);
  return toReply(transaction, entries, status, entries[0]?.createdAt ?? transaction.updatedAt);
}

function toReply(
  transaction: TransactionRecord,
  entries: EntryRecord[],
  status: string,
  updatedAt: string,
): TransactionReply {
  return {
    id: transaction.id,
    number: transaction.number,
    paymentId: entries[0]?.paymentId ?? '',
    description: transaction.description ?? '',
    status: { code: status, description: status },
    amount: formatShortAmount(transaction.amount, transaction.scale),
    assetCode: transaction.asset,
    chartOfAccountsGroupName: transaction.chartOfAccountsGroupName ?? '',
    source: transaction.sources,
    destination: transaction.destinations,
    ledgerId: transaction.ledgerId,
    organizationId: transaction.organizationId,
    route: transaction.route ?? '',
    routeId: transaction.routeId ?? undefined,
    metadata: transaction.metadata ?? {},
    createdAt: new Date(transaction.createdAt).toISOString(),
    updatedAt: new Date(updatedAt).toISOString(),
    deletedAt: null,
    operations: entries.map((entry) => toOperationReply(transaction, entry, status)),
  };
}

function toOperationReply(
  transaction: TransactionRecord,
  entry: EntryRecord,
  status: string,
): z.input<typeof operationReply> {
  const { scale } = transaction;
  const available = BigInt(entry.availableAfter);
  const onHold = BigInt(entry.onHoldAfter);
  const availableBefore = available - BigInt(entry.availableChange);
  const onHoldBefore = onHold - BigInt(entry.onHoldChange);
  const createdAt = new Date(entry.createdAt).toISOString();
  return {
    id: entry.id,
    transactionId: transaction.id,
    description: entry.description ?? transaction.description ?? '',
    type: entry.type,
    direction: entry.type === 'DEBIT' || entry.type === 'ON_HOLD' ? 'debit' : 'credit',
    assetCode: transaction.asset,
    chartOfAccounts: entry.chartOfAccounts ?? '',
    amount: { value: formatShortAmount(entry.amount, scale) },
    balance: toBalanceState(availableBefore, onHoldBefore, entry.versionAfter - 1, scale),
    balanceAfter: toBalanceState(available, onHold, entry.versionAfter, scale),
    status: { code: status, description: status },
    accountId: entry.accountId,
    accountAlias: entry.alias,
    balanceKey: entry.balanceKey,
    balanceId: entry.balanceId,
    organizationId: transaction.organizationId,
    ledgerId: transaction.ledgerId,
    route: entry.route ?? '',
    routeId: entry.routeId ?? undefined,
    balanceAffected: true,
    metadata: entry.metadata ?? {},
    createdAt,
    updatedAt: createdAt,
    deletedAt: null,
  };
}

function toBalanceState(
  available: bigint,
  onHold: bigint,
  version: number,
  scale: number,
): z.input<typeof balanceState> {
  return {
    available: formatShortAmount(available, scale),
    onHold: formatShortAmount(onHold, scale),
    version,
    overdraftUsed: formatShortAmount(overdraft(available), scale),
  };
}
