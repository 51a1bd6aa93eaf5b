import type { Db } from '../../adapters/database/client.js';
import type { AccountType } from '../../adapters/database/generated/client.js';
import type { Actor } from '../../domain/audit/actor.js';
import { fieldError } from '../../domain/errors.js';
import type { Metadata } from '../../domain/ledger/transfer.js';
import { changeEntity, keepAlive, orNotFound, recordCreation, refuseDuplicate } from '../entities.js';
import type { Tenant } from '../tenants/tenant.js';
import { metadataAfter } from './columns.js';
import { type CursorPage, type CursorQuery, readCursorPage } from './cursor.js';
import type { InLedger } from './ledgers.js';
import { liveRows } from './page.js';

interface AccountTypeChanges {
  name?: string;
  description?: string;
  metadata?: Metadata;
}

export function createAccountType(
  tenant: Tenant,
  actor: Actor,
  input: AccountTypeChanges & { ledgerId: string; name: string; keyValue: string },
): Promise<AccountType> {
  return tenant.db.$transaction(async (db) => {
    await keepAlive(db, 'ledger', input.ledgerId, { field: 'ledgerId' });
    const created = await db.accountType
      .create({ data: { ...input, metadata: metadataAfter(input.metadata) } })
      .catch(refuseDuplicate('ACCOUNT_TYPE_KEY_TAKEN', 'keyValue'));
    return recordCreation(db, actor, 'account type', created);
  });
}

export function listAccountTypes(
  tenant: Tenant,
  ledgerId: string,
  query: CursorQuery,
): Promise<CursorPage<AccountType>> {
  return readCursorPage(query, ({ id, ...page }) =>
    tenant.db.accountType.findMany({ ...page, where: { ...liveRows(query), id, ledgerId } }),
  );
}

export async function getAccountType(db: Db, { ledgerId, id }: InLedger): Promise<AccountType> {
  return orNotFound(
    'account type',
    id,
    await db.accountType.findUnique({ where: { id, ledgerId, deletedAt: null } }),
  );
}

/** Passes any type in a ledger that does not validate them. */
export async function requireAccountType(db: Db, ledgerId: string, type: string): Promise<void> {
  const isUnknown = await db.ledger.count({
    where: {
      id: ledgerId,
      validateAccountType: true,
      accountTypes: { none: { keyValue: type.toLowerCase(), deletedAt: null } },
    },
  });
  if (isUnknown)
    throw fieldError(
      'INVALID_ACCOUNT_TYPE',
      'type',
      "must be the keyValue of one of the ledger's account types",
    );
}

export function updateAccountType(
  tenant: Tenant,
  actor: Actor,
  ref: InLedger,
  changes: AccountTypeChanges,
): Promise<AccountType> {
  return changeEntity(tenant, actor, {
    entity: 'account type',
    id: ref.id,
    action: 'UPDATE',
    read: (db) => getAccountType(db, ref),
    write: (db, before) =>
      db.accountType.update({
        where: { id: ref.id },
        data: { ...changes, metadata: metadataAfter(changes.metadata, before) },
      }),
  });
}

/** Accounts of the type stay as they are. No more can be opened. */
export function deleteAccountType(tenant: Tenant, actor: Actor, ref: InLedger): Promise<AccountType> {
  return changeEntity(tenant, actor, {
    entity: 'account type',
    id: ref.id,
    action: 'DELETE',
    read: (db) => getAccountType(db, ref),
    write: (db, { id }) => db.accountType.update({ where: { id }, data: { deletedAt: new Date() } }),
  });
}
