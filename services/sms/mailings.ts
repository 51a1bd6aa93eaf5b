import type { Actor } from '../../domain/audit/actor.js';
import { fieldError } from '../../domain/errors.js';
import { chargingOf, choicesOf } from '../../domain/sms/charging.js';
import { stock } from '../../domain/sms/message.js';
import { recordChange } from '../audit/record.js';
import { wakeRelay } from '../events/outbox.js';
import { idsOfLoginNames } from '../members/login-names.js';
import type { Tenant } from '../tenants/tenant.js';
import { queueTexts } from './queue.js';
import { readNetwork } from './settings.js';

const MAX_RECIPIENTS = 10_000;

export interface Mailing {
  /** A member is sent one text under an id, however often it is posted. */
  id: string;
  text: string;
  isFree: boolean;
  groups: string[];
  members: string[];
}

/** Texts each of the members who has a phone and accepts that kind of mailing. */
export async function sendMailing(
  tenant: Tenant,
  actor: Actor,
  mailing: Mailing,
): Promise<{ queued: number; skipped: number }> {
  const { id, text, isFree, groups, members: usernames } = mailing;
  const network = await readNetwork(tenant);
  const named = await idsOfLoginNames(tenant.db, usernames);
  refuseUnknown('members', named.indexOf(null));
  const members = await tenant.db.member.findMany({
    where: {
      OR: [{ id: { in: named.filter((each) => each !== null) } }, { group: { name: { in: groups } } }],
    },
    include: { group: true },
    take: MAX_RECIPIENTS + 1,
  });
  if (members.length > MAX_RECIPIENTS)
    throw fieldError('INVALID_FIELD', 'groups', `have more than ${MAX_RECIPIENTS} members`);
  const known = await tenant.db.definition.findMany({ where: { kind: 'group', name: { in: groups } } });
  refuseUnknown(
    'groups',
    groups.findIndex((group) => !known.some(({ name }) => name === group)),
  );

  const willing = members.filter((member) => {
    const choices = choicesOf(member, chargingOf(network.settings, member.group?.name));
    return (
      member.phone !== null &&
      member.smsEnabled &&
      (isFree ? choices.acceptFreeMailing : choices.acceptPaidMailing)
    );
  });
  const texts = willing.map((member) => ({
    key: `mailing:${member.id}:${id}`,
    type: 'GENERAL',
    to: { memberId: member.id },
    message: stock('text', text),
    chargeTo: isFree ? null : undefined,
  }));

  const queued = await tenant.db.$transaction(async (db) => {
    const count = await queueTexts({ tenant, db, network }, texts);
    const context = { after: { ...mailing, queued: count } };
    await recordChange(db, {
      eventType: 'SMS_MAILING_SENT',
      action: 'CREATE',
      resourceType: 'sms_mailing',
      resourceId: id,
      actor,
      context,
    });
    return count;
  });
  wakeRelay(tenant);
  return { queued, skipped: members.length - queued };
}

function refuseUnknown(field: string, index: number): void {
  if (index >= 0) throw fieldError('INVALID_FIELD', `${field}[${index}]`, 'names none here');
}
