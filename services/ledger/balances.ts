import type { Db } from '../../adapters/database/client.js';
import type { Account, Balance } from '../../adapters/database/generated/client.js';
import type { Actor } from '../../domain/audit/actor.js';
import { DomainError, fieldError } from '../../domain/errors.js';
import { overdraft } from '../../domain/ledger/balance.js';
import { DEFAULT_BALANCE_KEY } from '../../domain/ledger/transfer.js';
import { formatAmount, type MinorUnits } from '../../domain/money/amount.js';
import { readLimit } from '../../domain/money/read-amount.js';
import { changeEntity, keepAlive, orNotFound, recordCreation, refuseDuplicate } from '../entities.js';
import type { Tenant } from '../tenants/tenant.js';
import { getAccount, refuseIfExternal } from './accounts.js';
import { type CursorPage, type CursorQuery, readCursorPage } from './cursor.js';
import type { InLedger } from './ledgers.js';
import { liveRows } from './page.js';

export type BalanceRecord = Balance & { account: Account & { asset: { scale: number } } };

/** The limits are in major units. */
export interface BalanceChanges {
  allowSending?: boolean;
  allowReceiving?: boolean;
  creditLimit?: string;
  /** Null is no limit. */
  upperLimit?: string | null;
}

const include = { account: { include: { asset: { select: { scale: true } } } } };

export function addBalance(
  tenant: Tenant,
  actor: Actor,
  account: InLedger,
  { key, ...settings }: BalanceChanges & { key: string },
): Promise<BalanceRecord> {
  return tenant.db.$transaction(async (db) => {
    await keepAlive(db, 'account', account.id, { field: 'accountId', ledgerId: account.ledgerId });
    refuseIfExternal(await getAccount(db, account));
    const empty = await db.balance
      .create({ data: { accountId: account.id, key }, include })
      .catch(refuseDuplicate('BALANCE_KEY_TAKEN', 'key'));
    return recordCreation(db, actor, 'balance', await applyChanges(db, empty, settings));
  });
}

/** Those of one account, or with no `accountId`, of the whole ledger. */
export function listBalances(
  tenant: Tenant,
  { ledgerId, accountId }: { ledgerId: string; accountId?: string },
  query: CursorQuery,
): Promise<CursorPage<BalanceRecord>> {
  return readCursorPage(query, ({ id, ...page }) =>
    tenant.db.balance.findMany({
      ...page,
      where: { id, accountId, createdAt: liveRows(query).createdAt, deletedAt: null, account: { ledgerId } },
      include,
    }),
  );
}

export function balancesOf(db: Db, accountId: string): Promise<BalanceRecord[]> {
  return db.balance.findMany({ where: { accountId, deletedAt: null }, orderBy: { id: 'asc' }, include });
}

export async function getBalance(db: Db, { ledgerId, id }: InLedger): Promise<BalanceRecord> {
  const where = { id, deletedAt: null, account: { ledgerId } };
  return orNotFound('balance', id, await db.balance.findUnique({ where, include }));
}

export function updateBalance(
  tenant: Tenant,
  actor: Actor,
  ref: InLedger,
  changes: BalanceChanges,
): Promise<BalanceRecord> {
  return changeEntity(tenant, actor, {
    entity: 'balance',
    id: ref.id,
    action: 'UPDATE',
    read: (db) => getBalance(db, ref),
    write: (db, before) => applyChanges(db, before, changes),
  });
}

export function deleteBalance(tenant: Tenant, actor: Actor, ref: InLedger): Promise<BalanceRecord> {
  return changeEntity(tenant, actor, {
    entity: 'balance',
    id: ref.id,
    action: 'DELETE',
    read: (db) => getBalance(db, ref),
    write(db, { id, key, available, onHold }) {
      if (key === DEFAULT_BALANCE_KEY) {
        throw new DomainError(
          'BALANCE_NOT_DELETABLE',
          'The default balance is deleted only with its account.',
        );
      }
      if (!available.isZero() || !onHold.isZero()) {
        throw new DomainError(
          'BALANCE_NOT_DELETABLE',
          'A balance cannot be deleted while it holds or owes funds.',
        );
      }
      return db.balance.update({ where: { id }, data: { deletedAt: new Date() }, include });
    },
  });
}

/** The balance is locked, so no posting can pass a new limit between the check and the change. */
function applyChanges(db: Db, balance: BalanceRecord, changes: BalanceChanges): Promise<BalanceRecord> {
  refuseIfExternal(balance.account);
  const { scale } = balance.account.asset;
  const available = BigInt(balance.available.toFixed());

  const readAtLeast = (field: 'creditLimit' | 'upperLimit', least: bigint): MinorUnits | null | undefined => {
    const written = changes[field];
    if (typeof written !== 'string') return written;
    const limit = readLimit(written, scale, field);
    if (limit >= least) return limit.toString();
    throw fieldError(
      'INVALID_FIELD',
      field,
      `must be at least ${formatAmount(least, scale)}, as the balance stands`,
    );
  };
  const data = {
    ...changes,
    creditLimit: readAtLeast('creditLimit', overdraft(available)),
    upperLimit: readAtLeast('upperLimit', available + BigInt(balance.onHold.toFixed())),
  };
  return db.balance.update({ where: { id: balance.id }, data, include });
}
