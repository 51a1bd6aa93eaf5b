import type { MinorUnits, Money } from '../money/amount.js';

export const DEFAULT_BALANCE_KEY = 'default';

/** The type of the one account per asset that stands for the outside world, and has no credit limit. */
export const EXTERNAL_ACCOUNT_TYPE = 'external';

export function externalAlias(assetCode: string): string {
  return `@external/${assetCode}`;
}

export type Metadata = Record<string, string | number | boolean | null>;

/** What a caller may note on a transaction or on one of its legs. It has no effect on the money. */
export interface Labels {
  description?: string;
  route?: string;
  routeId?: string;
  metadata?: Metadata;
}

export interface Leg extends Labels {
  alias: string;
  balanceKey: string;
  amount: MinorUnits;
  chartOfAccounts?: string;
}

/** A movement of one asset. Each side adds up to `amount`. */
export interface Transfer extends Money, Labels {
  /** `hold` sets the sources' funds aside until a settlement commits or cancels the transaction. */
  action: 'post' | 'hold';
  from: Leg[];
  to: Leg[];
  code?: string;
  chartOfAccountsGroupName?: string;
  /** An RFC 3339 time, for a transaction that happened before it is recorded. */
  date?: string;
}

/** The end of a hold. */
export interface Settlement {
  action: 'commit' | 'cancel';
  transactionId: string;
}

export type Instruction = Transfer | Settlement;

export function isTransfer(instruction: Instruction): instruction is Transfer {
  return instruction.action === 'post' || instruction.action === 'hold';
}

/** The whole of `money`, from one account to another. */
export function simpleTransfer(money: Money, fromAlias: string, toAlias: string): Transfer {
  const leg = (alias: string): Leg[] => [{ alias, balanceKey: DEFAULT_BALANCE_KEY, amount: money.amount }];
  return { action: 'post', ...money, from: leg(fromAlias), to: leg(toAlias) };
}
