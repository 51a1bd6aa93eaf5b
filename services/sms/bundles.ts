import { DateTime } from 'luxon';
import { v7 as uuidv7 } from 'uuid';
import type { Db } from '../../adapters/database/client.js';
import type { Prisma } from '../../adapters/database/generated/client.js';
import { firstIdAt } from '../../adapters/database/ids.js';
import { lockNames } from '../../adapters/database/locks.js';
import { SYSTEM_ACTOR } from '../../domain/audit/actor.js';
import { simpleTransfer } from '../../domain/ledger/transfer.js';
import { readAmount } from '../../domain/money/read-amount.js';
import type { PaymentRequest, SettledOutcome } from '../../domain/payments/payment.js';
import type { Charging } from '../../domain/sms/charging.js';
import { defaultCurrencyOf, type SmsSettings } from '../../domain/sms/settings.js';
import { newPaymentRequest } from '../payments/request.js';
import type { Tenant } from '../tenants/tenant.js';

/**
 * The payment for a member's next bundle, or undefined if they have no account to pay from. Until it is settled, all
 * who ask get the same one, so texts that run out together buy once. `db` holds the member's turn.
 */
export async function orderBundle(
  db: Db,
  settings: SmsSettings,
  memberId: string,
  charging: Charging,
): Promise<PaymentRequest | undefined> {
  const unsettled = await db.smsBundle.findFirst({ where: { memberId, status: 'buying' } });
  if (unsettled) return unsettled.request as unknown as PaymentRequest;

  const assetCode = defaultCurrencyOf(settings);
  const account = await db.account.findFirst({
    where: { memberId, assetCode, deletedAt: null },
    orderBy: { id: 'asc' },
    include: { asset: true },
  });
  if (!account) return undefined;

  const {
    smsAdditionalCharged: size,
    smsChargeAmount = '',
    smsChargeAccountAlias = '',
    smsChargeTransferType,
  } = charging;
  const { scale } = account.asset;
  const money = {
    amount: readAmount(smsChargeAmount, scale, 'smsChargeAmount').toString(),
    asset: assetCode,
    scale,
  };
  const claim = `sms bundle ${uuidv7()}`;
  const request = newPaymentRequest({
    key: claim,
    ledgerId: account.ledgerId,
    channel: 'billing',
    actor: SYSTEM_ACTOR,
    // As a bill, it carries no fee and cannot be held for review.
    instruction: {
      ...simpleTransfer(money, account.alias, smsChargeAccountAlias),
      description: `SMS bundle of ${size}`,
      route: smsChargeTransferType,
      claim,
    },
  });
  const expiresAt = DateTime.utc().plus({ months: charging.smsAdditionalChargedPeriod }).toJSDate();
  await db.smsBundle.create({
    data: {
      id: request.id,
      memberId,
      size,
      expiresAt,
      request: request as unknown as Prisma.InputJsonObject,
    },
  });
  return request;
}

/** Those bought in the last 24 hours. */
export function countBundlesToday(db: Db, memberId: string): Promise<number> {
  const id = { gte: firstIdAt(Date.now() - 24 * 60 * 60_000) };
  return db.smsBundle.count({ where: { memberId, status: 'open', id } });
}

/** Returns the member whose bundle it is. */
export async function settleBundle({ db }: Tenant, outcome: SettledOutcome): Promise<string> {
  await db.smsBundle.updateMany({
    where: { id: outcome.id, status: 'buying' },
    data:
      outcome.status === 'declined'
        ? { status: 'declined' }
        : { status: 'open', transactionId: outcome.transactionId },
  });
  return (await db.smsBundle.findUniqueOrThrow({ where: { id: outcome.id } })).memberId;
}

/** The reversals for bundles that were bought for these texts, and of which nothing could be sent. Safe to repeat. */
export async function refundBundles(tenant: Tenant, textIds: string[]): Promise<PaymentRequest[]> {
  const touched = { texts: { some: { id: { in: textIds }, status: 'failed' as const } } };
  for (const { id, memberId } of await tenant.db.smsBundle.findMany({
    where: { ...touched, status: 'open' },
  })) {
    await tenant.db.$transaction(async (db) => {
      await lockNames(db, [`sms texts of ${memberId}`]);
      await db.smsBundle.updateMany({
        where: { id, texts: { every: { status: 'failed' } } },
        data: { status: 'refunded' },
      });
    });
  }

  const refunded = await tenant.db.smsBundle.findMany({ where: { ...touched, status: 'refunded' } });
  return refunded.map(({ id, request, transactionId }) =>
    newPaymentRequest({
      key: `sms refund ${id}`,
      ledgerId: (request as unknown as PaymentRequest).ledgerId,
      channel: 'billing',
      actor: SYSTEM_ACTOR,
      instruction: { action: 'revert', transactionId: transactionId ?? '', description: 'SMS not sent' },
    }),
  );
}
