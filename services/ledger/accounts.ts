import type { Db } from '../../adapters/database/client.js';
import type { Account, Asset, Balance } from '../../adapters/database/generated/client.js';
import type { Actor } from '../../domain/audit/actor.js';
import { DomainError } from '../../domain/errors.js';
import { DEFAULT_BALANCE_KEY } from '../../domain/ledger/transfer.js';
import type { MinorUnits } from '../../domain/money/amount.js';
import { recordChange } from '../audit/record.js';
import type { Tenant } from '../tenants/tenant.js';

export interface BalanceLimits {
  /** How far the balance may go below zero: not at all by default, and without end for null. */
  creditLimit?: MinorUnits | null;
  upperLimit?: MinorUnits;
}

export interface NewAccount extends BalanceLimits {
  ledgerId: string;
  alias: string;
  name: string;
  type: string;
  assetCode: string;
  segmentId?: string;
  memberId?: string;
}

export type AccountWithBalances = Account & { asset: Asset; balances: Balance[] };

/** Opens an account with an empty default balance. `db` is a transaction. */
export async function openAccount(db: Db, actor: Actor, input: NewAccount): Promise<Account> {
  const { creditLimit, upperLimit, ...fields } = input;
  const account = await db.account.create({
    data: { ...fields, balances: { create: { key: DEFAULT_BALANCE_KEY, creditLimit, upperLimit } } },
  });
  await recordChange(db, {
    eventType: 'ACCOUNT_CREATED',
    action: 'CREATE',
    resourceType: 'account',
    resourceId: account.id,
    actor,
    context: { after: input },
  });
  return account;
}

export async function accountByAlias(
  tenant: Tenant,
  ledgerId: string,
  alias: string,
): Promise<AccountWithBalances> {
  const account = await tenant.db.account.findUnique({
    where: { ledgerId_alias: { ledgerId, alias } },
    include: { asset: true, balances: { orderBy: { id: 'asc' } } },
  });
  if (!account) throw new DomainError('ALIAS_NOT_FOUND', `The ledger has no account ${alias}.`);
  return account;
}
