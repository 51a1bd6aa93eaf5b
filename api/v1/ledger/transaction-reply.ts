import { z } from 'zod';
import { overdraft } from '../../../domain/ledger/balance.js';
import { formatShortAmount } from '../../../domain/money/amount.js';
import type { EntryRecord, TransactionRecord } from '../../../services/ledger/transactions.js';
import { entityReply, statusReply, toEntityReply } from './entity.js';

const balanceState = z.object({
  available: z.string(),
  onHold: z.string(),
  version: z.int(),
  overdraftUsed: z.string(),
});

const recordReply = entityReply.extend({
  organizationId: z.guid(),
  ledgerId: z.guid(),
  description: z.string(),
  status: statusReply,
  assetCode: z.string(),
  route: z.string(),
  routeId: z.guid().optional(),
});

const operationReply = recordReply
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

export const transactionReply = recordReply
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

/** The transaction as it stands. */
export function toTransactionReply(transaction: TransactionRecord, status: string = transaction.status): TransactionReply {
  return {
    ...toEntityReply(transaction),
    ...describe(transaction, transaction, status),
    number: transaction.number,
    paymentId: transaction.entries[0]?.paymentId ?? '',
    amount: formatShortAmount(transaction.amount, transaction.scale),
    chartOfAccountsGroupName: transaction.chartOfAccountsGroupName ?? '',
    source: transaction.sources,
    destination: transaction.destinations,
    operations: transaction.entries.map((entry) => toOperationReply(transaction, entry, status)),
  };
}

/** The transaction as one payment left it, so that a repeat gets the first answer whatever has happened since. */
export function toStepReply(transaction: TransactionRecord, paymentId: string, status: string): TransactionReply {
  const entries = transaction.entries.filter((entry) => entry.paymentId === paymentId);
  const updatedAt = new Date(entries[0]?.createdAt ?? transaction.updatedAt);
  return toTransactionReply({ ...transaction, entries, updatedAt }, status);
}

function toOperationReply(
  transaction: TransactionRecord,
  entry: EntryRecord,
  status: string,
): z.input<typeof operationReply> {
  const format = (amount: bigint | string): string => formatShortAmount(amount, transaction.scale);
  const state = (available: bigint, onHold: bigint, version: number): z.input<typeof balanceState> => ({
    available: format(available),
    onHold: format(onHold),
    version,
    overdraftUsed: format(overdraft(available)),
  });
  const [available, onHold] = [BigInt(entry.availableAfter), BigInt(entry.onHoldAfter)];
  const createdAt = new Date(entry.createdAt);

  return {
    ...toEntityReply({ ...entry, createdAt, updatedAt: createdAt }),
    ...describe(transaction, entry, status),
    transactionId: transaction.id,
    type: entry.type,
    direction: entry.type === 'DEBIT' || entry.type === 'ON_HOLD' ? 'debit' : 'credit',
    chartOfAccounts: entry.chartOfAccounts ?? '',
    amount: { value: format(entry.amount) },
    balance: state(
      available - BigInt(entry.availableChange),
      onHold - BigInt(entry.onHoldChange),
      entry.versionAfter - 1,
    ),
    balanceAfter: state(available, onHold, entry.versionAfter),
    accountId: entry.accountId,
    accountAlias: entry.alias,
    balanceKey: entry.balanceKey,
    balanceId: entry.balanceId,
    balanceAffected: true,
  };
}

function describe(
  transaction: TransactionRecord,
  own: TransactionRecord | EntryRecord,
  status: string,
): Omit<z.input<typeof recordReply>, keyof z.input<typeof entityReply>> {
  return {
    organizationId: transaction.organizationId,
    ledgerId: transaction.ledgerId,
    description: own.description ?? transaction.description ?? '',
    status: { code: status, description: status },
    assetCode: transaction.asset,
    route: own.route ?? '',
    routeId: own.routeId ?? undefined,
  };
}
