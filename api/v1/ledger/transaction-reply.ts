import { z } from 'zod';
import { overdraft } from '../../../domain/ledger/balance.js';
import { DIRECTIONS, ENTRY_TYPES } from '../../../domain/ledger/status.js';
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

export const operationReply = postedReply
  .extend({
    transactionId: z.guid(),
    type: z.enum(ENTRY_TYPES),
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
    isFee: z.boolean(),
  })
  .meta({ id: 'Operation' });

export const transactionReply = postedReply
  .extend({
    number: z.string().describe('The transaction number that receipts quote.'),
    paymentId: z.guid().describe('`GET /v1/payments/{id}` gives its workflow.'),
    parentTransactionId: z.guid().optional().describe('The transaction that this one reverts.'),
    amount: z.string(),
    feeAmount: z.string().describe('The part of `amount` that is fees.'),
    revertedAmount: z.string().describe('The part of `amount` that has been sent back.'),
    expiresAt: z.iso.datetime().optional(),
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
  const { entries, status, cancelReason, revertedAmount, scale, updatedAt } = transaction;
  const reply = toReply(transaction, entries, status, updatedAt);
  reply.revertedAmount = formatShortAmount(revertedAmount, scale);
  reply.status.description = cancelReason?.toUpperCase() ?? status;
  return reply;
}

/** The transaction as one payment left it, so that a repeat gets the first answer whatever has happened since. */
export function toStepReply(
  transaction: TransactionRecord,
  paymentId: string,
  status: string,
): TransactionReply {
  // A payment that went through review was held and committed by two, and is answered with both.
  const entries = transaction.entries.filter(
    (entry) => status === 'CREATED' || entry.paymentId === paymentId,
  );
  return toReply(transaction, entries, status, entries[0]?.updatedAt ?? transaction.updatedAt);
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
    feeAmount: formatShortAmount(transaction.feeAmount, transaction.scale),
    revertedAmount: '0',
    parentTransactionId: transaction.parentTransactionId ?? undefined,
    expiresAt: transaction.expiresAt === null ? undefined : toIso(transaction.expiresAt),
    assetCode: transaction.asset,
    chartOfAccountsGroupName: transaction.chartOfAccountsGroupName ?? '',
    source: transaction.sources,
    destination: transaction.destinations,
    ledgerId: transaction.ledgerId,
    organizationId: transaction.organizationId,
    route: transaction.route ?? '',
    routeId: transaction.routeId ?? undefined,
    metadata: transaction.metadata ?? {},
    createdAt: toIso(transaction.createdAt),
    updatedAt: toIso(updatedAt),
    deletedAt: null,
    operations: entries.map((entry) => toOperationReply(transaction, entry, status)),
  };
}

export function toOperationReply(
  transaction: TransactionRecord,
  entry: EntryRecord,
  status: string,
): z.input<typeof operationReply> {
  const { scale } = transaction;
  const available = BigInt(entry.availableAfter);
  const onHold = BigInt(entry.onHoldAfter);
  const availableBefore = available - BigInt(entry.availableChange);
  const onHoldBefore = onHold - BigInt(entry.onHoldChange);
  const { versionAfter } = entry;
  return {
    id: entry.id,
    transactionId: transaction.id,
    description: entry.description ?? transaction.description ?? '',
    type: entry.type,
    direction: DIRECTIONS[entry.type],
    assetCode: transaction.asset,
    chartOfAccounts: entry.chartOfAccounts ?? '',
    amount: { value: formatShortAmount(entry.amount, scale) },
    balance: toBalanceState(
      availableBefore,
      onHoldBefore,
      versionAfter === null ? 0 : versionAfter - 1,
      scale,
    ),
    balanceAfter: toBalanceState(available, onHold, versionAfter ?? 0, scale),
    status: { code: status, description: status },
    accountId: entry.accountId,
    accountAlias: entry.alias,
    balanceKey: entry.balanceKey,
    balanceId: entry.balanceId,
    organizationId: transaction.organizationId,
    ledgerId: transaction.ledgerId,
    route: entry.route ?? '',
    routeId: entry.routeId ?? undefined,
    balanceAffected: versionAfter !== null,
    isFee: entry.isFee,
    metadata: entry.metadata ?? {},
    createdAt: toIso(entry.createdAt),
    updatedAt: toIso(entry.updatedAt),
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

const lastTime = { stored: '', iso: '' };

/** The times of a run's payments are nearly all the same, and a date is slow to parse and to write. */
function toIso(stored: string): string {
  if (stored !== lastTime.stored) Object.assign(lastTime, { stored, iso: new Date(stored).toISOString() });
  return lastTime.iso;
}
