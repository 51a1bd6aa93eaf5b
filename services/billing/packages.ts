import type { Db } from '../../adapters/database/client.js';
import type { BillingPackage, Prisma } from '../../adapters/database/generated/client.js';
import type { Actor } from '../../domain/audit/actor.js';
import { type BillingTerms, type BillingType, feeOf } from '../../domain/billing/package.js';
import type { PackageChoice } from '../../domain/billing/run.js';
import { DomainError, fieldError } from '../../domain/errors.js';
import { MAX_AMOUNT_DIGITS } from '../../domain/money/amount.js';
import { changeEntity, keepAlive, orNotFound, recordCreation } from '../entities.js';
import { lockLedger } from '../ledger/ledgers.js';
import {
  type CountedPage,
  type InScope,
  namedAccount,
  scopedPage,
  type ScopedQuery,
} from '../ledger/scope.js';
import type { Tenant } from '../tenants/tenant.js';

export type BillingPackageRecord = BillingPackage & { ledger: { organizationId: string } };

type Changes = Partial<{ label: string; description: string; enable: boolean }>;

export const CALCULATION_TIMEOUT_MS = 10 * 60_000;
export const MAX_BILLING_PACKAGES = 100;

const include = { ledger: { select: { organizationId: true } } };

export function termsOf({ terms }: Pick<BillingPackage, 'terms'>): BillingTerms {
  return terms as unknown as BillingTerms;
}

export function createBillingPackage(
  tenant: Tenant,
  actor: Actor,
  { terms, ...fields }: Changes & { ledgerId: string; label: string; terms: BillingTerms },
): Promise<BillingPackageRecord> {
  const { ledgerId } = fields;
  return tenant.db.$transaction(async (db) => {
    await requireWhatItNames(db, ledgerId, terms);
    await lockLedger(db, ledgerId);
    if ((await db.billingPackage.count({ where: { ledgerId, deletedAt: null } })) >= MAX_BILLING_PACKAGES) {
      throw fieldError(
        'INVALID_FIELD',
        'ledgerId',
        `names a ledger at its bound of ${MAX_BILLING_PACKAGES} billing packages`,
      );
    }
    await refuseIfRouteIsBilled(db, ledgerId, terms);
    const data = { ...fields, terms: terms as unknown as Prisma.InputJsonObject };
    return recordCreation(db, actor, 'billing package', await db.billingPackage.create({ data, include }));
  });
}

export async function listBillingPackages(
  { db }: Tenant,
  query: ScopedQuery,
  type?: BillingType,
): Promise<CountedPage<BillingPackageRecord>> {
  const { scope, slice } = await scopedPage(db, query);
  const where = { ...scope, terms: type && { path: ['type'], equals: type }, deletedAt: null };
  const rows = await db.billingPackage.findMany({ where, ...slice, orderBy: { id: 'asc' }, include });
  return { rows, total: await db.billingPackage.count({ where }) };
}

/** The enabled ones, volume before maintenance. */
export async function choosePackages(
  db: Db,
  ledgerId: string,
  { type, packageIds }: PackageChoice,
): Promise<BillingPackage[]> {
  const where = { ledgerId, id: packageIds && { in: packageIds }, enable: true, deletedAt: null };
  const enabled = await db.billingPackage.findMany({ where, orderBy: { id: 'asc' } });
  return (type ? [type] : ['volume', 'maintenance']).flatMap((wanted) =>
    enabled.filter((each) => termsOf(each).type === wanted),
  );
}

/** A caller who names a package expects it to be billed, so one that would not be is refused. */
export async function requireChosen(db: Db, ledgerId: string, choice: PackageChoice): Promise<void> {
  const chosen = await choosePackages(db, ledgerId, choice);
  const index = choice.packageIds?.findIndex((id) => !chosen.some((each) => each.id === id)) ?? -1;
  if (index >= 0) {
    throw fieldError(
      'BILLING_PACKAGE_NOT_FOUND',
      `packageIds[${index}]`,
      `names no enabled ${choice.type ?? 'billing'} package of the ledger`,
    );
  }
}

export async function getBillingPackage(
  db: Db,
  { id, organizationId }: InScope,
): Promise<BillingPackageRecord> {
  const where = { id, ledger: { organizationId }, deletedAt: null };
  return orNotFound('billing package', id, await db.billingPackage.findUnique({ where, include }));
}

export function updateBillingPackage(
  tenant: Tenant,
  actor: Actor,
  ref: InScope,
  changes: Changes,
): Promise<BillingPackageRecord> {
  return changeEntity(tenant, actor, {
    entity: 'billing package',
    id: ref.id,
    action: 'UPDATE',
    read: (db) => getBillingPackage(db, ref),
    async write(db, before) {
      if (changes.enable && !before.enable) {
        await lockLedger(db, before.ledgerId);
        await refuseIfRouteIsBilled(db, before.ledgerId, termsOf(before));
      }
      return db.billingPackage.update({ where: { id: ref.id }, data: changes, include });
    },
  });
}

/** Its bills stay, and their arrears are still collected. */
export function deleteBillingPackage(
  tenant: Tenant,
  actor: Actor,
  ref: InScope,
): Promise<BillingPackageRecord> {
  return changeEntity(tenant, actor, {
    entity: 'billing package',
    id: ref.id,
    action: 'DELETE',
    read: (db) => getBillingPackage(db, ref),
    write: (db, { id }) =>
      db.billingPackage.update({ where: { id }, data: { deletedAt: new Date() }, include }),
  });
}

async function refuseIfRouteIsBilled(db: Db, ledgerId: string, terms: BillingTerms): Promise<void> {
  if (terms.type !== 'volume') return;
  const { transactionRoute } = terms.eventFilter;
  const rival = await db.billingPackage.findFirst({
    where: {
      ledgerId,
      enable: true,
      deletedAt: null,
      terms: { path: ['eventFilter', 'transactionRoute'], equals: transactionRoute },
    },
  });
  if (rival)
    throw new DomainError(
      'ROUTE_ALREADY_BILLED',
      `The enabled package ${rival.id} bills the route ${transactionRoute} already.`,
    );
}

async function requireWhatItNames(db: Db, ledgerId: string, terms: BillingTerms): Promise<void> {
  const { assetCode } = terms;
  const asset = await db.asset.findFirst({ where: { ledgerId, code: assetCode, deletedAt: null } });
  if (!asset)
    throw fieldError('INVALID_FIELD', 'assetCode', `is ${assetCode}, and the ledger has no such asset`);
  const requireAccount = async (field: string, alias: string): Promise<void> => {
    const account = await namedAccount(db, ledgerId, alias, field);
    if (account.assetCode !== assetCode)
      throw fieldError('INVALID_FIELD', field, `holds ${account.assetCode}, not ${assetCode}`);
  };

  if (terms.type === 'volume') {
    await requireAccount('debitAccountAlias', terms.debitAccountAlias);
    await requireAccount('creditAccountAlias', terms.creditAccountAlias);
    return;
  }
  if (feeOf(terms, asset.scale) === 0n)
    throw fieldError(
      'INVALID_FEE_AMOUNT',
      'feeAmount',
      `rounds to nothing at the asset's ${asset.scale} decimals`,
    );
  if (feeOf(terms, asset.scale).toString().length > MAX_AMOUNT_DIGITS) {
    throw fieldError(
      'INVALID_FEE_AMOUNT',
      'feeAmount',
      `has more than ${MAX_AMOUNT_DIGITS} digits, decimals included`,
    );
  }
  await requireAccount('maintenanceCreditAccount', terms.maintenanceCreditAccount);
  const { segmentId, portfolioId, aliases = [] } = terms.accountTarget;
  const kind = 'INVALID_ACCOUNT_TARGET';
  await keepAlive(db, 'segment', segmentId, { field: 'accountTarget.segmentId', ledgerId, kind });
  await keepAlive(db, 'portfolio', portfolioId, { field: 'accountTarget.portfolioId', ledgerId, kind });
  for (const [index, alias] of aliases.entries())
    await requireAccount(`accountTarget.aliases[${index}]`, alias);
}
