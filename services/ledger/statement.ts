import { spendable } from '../../domain/ledger/balance.js';
import { DEFAULT_BALANCE_KEY } from '../../domain/ledger/transfer.js';
import type { Money } from '../../domain/money/amount.js';
import type { StatementLine } from '../../domain/sms/receipt.js';
import type { Tenant } from '../tenants/tenant.js';

export interface Statement {
  available: Money;
  /** Newest first. */
  lines: StatementLine[];
}

/** What an account can spend, and a page of its payments. A hold shows once it is committed. */
export async function readStatement(
  { db }: Tenant,
  accountId: string,
  { page, pageSize }: { page: number; pageSize: number },
): Promise<Statement> {
  const balance = await db.balance.findFirstOrThrow({
    where: { accountId, key: DEFAULT_BALANCE_KEY, deletedAt: null },
    include: { account: { include: { asset: true } } },
  });
  const entries = await db.entry.findMany({
    // The version keeps the lines in step with the balance that was just read.
    where: {
      balanceId: balance.id,
      versionAfter: { lte: balance.version },
      type: { in: ['DEBIT', 'CREDIT'] },
    },
    include: { transaction: { select: { sources: true, destinations: true, createdAt: true } } },
    orderBy: { versionAfter: 'desc' },
    skip: (page - 1) * pageSize,
    take: pageSize,
  });
  const lines = entries.map(({ type, amount, transaction }) => ({
    date: transaction.createdAt,
    amount: `${type === 'DEBIT' ? '-' : ''}${amount.toFixed()}`,
    otherParty: (type === 'DEBIT' ? transaction.destinations[0] : transaction.sources[0]) ?? '',
  }));

  const { ledgerId, asset } = balance.account;
  const others = await db.account.findMany({
    where: { ledgerId, deletedAt: null, alias: { in: lines.map((line) => line.otherParty) } },
    select: { alias: true, name: true },
  });
  const names = new Map(others.map(({ alias, name }) => [alias, name]));
  const amount = spendable(balance.available.toFixed(), balance.creditLimit?.toFixed());
  return {
    available: { amount, asset: asset.code, scale: asset.scale },
    lines: lines.map((line) => ({ ...line, otherParty: names.get(line.otherParty) ?? line.otherParty })),
  };
}
