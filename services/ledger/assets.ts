import type { Db } from '../../adapters/database/client.js';
import type { Asset } from '../../adapters/database/generated/client.js';
import type { Actor } from '../../domain/audit/actor.js';
import { fieldError } from '../../domain/errors.js';
import { EXTERNAL_ACCOUNT_TYPE, externalAlias } from '../../domain/ledger/transfer.js';
import { usualScale } from '../../domain/money/scale.js';
import {
  changeEntity,
  keepAlive,
  orNotFound,
  recordCreation,
  recordEntityChange,
  refuseDuplicate,
  refuseIfInUse,
} from '../entities.js';
import type { Tenant } from '../tenants/tenant.js';
import { closeAccount, openAccount } from './accounts.js';
import { type EntityNotes, toColumns } from './columns.js';
import { membersLedger } from './ledgers.js';
import type { InLedger } from './ledgers.js';
import { pageArguments, type PageQuery } from './page.js';

type AssetChanges = EntityNotes & { name?: string };

export interface NewAsset extends EntityNotes {
  ledgerId: string;
  code: string;
  name: string;
  type: string;
  scale?: number;
}

/** Creates the asset with its external account. `db` is a transaction. */
export async function createAsset(db: Db, actor: Actor, input: NewAsset): Promise<Asset> {
  const { ledgerId, code } = input;
  await keepAlive(db, 'ledger', ledgerId, { field: 'ledgerId' });
  const namesake = await db.asset.findUnique({ where: { ledgerId_code: { ledgerId, code } } });
  if (namesake) {
    throw fieldError(
      'ASSET_TAKEN',
      'code',
      namesake.deletedAt ? 'belongs to a deleted asset' : 'is already taken',
    );
  }

  const data = { ...toColumns(input), scale: input.scale ?? usualScale(code) };
  const asset = await db.asset.create({ data }).catch(refuseDuplicate('ASSET_TAKEN', 'name'));
  await recordCreation(db, actor, 'asset', asset);
  await openAccount(db, actor, {
    ledgerId,
    alias: externalAlias(code),
    name: `External ${code}`,
    type: EXTERNAL_ACCOUNT_TYPE,
    status: { code: EXTERNAL_ACCOUNT_TYPE },
    assetCode: code,
    creditLimit: null,
  });
  return asset;
}

export function listAssets(tenant: Tenant, ledgerId: string, query: PageQuery): Promise<Asset[]> {
  return tenant.db.asset.findMany(pageArguments({ ledgerId }, query));
}

export function countAssets(tenant: Tenant, ledgerId: string): Promise<number> {
  return tenant.db.asset.count({ where: { ledgerId, deletedAt: null } });
}

export async function getAsset(db: Db, { ledgerId, id }: InLedger): Promise<Asset> {
  return orNotFound('asset', id, await db.asset.findUnique({ where: { id, ledgerId, deletedAt: null } }));
}

/** A deleted asset still has its scale, so that a repeat gets its first answer. `field` is where it was named. */
export async function scaleOf(
  tenant: Tenant,
  ledgerId: string,
  code: string,
  field: string,
): Promise<number> {
  const asset = await tenant.cache.remember(`asset:${ledgerId}:${code}`, () =>
    tenant.db.asset.findFirst({ where: { ledgerId, code }, select: { scale: true } }),
  );
  if (!asset) throw fieldError('ASSET_NOT_FOUND', field, `is ${code}, and the ledger has no such asset`);
  return asset.scale;
}

/** In any of the tenant's ledgers. */
export async function hasAsset(tenant: Tenant, code: string): Promise<boolean> {
  const found = await tenant.cache.remember(`asset:${code}`, () =>
    tenant.db.asset.findFirst({ where: { code }, select: { id: true } }),
  );
  return found !== undefined;
}

export function updateAsset(
  tenant: Tenant,
  actor: Actor,
  ref: InLedger,
  changes: AssetChanges,
): Promise<Asset> {
  const { id } = ref;
  return changeEntity(tenant, actor, {
    entity: 'asset',
    id,
    action: 'UPDATE',
    read: (db) => getAsset(db, ref),
    write: (db, before) =>
      db.asset
        .update({ where: { id }, data: toColumns(changes, before) })
        .catch(refuseDuplicate('ASSET_TAKEN', 'name')),
  });
}

/** Its external account goes with it. That is empty by then, since an asset's balances sum to zero. */
export function deleteAsset(tenant: Tenant, actor: Actor, ref: InLedger): Promise<Asset> {
  return changeEntity(tenant, actor, {
    entity: 'asset',
    id: ref.id,
    action: 'DELETE',
    read: (db) => getAsset(db, ref),
    async write(db, { id, ledgerId, code: assetCode }) {
      const accounts = { ledgerId, assetCode, deletedAt: null };
      refuseIfInUse('asset', {
        accounts: await db.account.count({ where: { ...accounts, type: { not: EXTERNAL_ACCOUNT_TYPE } } }),
        "members' account types":
          ledgerId === (await membersLedger(db)).id
            ? await db.definition.count({
                where: { kind: 'accountType', body: { path: ['currency'], equals: assetCode } },
              })
            : 0,
      });
      const before = await db.account.findFirstOrThrow({ where: accounts });
      const after = await closeAccount(db, before.id);
      await recordEntityChange(db, actor, 'account', 'DELETE', before.id, { before, after });
      return db.asset.update({ where: { id }, data: { deletedAt: new Date() } });
    },
  });
}
