import type { Db } from '../../adapters/database/client.js';
import type { OutboundText } from '../../adapters/database/generated/client.js';
import { lockNames } from '../../adapters/database/locks.js';
import type { PaymentRequest, SettledOutcome } from '../../domain/payments/payment.js';
import { chooseCharge, type SendError, startOfMonth } from '../../domain/sms/charging.js';
import type { TextPage } from '../../domain/sms/operation.js';
import type { SmsSettings } from '../../domain/sms/settings.js';
import { readDefinitions } from '../definitions/read.js';
import type { Tenant } from '../tenants/tenant.js';
import { readAllowance } from './allowance.js';
import { countBundlesToday, orderBundle, settleBundle } from './bundles.js';
import { claimTexts } from './deliver.js';
import { readNetwork } from './settings.js';

type Verdict =
  { bundleId?: string; chargedMemberId?: null } | { error: SendError } | { purchase: PaymentRequest };

/**
 * Counts each waiting text against the caps and its payer's allowance, and returns the bundles that must be bought
 * before the rest can go. `bought` are the outcomes of those that the last call returned.
 */
export async function admitTexts(
  tenant: Tenant,
  { textIds, bought }: TextPage & { bought: SettledOutcome[] },
  workflowId: string,
): Promise<PaymentRequest[]> {
  const { settings } = await readNetwork(tenant);
  const shortOfFunds = new Set<string | undefined>();
  for (const outcome of bought) {
    const memberId = await settleBundle(tenant, outcome);
    if (outcome.status === 'declined') shortOfFunds.add(memberId);
  }

  // One for each text that waits for a bundle, since each has a place kept under the month's cap.
  const purchases: PaymentRequest[] = [];
  for (const text of await claimTexts(tenant, textIds, workflowId)) {
    if (text.admittedAt) continue;
    await tenant.db.$transaction(async (db) => {
      await lockNames(db, [`sms texts of ${text.chargedMemberId ?? text.recipient}`]);
      const where = { id: text.id, status: 'queued', admittedAt: null } as const;
      if ((await db.outboundText.count({ where })) === 0) return;

      const now = new Date();
      const capped =
        (await findCap(db, settings, text, now, purchases.length)) ??
        (await findConfigurationCap(tenant, db, text, now));
      const verdict = capped
        ? { error: capped }
        : await charge(db, settings, text, !shortOfFunds.has(text.chargedMemberId ?? ''));
      if ('purchase' in verdict) purchases.push(verdict.purchase);
      else if ('error' in verdict)
        await db.outboundText.updateMany({ where, data: { ...verdict, status: 'failed', sealedBody: null } });
      else {
        await db.outboundText.updateMany({ where, data: { ...verdict, admittedAt: now } });
        await db.smsMonth.updateMany({
          where: { start: startOfMonth(now) },
          data: { texts: { increment: 1 } },
        });
      }
    });
  }
  return [...new Map(purchases.map((purchase) => [purchase.id, purchase])).values()];
}

async function findCap(
  db: Db,
  settings: SmsSettings,
  { memberId, recipient }: OutboundText,
  now: Date,
  placesKept: number,
): Promise<SendError | undefined> {
  const { maxTextsPerMonth, maxTextsPerUnregisteredPhone } = settings;
  const start = startOfMonth(now);
  if (memberId === null) {
    const sent = await db.outboundText.count({ where: { recipient, memberId, admittedAt: { gte: start } } });
    if (sent >= maxTextsPerUnregisteredPhone) return 'UNREGISTERED_CAP';
  }
  return maxTextsPerMonth !== undefined && (await lockMonth(db, start)) + placesKept >= maxTextsPerMonth
    ? 'MONTHLY_CAP'
    : undefined;
}

/** The cap is shared by all the groups that have it from the same configuration. */
async function findConfigurationCap(
  tenant: Tenant,
  db: Db,
  { memberId }: OutboundText,
  now: Date,
): Promise<SendError | undefined> {
  if (memberId === null) return undefined;
  const definitions = await readDefinitions(tenant, db);
  const sourceFor = (groupId: string | null): string | undefined =>
    definitions.configurationOf({ groupId }).standing('sms.maxPerMonth').source;
  const member = await db.member.findUniqueOrThrow({ where: { id: memberId } });
  const most = definitions.configurationOf(member).setting('sms.maxPerMonth');
  if (most === null) return undefined;

  const source = sourceFor(member.groupId);
  const groups = [null, ...definitions.all('group').map(({ id }) => id)].filter(
    (id) => sourceFor(id) === source,
  );
  await lockNames(db, [`sms texts under ${source}`]);
  const [row] = await db.$queryRaw<{ sent: number }[]>`
    SELECT count(*)::integer AS sent FROM outbound_texts t JOIN members m ON m.id = t.member_id
    WHERE t.admitted_at >= ${startOfMonth(now)} AND array_position(${groups}::uuid[], m.group_id) IS NOT NULL`;
  return (row?.sent ?? 0) >= most ? 'MONTHLY_CAP' : undefined;
}

/** The month's count, which stays true until the transaction `db` ends. */
async function lockMonth(db: Db, start: Date): Promise<number> {
  const [month] = await db.$queryRaw<
    { texts: number }[]
  >`SELECT texts FROM sms_months WHERE start = ${start} FOR UPDATE`;
  if (month) return month.texts;
  const texts = await db.outboundText.count({ where: { admittedAt: { gte: start } } });
  await db.smsMonth.createMany({ data: { start, texts }, skipDuplicates: true });
  return lockMonth(db, start);
}

async function charge(
  db: Db,
  settings: SmsSettings,
  { chargedMemberId }: OutboundText,
  mayBuy: boolean,
): Promise<Verdict> {
  const allowance = chargedMemberId === null ? undefined : await readAllowance(db, settings, chargedMemberId);
  if (!allowance?.charging) return { chargedMemberId: null };

  const { charging, member, freeUsed, paidLeft, bundles, choices } = allowance;
  const way = chooseCharge(charging, { freeUsed, paidLeft, ...choices });
  if (way === 'free') return {};
  if (way === 'paid') return { bundleId: bundles[0]?.id };
  if (way !== 'buy') return { error: way };
  if ((await countBundlesToday(db, member.id)) >= charging.maxBundlesPerDay) return { error: 'NO_SMS_LEFT' };
  const purchase = mayBuy ? await orderBundle(db, settings, member.id, charging) : undefined;
  return purchase ? { purchase } : { error: 'NOT_ENOUGH_FUNDS' };
}
