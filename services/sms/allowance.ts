import type { Db } from '../../adapters/database/client.js';
import type { Member } from '../../adapters/database/generated/client.js';
import type { Actor } from '../../domain/audit/actor.js';
import { fieldError } from '../../domain/errors.js';
import {
  type Charging,
  chargingOf,
  type Choices,
  choicesOf,
  startOfMonth,
} from '../../domain/sms/charging.js';
import type { SmsSettings } from '../../domain/sms/settings.js';
import { recordChange } from '../audit/record.js';
import { orNotFound } from '../entities.js';
import { idOfLoginName } from '../members/login-names.js';
import type { Tenant } from '../tenants/tenant.js';

/** What a member may still be sent. It is counted from their texts, so one that fails uses nothing. */
export interface Allowance {
  member: Member;
  /** Undefined for a member whose texts are not charged for. */
  charging?: Charging;
  choices: Choices;
  freeUsed: number;
  paidLeft: number;
  /** Those with texts left, the first to lapse first. */
  bundles: { id: string; left: number; expiresAt: Date }[];
}

export async function readAllowance(db: Db, settings: SmsSettings, id: string): Promise<Allowance> {
  const found = await db.member.findUnique({ where: { id }, include: { group: true } });
  const member = orNotFound('member', id, found);
  const charging = chargingOf(settings, member.group?.name);
  const now = new Date();

  const freeUsed = await db.outboundText.count({
    where: {
      chargedMemberId: member.id,
      bundleId: null,
      admittedAt: { gte: startOfMonth(now) },
      status: { not: 'failed' },
    },
  });
  const bundles = await db.$queryRaw<Allowance['bundles']>`
    SELECT * FROM (
      SELECT id, expires_at AS "expiresAt",
        size - (SELECT count(*) FROM outbound_texts WHERE bundle_id = b.id AND status <> 'failed')::integer AS left
      FROM sms_bundles b WHERE member_id = ${member.id}::uuid AND status = 'open' AND expires_at > ${now}
    ) counted WHERE "left" > 0 ORDER BY "expiresAt"`;
  const paidLeft = bundles.reduce((total, { left }) => total + left, 0);
  return { member, charging, choices: choicesOf(member, charging), freeUsed, paidLeft, bundles };
}

export type ChoiceChanges = Partial<Record<keyof Choices, boolean | null>> & {
  smsEnabled?: boolean;
  provider?: string | null;
};

export function changeChoices(
  tenant: Tenant,
  actor: Actor,
  settings: SmsSettings,
  username: string,
  { provider, ...choices }: ChoiceChanges,
): Promise<Allowance> {
  const field = settings.memberSettings.providerCustomField;
  if (provider !== undefined && field === undefined)
    throw fieldError(
      'INVALID_FIELD',
      'provider',
      'needs memberSettings.providerCustomField in the SMS settings',
    );

  return tenant.db.$transaction(async (db) => {
    const id = await idOfLoginName(db, username);
    await db.member.update({ where: { id }, data: choices });
    if (provider !== undefined) {
      await db.$executeRaw`
        UPDATE members SET profile = jsonb_strip_nulls(profile || jsonb_build_object(${field}::text, ${provider}::text))
        WHERE id = ${id}::uuid`;
    }
    const context = { after: { ...choices, provider } };
    await recordChange(db, {
      eventType: 'MEMBER_UPDATED',
      action: 'UPDATE',
      resourceType: 'member',
      resourceId: id,
      actor,
      context,
    });
    return readAllowance(db, settings, id);
  });
}
