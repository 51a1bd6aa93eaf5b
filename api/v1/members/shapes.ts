import { z } from 'zod';
import type { Address, Member, Phone } from '../../../adapters/database/generated/client.js';
import { MEMBER_ROLES } from '../../../domain/access/permissions.js';
import { publicId } from '../../../domain/ids.js';
import { phoneForm } from '../../../domain/members/profile-phone.js';
import { MEMBER_STATUSES } from '../../../domain/members/status.js';
import { roleOf, type Visitor } from '../../../services/access/visitor.js';
import { isForSms } from '../../../services/members/phones.js';
import { type Profile, readProfile } from '../../../services/members/profiles.js';
import { address, phoneKind, showAddress } from '../../members/users/contact-shapes.js';
import { text } from '../fields.js';
import { asStaff } from '../staff.js';

export const ofMember = z.object({
  member: text(300).describe('An id, or a principal such as the login name.'),
});

export const phoneReply = phoneForm
  .extend({ id: z.guid(), kind: phoneKind, version: z.int() })
  .meta({ id: 'MemberPhone' });

export function toPhoneReply(member: Member, phone: Phone): z.input<typeof phoneReply> {
  const { id, name, number, extension, isMobile, isHidden, isVerified, version } = phone;
  return {
    ...{ id, name, number, version },
    kind: isMobile ? 'mobile' : 'landLine',
    extension: extension ?? undefined,
    hidden: isHidden,
    verified: isVerified,
    enabledForSms: isForSms(member, phone),
  };
}

export function toAddressReply(row: Address): z.input<typeof address> {
  return { ...showAddress(row), id: row.id };
}

export const memberReply = z
  .object({
    id: z.guid(),
    publicId: z.string().describe('Its id in the member API.'),
    name: z.string(),
    username: z.string(),
    email: z.string().nullable(),
    emailPendingValidation: z.string().nullable(),
    status: z.enum(MEMBER_STATUSES),
    role: z.enum(MEMBER_ROLES),
    group: z.string().nullable(),
    brokerId: z.guid().nullable(),
    language: z.string().nullable(),
    channels: z.record(z.string(), z.boolean()),
    customValues: z.record(z.string(), z.string()),
    hiddenFields: z.array(z.string()),
    phones: z.array(phoneReply),
    addresses: z.array(address),
    imageId: z.guid().nullable(),
    accounts: z.array(
      z.object({
        id: z.guid(),
        type: z.string(),
        alias: z.string(),
        number: z.string().nullable(),
        blocked: z.boolean(),
      }),
    ),
    version: z.int(),
    createdAt: z.iso.datetime(),
    activatedAt: z.iso.datetime().nullable(),
  })
  .meta({ id: 'Member' });

export function toMemberReply(visitor: Visitor, profile: Profile): z.input<typeof memberReply> {
  const { member } = profile;
  const { id, name, username, email, status, brokerId, language, hiddenFields, imageId, version } = member;
  return {
    ...{
      id,
      publicId: publicId(id),
      name,
      username,
      email,
      status,
      brokerId,
      language,
      hiddenFields,
      imageId,
      version,
    },
    emailPendingValidation: profile.awaitedEmail ?? null,
    role: roleOf(visitor, member),
    group: visitor.definitions.find('group', member.groupId)?.name ?? null,
    channels: member.channels as Record<string, boolean>,
    customValues: profile.values,
    phones: profile.phones.map((phone) => toPhoneReply(member, phone)),
    addresses: profile.addresses.map(toAddressReply),
    accounts: profile.accounts.map(({ id, type, alias, number, blocked }) => ({
      id,
      type,
      alias,
      number,
      blocked,
    })),
    createdAt: member.createdAt.toISOString(),
    activatedAt: member.activatedAt?.toISOString() ?? null,
  };
}

export const THE_MEMBER = { 200: { description: 'The member', schema: memberReply } };

/** Answers with the member whom `act` finds or changes. */
export async function answerWith(
  input: Parameters<typeof asStaff>[0],
  act: (visitor: Visitor) => Promise<Member>,
): Promise<{ status: 200; body: z.input<typeof memberReply> }> {
  const visitor = await asStaff(input);
  return { status: 200, body: toMemberReply(visitor, await readProfile(visitor, await act(visitor))) };
}
