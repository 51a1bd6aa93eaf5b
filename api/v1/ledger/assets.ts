import { z } from 'zod';
import { isCurrency } from '../../../domain/money/currencies.js';
import { MAX_SCALE } from '../../../domain/money/scale.js';
import * as assets from '../../../services/ledger/assets.js';
import type { Route } from '../../http/route.js';
import { failsAs } from '../../../domain/validate.js';
import { oneOf, optional } from '../fields.js';
import { collectionRoutes } from './collection.js';
import { entityNotes, ledgerEntityReply, name, toLedgerEntityReply } from './entity.js';
import { IN_LEDGER } from './paths.js';

const ASSET_TYPES = ['currency', 'crypto', 'commodity', 'others'];

const changes = z.strictObject({ name: optional(name), ...entityNotes });

export const newAsset = changes
  .extend({
    name,
    type: oneOf(ASSET_TYPES, 'INVALID_ASSET_TYPE'),
    code: z
      .string()
      .max(20)
      .refine((code) => /^[a-z]+$/i.test(code), {
        ...failsAs('ASSET_CODE_NOT_LETTERS', 'must be letters only'),
        abort: true,
      })
      .refine((code) => code === code.toUpperCase(), {
        ...failsAs('ASSET_CODE_NOT_UPPER_CASE', 'must be in capitals'),
        abort: true,
      }),
    scale: optional(z.int().min(0).max(MAX_SCALE)).describe(
      "Its decimals, for good. By default ISO 4217's, or else 2.",
    ),
  })
  .refine(({ type, code }) => type !== 'currency' || isCurrency(code), {
    ...failsAs(
      'ASSET_CODE_NOT_A_CURRENCY',
      'must be an ISO 4217 code for a currency. For any other, use the type "others"',
    ),
    path: ['code'],
  });

const assetReply = ledgerEntityReply
  .extend({ type: z.string(), code: z.string(), scale: z.int() })
  .meta({ id: 'Asset' });

export const assetRoutes: Route[] = collectionRoutes({
  entity: 'asset',
  parent: IN_LEDGER,
  schemas: { create: newAsset, update: changes, reply: assetReply },
  errors: {
    create: [
      'INVALID_ASSET_TYPE',
      'ASSET_CODE_NOT_LETTERS',
      'ASSET_CODE_NOT_UPPER_CASE',
      'ASSET_CODE_NOT_A_CURRENCY',
      'ASSET_TAKEN',
    ],
    update: ['ASSET_TAKEN'],
    delete: ['STILL_IN_USE'],
  },

  create: ({ tenant, actor, scope: { ledgerId } }, body) =>
    tenant.db.$transaction((db) => assets.createAsset(db, actor, { ...body, ledgerId })),
  listing: {
    byPage: ({ tenant, scope }, page) => assets.listAssets(tenant, scope.ledgerId, page),
    count: ({ tenant, scope }) => assets.countAssets(tenant, scope.ledgerId),
  },
  get: ({ tenant, scope, id }) => assets.getAsset(tenant.db, { ...scope, id }),
  update: ({ tenant, actor, scope, id }, body) => assets.updateAsset(tenant, actor, { ...scope, id }, body),
  delete: ({ tenant, actor, scope, id }) => assets.deleteAsset(tenant, actor, { ...scope, id }),
  show: (asset, scope) => ({
    ...toLedgerEntityReply(asset, scope),
    type: asset.type,
    code: asset.code,
    scale: asset.scale,
  }),
});
