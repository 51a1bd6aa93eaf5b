import type { Db } from '../../adapters/database/client.js';
import type { Asset } from '../../adapters/database/generated/client.js';
import type { Actor } from '../../domain/audit/actor.js';
import { fieldError } from '../../domain/errors.js';
import { EXTERNAL_ACCOUNT_TYPE, externalAlias } from '../../domain/ledger/transfer.js';
import { usualScale } from '../../domain/money/scale.js';
import { recordChange } from '../audit/record.js';
import type { Tenant } from '../tenants/tenant.js';
import { openAccount } from './accounts.js';

export interface NewAsset {
  ledgerId: string;
  code: string;
  name: string;
  type: 'currency' | 'crypto' | 'commodity' | 'others';
  scale?: number;
}

/** Creates the asset with its external account. `db` is a transaction. */
export async function createAsset(db: Db, actor: Actor, input: NewAsset): Promise<Asset> {
  const data = { ...input, scale: input.scale ?? usualScale(input.code) };
  const asset = await db.asset.create({ data });
  await recordChange(db, {
    eventType: 'ASSET_CREATED',
    action: 'CREATE',
    resourceType: 'asset',
    resourceId: asset.id,
    actor,
    context: { after: data },
  });
  await openAccount(db, actor, {
    ledgerId: asset.ledgerId,
    alias: externalAlias(asset.code),
    name: `External ${asset.code}`,
    type: EXTERNAL_ACCOUNT_TYPE,
    assetCode: asset.code,
    creditLimit: null,
  });
  return asset;
}

/** `field` is where the caller named the asset. */
export async function scaleOf(
  tenant: Tenant,
  ledgerId: string,
  code: string,
  field: string,
): Promise<number> {
  const asset = await tenant.cache.remember(`asset:${ledgerId}:${code}`, () =>
    tenant.db.asset.findUnique({ where: { ledgerId_code: { ledgerId, code } }, select: { scale: true } }),
  );
  if (!asset) throw fieldError('ASSET_NOT_FOUND', field, `is ${code}, and the ledger has no such asset`);
  return asset.scale;
}
