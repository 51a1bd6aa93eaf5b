import type { Db } from '../../adapters/database/client.js';
import type { ChargeStatus, Prisma } from '../../adapters/database/generated/client.js';
import type { Actor } from '../../domain/audit/actor.js';
import { chargeRequest } from '../../domain/billing/charge.js';
import { DomainError } from '../../domain/errors.js';
import { declineError } from '../../domain/payments/decline.js';
import { orNotFound, recordEntityChange } from '../entities.js';
import { declinePayments } from '../ledger/post.js';
import { type CountedPage, type InScope, scopedPage, type ScopedQuery } from '../ledger/scope.js';
import type { Tenant } from '../tenants/tenant.js';
import { describeBill } from './charging.js';

const include = {
  bill: { select: { ledgerId: true, packageId: true, period: true, nextRetryAt: true } },
  account: { select: { alias: true, asset: { select: { code: true, scale: true } } } },
} as const;

export type ChargeRecord = Prisma.BillingChargeGetPayload<{ include: typeof include }>;

export interface ChargeFilter {
  status?: ChargeStatus;
  billId?: string;
  billingPackageId?: string;
  period?: string;
  accountAlias?: string;
}

export async function listCharges(
  { db }: Tenant,
  query: ScopedQuery,
  filter: ChargeFilter,
): Promise<CountedPage<ChargeRecord>> {
  const { status, billId, billingPackageId: packageId, period, accountAlias: alias } = filter;
  const { scope, slice } = await scopedPage(db, query);
  const where = {
    status,
    billId,
    bill: { ...scope, packageId, period },
    account: alias === undefined ? undefined : { alias },
  };
  const rows = await db.billingCharge.findMany({ where, ...slice, orderBy: { id: 'asc' }, include });
  return { rows, total: await db.billingCharge.count({ where }) };
}

/** Forgives a charge that is not paid. */
export async function waiveCharge(tenant: Tenant, actor: Actor, ref: InScope): Promise<ChargeRecord> {
  const { id, billId, paymentId, account, amount, status } = await getCharge(tenant.db, ref);
  if (status === 'waived') return getCharge(tenant.db, ref);

  // A run may be posting it at this moment. Spending its payment's key settles which of the two came first.
  const request = chargeRequest(await describeBill(tenant.db, billId), {
    paymentId,
    alias: account.alias,
    amount: amount.toFixed(),
  });
  const [outcome] = await declinePayments(
    tenant,
    { requests: [{ ...request, actor }] },
    { reason: 'CHARGE_WAIVED' },
    '',
  );
  if (outcome?.status === 'in_review') throw declineError({ reason: 'UNDER_REVIEW' });
  if (outcome?.status !== 'declined') {
    throw new DomainError(
      'CHARGE_ALREADY_PAID',
      'The charge is paid. Revert its transaction to give the money back.',
    );
  }

  const isWaived = await tenant.db.$transaction(async (db) => {
    const { count } = await db.billingCharge.updateMany({
      where: { id, paymentId },
      data: { status: 'waived' },
    });
    if (count > 0)
      await recordEntityChange(db, actor, 'billing charge', 'UPDATE', id, {
        before: { status },
        after: { status: 'waived' },
      });
    return count > 0;
  });
  // Otherwise a run has seen that decline first, and has given the charge another payment.
  return isWaived ? getCharge(tenant.db, ref) : waiveCharge(tenant, actor, ref);
}

async function getCharge(db: Db, { id, organizationId }: InScope): Promise<ChargeRecord> {
  const where = { id, bill: { ledger: { organizationId } } };
  return orNotFound('billing charge', id, await db.billingCharge.findUnique({ where, include }));
}
