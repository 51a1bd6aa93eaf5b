import { Prisma } from '../../adapters/database/generated/client.js';
import { fieldError } from '../../domain/errors.js';
import { stock } from '../../domain/sms/message.js';
import { wakeRelay } from '../events/outbox.js';
import { queueTexts } from '../sms/queue.js';
import { readNetwork } from '../sms/settings.js';
import type { Tenant } from '../tenants/tenant.js';

/** Queues one text under `key`, however often it is asked. The member does not pay for it. */
export async function textMember(
  tenant: Tenant,
  key: string,
  to: string,
  text: string,
): Promise<{ memberId: string }> {
  const network = await readNetwork(tenant);
  const [member] = await tenant.db.$queryRaw<{ id: string; phone: string | null; smsEnabled: boolean }[]>`
    SELECT id, phone, sms_enabled AS "smsEnabled" FROM members
    WHERE ${to.startsWith('+') ? Prisma.sql`phone = ${to}` : Prisma.sql`lower(username) = lower(${to})`}`;
  if (!member)
    throw fieldError('MEMBER_NOT_FOUND', 'to', 'is neither the login name nor the phone of a member');
  if (member.phone === null || !member.smsEnabled)
    throw fieldError('INVALID_FIELD', 'to', 'is a member who has no phone, or has SMS switched off');
  const memberId = member.id;
  await queueTexts({ tenant, db: tenant.db, network }, [
    { key: `flow:${key}`, type: 'GENERAL', to: { memberId }, message: stock('text', text), chargeTo: null },
  ]);
  wakeRelay(tenant);
  return { memberId };
}
