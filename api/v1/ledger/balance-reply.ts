import { z } from 'zod';
import { overdraft } from '../../../domain/ledger/balance.js';
import { formatShortAmount } from '../../../domain/money/amount.js';
import type { BalanceRecord } from '../../../services/ledger/balances.js';
import type { LedgerRef } from '../../../services/ledger/ledgers.js';
import { recordReply, toRecordReply } from './entity.js';

export const balanceReply = recordReply
  .extend({
    organizationId: z.guid(),
    ledgerId: z.guid(),
    accountId: z.guid(),
    alias: z.string(),
    key: z.string(),
    assetCode: z.string(),
    available: z.string(),
    onHold: z.string(),
    version: z.int(),
    accountType: z.string(),
    allowSending: z.boolean(),
    allowReceiving: z.boolean(),
    overdraftUsed: z.string().describe('How much of the credit limit is in use.'),
    creditLimit: z.string().nullable().describe('How far `available` may go below zero. Null is no limit.'),
    upperLimit: z.string().nullable().describe('The most that the balance may hold. Null is no limit.'),
  })
  .meta({ id: 'Balance' });

export function toBalanceReply(
  balance: BalanceRecord,
  { organizationId }: LedgerRef,
): z.input<typeof balanceReply> {
  const { account } = balance;
  const { scale } = account.asset;
  const format = (amount: { toFixed: () => string }): string => formatShortAmount(amount.toFixed(), scale);
  return {
    ...toRecordReply(balance),
    organizationId,
    ledgerId: account.ledgerId,
    accountId: account.id,
    alias: account.alias,
    key: balance.key,
    assetCode: account.assetCode,
    available: format(balance.available),
    onHold: format(balance.onHold),
    version: Number(balance.version),
    accountType: account.type,
    allowSending: balance.allowSending,
    allowReceiving: balance.allowReceiving,
    overdraftUsed: formatShortAmount(overdraft(balance.available.toFixed()), scale),
    creditLimit: balance.creditLimit && format(balance.creditLimit),
    upperLimit: balance.upperLimit && format(balance.upperLimit),
  };
}
