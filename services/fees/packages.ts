import { v7 as uuidv7 } from 'uuid';
import type { Db } from '../../adapters/database/client.js';
import type { FeePackage, Prisma } from '../../adapters/database/generated/client.js';
import type { Actor } from '../../domain/audit/actor.js';
import { fieldError } from '../../domain/errors.js';
import { checkPackage, refuseOverlap } from '../../domain/fees/check.js';
import { type FeePatch, mergeFees } from '../../domain/fees/merge.js';
import { type AmountRange, type Fees, type FeeTerms, SEGMENT_WAIVER } from '../../domain/fees/package.js';
import { changeEntity, keepAlive, orNotFound, recordCreation } from '../entities.js';
import { lockLedger } from '../ledger/ledgers.js';
import {
  type CountedPage,
  type InScope,
  namedAccount,
  requireSegment,
  scopedPage,
  type ScopedQuery,
} from '../ledger/scope.js';
import type { Tenant } from '../tenants/tenant.js';
import { recordVersion, termsOf } from './versions.js';

export interface FeePackageChanges extends Partial<AmountRange> {
  label?: string;
  description?: string;
  enable?: boolean;
  waivedAccounts?: string[];
  fees?: Record<string, FeePatch>;
}

export interface NewFeePackage extends FeePackageChanges {
  ledgerId: string;
  label: string;
  enable: boolean;
  transactionRoute?: string;
  segmentId?: string;
}

export type FeePackageFilter = Partial<Pick<FeePackage, 'segmentId' | 'transactionRoute' | 'enable'>>;

const MAX_PACKAGES_A_LEDGER = 500;

export function createFeePackage(tenant: Tenant, actor: Actor, input: NewFeePackage): Promise<FeePackage> {
  const {
    ledgerId,
    transactionRoute = null,
    segmentId = null,
    minimumAmount = null,
    maximumAmount = null,
  } = input;
  return tenant.db.$transaction(async (db) => {
    await requireSegment(db, ledgerId, segmentId);
    const id = uuidv7();
    const checked = await checkedColumns(db, ledgerId, input, {
      packageId: id,
      assetCode: '',
      transactionRoute,
      segmentId,
      minimumAmount,
      maximumAmount,
      waivedAccounts: [],
      fees: {},
    });
    if ((await db.feePackage.count({ where: { ledgerId, deletedAt: null } })) >= MAX_PACKAGES_A_LEDGER) {
      throw fieldError(
        'INVALID_FIELD',
        'ledgerId',
        `names a ledger at its bound of ${MAX_PACKAGES_A_LEDGER} fee packages`,
      );
    }
    const created = await db.feePackage.create({ data: { ...input, ...checked, id } });
    return recordCreation(db, actor, 'fee package', await recordVersion(db, created));
  });
}

export async function listFeePackages(
  { db }: Tenant,
  query: ScopedQuery,
  filter: FeePackageFilter,
): Promise<CountedPage<FeePackage>> {
  const { scope, slice } = await scopedPage(db, query);
  const where = { ...scope, ...filter, deletedAt: null };
  return {
    rows: await db.feePackage.findMany({ where, ...slice, orderBy: { id: 'asc' } }),
    total: await db.feePackage.count({ where }),
  };
}

export async function getFeePackage(
  db: Db,
  { id, organizationId }: InScope,
  ledgerId?: string,
): Promise<FeePackage> {
  const where = { id, ledgerId, ledger: { organizationId }, deletedAt: null };
  return orNotFound('fee package', id, await db.feePackage.findUnique({ where }));
}

export function updateFeePackage(
  tenant: Tenant,
  actor: Actor,
  ref: InScope,
  changes: FeePackageChanges,
): Promise<FeePackage> {
  return changeEntity(tenant, actor, {
    entity: 'fee package',
    id: ref.id,
    action: 'UPDATE',
    read: (db) => getFeePackage(db, ref),
    async write(db, before) {
      const checked = await checkedColumns(db, before.ledgerId, changes, termsOf(before));
      const hasFees = Object.keys(checked.fees).length > 0;
      if (changes.enable && !hasFees)
        throw fieldError('INVALID_FIELD', 'enable', 'cannot be true for a package with no fees');
      const data = { ...changes, ...checked, enable: hasFees && (changes.enable ?? before.enable) };
      return recordVersion(db, await db.feePackage.update({ where: { id: ref.id }, data }));
    },
  });
}

export function deleteFeePackage(tenant: Tenant, actor: Actor, ref: InScope): Promise<FeePackage> {
  return changeEntity(tenant, actor, {
    entity: 'fee package',
    id: ref.id,
    action: 'DELETE',
    read: (db) => getFeePackage(db, ref),
    async write(db, { id, ledgerId }) {
      await lockLedger(db, ledgerId);
      return recordVersion(
        db,
        await db.feePackage.update({ where: { id }, data: { deletedAt: new Date() } }),
      );
    },
  });
}

/** The terms of a package that is only being tried, checked in all but its place among the others. */
export async function draftTerms(
  db: Db,
  ledgerId: string,
  { minimumAmount = null, maximumAmount = null, ...draft }: FeePackageChanges,
): Promise<FeeTerms> {
  const priced = { fees: mergeFees({}, draft.fees ?? {}), minimumAmount, maximumAmount };
  checkPackage(priced, 'minimumAmount');
  const assetCode = (await assetOfCreditAccounts(db, ledgerId, priced.fees)) ?? '';
  return { ...priced, assetCode, packageId: '', transactionRoute: null, segmentId: null, waivedAccounts: [] };
}

/** Checks the package as the changes would leave it, and takes the ledger's lock. */
async function checkedColumns(
  db: Db,
  ledgerId: string,
  changes: FeePackageChanges,
  before: FeeTerms,
): Promise<{ fees: Prisma.InputJsonObject; assetCode: string }> {
  const { minimumAmount = before.minimumAmount, maximumAmount = before.maximumAmount } = changes;
  const fees = mergeFees(before.fees, changes.fees ?? {});
  checkPackage(
    { fees, minimumAmount, maximumAmount },
    changes.minimumAmount === undefined ? 'maximumAmount' : 'minimumAmount',
  );
  const assetCode = (await assetOfCreditAccounts(db, ledgerId, fees)) ?? before.assetCode;
  for (const [index, waived] of (changes.waivedAccounts ?? []).entries()) {
    if (!waived.startsWith(SEGMENT_WAIVER)) continue;
    const field = `waivedAccounts[${index}]`;
    await keepAlive(db, 'segment', waived.slice(SEGMENT_WAIVER.length), {
      field,
      ledgerId,
      kind: 'INVALID_SEGMENT_ID',
    });
  }

  await lockLedger(db, ledgerId);
  const others = await db.feePackage.findMany({ where: { ledgerId, deletedAt: null } });
  refuseOverlap({ ...before, assetCode, minimumAmount, maximumAmount }, others.map(termsOf));
  return { fees: fees as unknown as Prisma.InputJsonObject, assetCode };
}

/** A transaction has one asset, so a package can serve only the one that its credit accounts hold. */
async function assetOfCreditAccounts(db: Db, ledgerId: string, fees: Fees): Promise<string | undefined> {
  let assetCode: string | undefined;
  for (const [name, { creditAccount }] of Object.entries(fees)) {
    const field = `fees.${name}.creditAccount`;
    const account = await namedAccount(db, ledgerId, creditAccount, field);
    assetCode ??= account.assetCode;
    if (account.assetCode !== assetCode)
      throw fieldError(
        'INVALID_FIELD',
        field,
        `must hold ${assetCode}, as the package's other credit accounts do`,
      );
  }
  return assetCode;
}
