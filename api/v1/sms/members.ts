import { z } from 'zod';
import { idOfLoginName } from '../../../services/members/login-names.js';
import { type Allowance, changeChoices, readAllowance } from '../../../services/sms/allowance.js';
import { readNetwork } from '../../../services/sms/settings.js';
import { type Route, route } from '../../http/route.js';
import { changesSomething, text } from '../fields.js';

const choice = z.boolean().nullable().optional().describe("Null leaves it to the member's group.");

const changes = changesSomething(
  z.strictObject({
    smsEnabled: z.boolean().optional(),
    allowChargingSms: choice,
    acceptFreeMailing: choice,
    acceptPaidMailing: choice,
    provider: text(100)
      .min(1)
      .nullable()
      .optional()
      .describe("The member's mobile operator, for `driverRouting`."),
  }),
);

const status = z
  .object({
    username: z.string(),
    phone: z.string().nullable(),
    smsEnabled: z.boolean(),
    allowChargingSms: z.boolean(),
    acceptFreeMailing: z.boolean(),
    acceptPaidMailing: z.boolean(),
    freeTextsUsed: z.int(),
    freeTextsLeft: z.int().nullable().describe('Null for a member whose texts are not charged for.'),
    showFreeTextsLeft: z.boolean().describe('Whether they are few enough to tell the member of.'),
    paidTextsLeft: z.int(),
    paidTextsExpireAt: z.iso.datetime().nullable(),
  })
  .meta({ id: 'MemberSmsStatus' });

function show({ member, charging, choices, freeUsed, paidLeft, bundles }: Allowance): z.input<typeof status> {
  const freeTextsLeft = charging ? Math.max(0, charging.smsFree - freeUsed) : null;
  return {
    username: member.username,
    phone: member.phone,
    smsEnabled: member.smsEnabled,
    ...choices,
    freeTextsUsed: freeUsed,
    freeTextsLeft,
    showFreeTextsLeft: freeTextsLeft !== null && freeTextsLeft <= (charging?.smsShowFreeThreshold ?? 0),
    paidTextsLeft: paidLeft,
    paidTextsExpireAt: bundles[0]?.expiresAt.toISOString() ?? null,
  };
}

const one = {
  path: '/v1/sms/members/{username}',
  tag: 'SMS',
  responses: { 200: { description: "The member's choices and allowance", schema: status } },
} as const;
const params = z.object({ username: text(100) });

export const smsMemberRoutes: Route[] = [
  route({
    ...one,
    id: 'getMemberSms',
    method: 'get',
    summary: "Read a member's SMS choices, and how many texts they have left",
    permission: 'sms:read',
    request: { params },
    errors: ['MEMBER_NOT_FOUND', 'SMS_NOT_SET_UP'],
    async handle({ tenant, params }) {
      const { settings } = await readNetwork(tenant);
      const memberId = await idOfLoginName(tenant.db, params.username);
      return { status: 200, body: show(await readAllowance(tenant.db, settings, memberId)) };
    },
  }),

  route({
    ...one,
    id: 'changeMemberSms',
    method: 'patch',
    summary: "Change a member's SMS choices",
    permission: 'sms:configure',
    request: { params, body: changes },
    errors: ['MEMBER_NOT_FOUND', 'SMS_NOT_SET_UP', 'NOTHING_TO_CHANGE'],
    async handle({ tenant, actor, params, body }) {
      const { settings } = await readNetwork(tenant);
      return { status: 200, body: show(await changeChoices(tenant, actor, settings, params.username, body)) };
    },
  }),
];
