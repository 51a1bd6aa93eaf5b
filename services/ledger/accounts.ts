import { v7 as uuidv7 } from 'uuid';
import type { Db } from '../../adapters/database/client.js';
import type { Account } from '../../adapters/database/generated/client.js';
import type { Actor } from '../../domain/audit/actor.js';
import { DomainError, fieldError } from '../../domain/errors.js';
import { DEFAULT_BALANCE_KEY, EXTERNAL_ACCOUNT_TYPE } from '../../domain/ledger/transfer.js';
import type { MinorUnits } from '../../domain/money/amount.js';
import {
  changeEntity,
  keepAlive,
  orNotFound,
  recordCreation,
  refuseDuplicate,
  refuseIfInUse,
} from '../entities.js';
import type { Tenant } from '../tenants/tenant.js';
import { requireAccountType } from './account-types.js';
import { type EntityNotes, toColumns } from './columns.js';
import { dependantsOfAccount } from './dependants.js';
import type { InLedger } from './ledgers.js';
import { pageArguments, type PageQuery } from './page.js';

export interface BalanceLimits {
  /** How far the balance may go below zero: not at all by default, and without end for null. */
  creditLimit?: MinorUnits | null;
  upperLimit?: MinorUnits;
}

export interface AccountChanges extends EntityNotes {
  name?: string;
  segmentId?: string | null;
  portfolioId?: string | null;
  entityId?: string | null;
  blocked?: boolean;
}

export interface NewAccount extends AccountChanges, BalanceLimits {
  ledgerId: string;
  type: string;
  assetCode: string;
  alias?: string;
  parentAccountId?: string;
  memberId?: string;
  number?: string;
}

export type AccountFilter = Partial<
  Pick<Account, 'portfolioId' | 'segmentId' | 'status' | 'type' | 'assetCode' | 'alias'> & { search: string }
>;

/** Opens an account with an empty default balance. `db` is a transaction. */
export async function openAccount(db: Db, actor: Actor, input: NewAccount): Promise<Account> {
  const { creditLimit, upperLimit, ...fields } = input;
  const { ledgerId, assetCode, type, parentAccountId } = fields;
  const asset = await db.asset.findFirst({ where: { ledgerId, code: assetCode, deletedAt: null } });
  if (!asset) throw fieldError('ASSET_NOT_FOUND', 'assetCode', 'names no asset here');
  await keepAlive(db, 'asset', asset.id, { field: 'assetCode' });
  if (!fields.memberId && type !== EXTERNAL_ACCOUNT_TYPE) await requireAccountType(db, ledgerId, type);
  await keepGroupingsAlive(db, ledgerId, fields);
  await keepAlive(db, 'account', parentAccountId, { field: 'parentAccountId', ledgerId });
  if (parentAccountId && (await getAccount(db, { ledgerId, id: parentAccountId })).assetCode !== assetCode) {
    throw fieldError('INVALID_FIELD', 'parentAccountId', 'names an account in another asset');
  }

  const id = uuidv7();
  const data = {
    ...toColumns(fields),
    id,
    name: fields.name ?? `${assetCode} ${type} account`,
    alias: fields.alias ?? id,
    balances: { create: { key: DEFAULT_BALANCE_KEY, creditLimit, upperLimit } },
  };
  const account = await db.account.create({ data }).catch(refuseDuplicate('ALIAS_TAKEN', 'alias'));
  await recordCreation(db, actor, 'account', { ...account, creditLimit, upperLimit });
  return account;
}

export function listAccounts(
  tenant: Tenant,
  ledgerId: string,
  { search, ...filter }: AccountFilter,
  query: PageQuery,
): Promise<Account[]> {
  // Prisma passes a pattern's wildcards through.
  const part = { contains: search?.replaceAll(/[\\%_]/g, '\\$&'), mode: 'insensitive' } as const;
  const AND = search ? { OR: [{ alias: part }, { name: part }] } : undefined;
  return tenant.db.account.findMany(pageArguments({ ...filter, ledgerId, AND }, query));
}

export function countAccounts(tenant: Tenant, ledgerId: string): Promise<number> {
  return tenant.db.account.count({ where: { ledgerId, deletedAt: null } });
}

export async function getAccount(db: Db, { ledgerId, id }: InLedger): Promise<Account> {
  return orNotFound('account', id, await db.account.findUnique({ where: { id, ledgerId, deletedAt: null } }));
}

export async function accountByAlias(db: Db, ledgerId: string, alias: string): Promise<Account> {
  const account = await db.account.findFirst({ where: { ledgerId, alias, deletedAt: null } });
  if (!account) throw new DomainError('ALIAS_NOT_FOUND', `The ledger has no account ${alias}.`);
  return account;
}

export function updateAccount(
  tenant: Tenant,
  actor: Actor,
  ref: InLedger,
  changes: AccountChanges,
): Promise<Account> {
  return changeEntity(tenant, actor, {
    entity: 'account',
    id: ref.id,
    action: 'UPDATE',
    read: (db) => getAccount(db, ref),
    async write(db, before) {
      refuseIfExternal(before);
      if (before.memberId && changes.segmentId !== undefined && changes.segmentId !== before.segmentId) {
        throw fieldError('INVALID_FIELD', 'segmentId', "of a member's account is that of the member's group");
      }
      await keepGroupingsAlive(db, ref.ledgerId, changes);
      if (changes.blocked) await lockBalances(db, ref.id);
      return db.account.update({ where: { id: ref.id }, data: toColumns(changes, before) });
    },
  });
}

export function deleteAccount(tenant: Tenant, actor: Actor, ref: InLedger): Promise<Account> {
  return changeEntity(tenant, actor, {
    entity: 'account',
    id: ref.id,
    action: 'DELETE',
    read: (db) => getAccount(db, ref),
    async write(db, account) {
      refuseIfExternal(account);
      const closed = await closeAccount(db, account.id);
      refuseIfInUse('account', {
        'a member': account.memberId ? 1 : 0,
        'child accounts': await db.account.count({ where: { parentAccountId: account.id, deletedAt: null } }),
      });
      return closed;
    },
  });
}

/** Deletes an empty account with its balances. `db` is a transaction. */
export async function closeAccount(db: Db, id: string): Promise<Account> {
  const balances = await lockBalances(db, id);
  if (!balances.every(({ isEmpty }) => isEmpty)) {
    throw new DomainError('ACCOUNT_HAS_FUNDS', 'An account cannot be deleted while it holds or owes funds.');
  }
  const data = { deletedAt: new Date() };
  await db.balance.updateMany({ where: { accountId: id, deletedAt: null }, data });
  const closed = await db.account.update({ where: { id }, data });
  refuseIfInUse('account', await dependantsOfAccount(db, closed));
  return closed;
}

export function refuseIfExternal({ type, alias }: Account): void {
  if (type === EXTERNAL_ACCOUNT_TYPE) {
    throw new DomainError(
      'EXTERNAL_ACCOUNT_FIXED',
      `${alias} stands for the outside world, and cannot be changed.`,
    );
  }
}

/** In the order in which postings lock them. A posting is thus wholly before this transaction, or sees it. */
function lockBalances(db: Db, accountId: string): Promise<{ isEmpty: boolean }[]> {
  return db.$queryRaw`
    SELECT available = 0 AND on_hold = 0 AS "isEmpty" FROM balances
    WHERE account_id = ${accountId}::uuid AND deleted_at IS NULL ORDER BY id FOR NO KEY UPDATE`;
}

async function keepGroupingsAlive(
  db: Db,
  ledgerId: string,
  { segmentId, portfolioId }: AccountChanges,
): Promise<void> {
  await keepAlive(db, 'segment', segmentId, { field: 'segmentId', ledgerId });
  await keepAlive(db, 'portfolio', portfolioId, { field: 'portfolioId', ledgerId });
}
