import { z } from 'zod';
import { profileForm } from '../../../domain/members/profile.js';
import { registrationForm } from '../../../domain/members/registration.js';
import { MEMBER_STATUSES } from '../../../domain/members/status.js';
import { editProfile } from '../../../services/members/edit.js';
import { resendValidation, validateEmailOf } from '../../../services/members/email-validation.js';
import { locateMember } from '../../../services/members/locate.js';
import { setChannelAccess, setLanguage } from '../../../services/members/preferences.js';
import { readProfile } from '../../../services/members/profiles.js';
import { registerMember } from '../../../services/members/register.js';
import { searchProfiles } from '../../../services/members/search/search.js';
import { changeBroker, changeGroup, changeStatus } from '../../../services/members/standing.js';
import { NO_STORE } from '../../http/no-store.js';
import { type Route, route } from '../../http/route.js';
import { DONE, NO_CONTENT, version } from '../../members/fields.js';
import { searchQuery } from '../../members/users/search.js';
import { channelChoices } from '../../members/users/standing.js';
import { changesSomething, text } from '../fields.js';
import { asStaff, MANAGING, pageReply, READING, toPageReply } from '../staff.js';
import { answerWith, memberReply, ofMember as params, THE_MEMBER, toMemberReply } from './shapes.js';

const path = '/v1/members/{member}';

const setting = { ...MANAGING, method: 'put', responses: THE_MEMBER } as const;

export const memberProfileRoutes: Route[] = [
  route({
    ...MANAGING,
    id: 'createMember',
    method: 'post',
    path: '/v1/members',
    summary: 'Register a member, a broker or an administrator',
    request: { body: registrationForm.omit({ captcha: true }).strict() },
    responses: {
      201: {
        description: 'The member. A generated password is never shown again.',
        schema: memberReply.extend({
          generatedPasswords: z.array(z.object({ type: z.string(), value: z.string() })),
        }),
      },
    },
    errors: ['GROUP_CLOSED', 'ALREADY_TAKEN', 'EMAIL_NOT_SENT'],
    async handle(input) {
      const visitor = await asStaff(input);
      const { member, generatedPasswords } = await registerMember(visitor, input.body);
      return {
        status: 201,
        headers: { ...NO_STORE, Location: `/v1/members/${member.id}` },
        body: {
          ...toMemberReply(visitor, await readProfile(visitor, member)),
          generatedPasswords: generatedPasswords.map(({ type, value }) => ({ type: type.name, value })),
        },
      };
    },
  }),

  route({
    ...READING,
    id: 'listMembers',
    path: '/v1/members',
    summary: 'List or search the members',
    request: { query: searchQuery },
    responses: pageReply(memberReply),
    async handle(input) {
      const visitor = await asStaff(input);
      const page = await searchProfiles(visitor, input.query);
      return toPageReply(page, (profile) => toMemberReply(visitor, profile));
    },
  }),

  route({
    ...READING,
    id: 'getMember',
    path,
    summary: 'Read a member, with their phones, addresses and accounts',
    request: { params },
    responses: THE_MEMBER,
    handle: (input) => answerWith(input, (visitor) => locateMember(visitor, input.params.member)),
  }),

  route({
    ...setting,
    id: 'changeMember',
    method: 'patch',
    path,
    summary: "Change a member's profile",
    request: { params, body: changesSomething(profileForm.extend({ version }).strict()) },
    errors: [
      ...MANAGING.errors,
      'NOTHING_TO_CHANGE',
      'STALE_VERSION',
      'ALREADY_TAKEN',
      'ILLEGAL_ACTION',
      'EMAIL_NOT_SENT',
    ],
    handle: (input) => answerWith(input, (visitor) => editProfile(visitor, input.params.member, input.body)),
  }),

  route({
    ...setting,
    id: 'setMemberStatus',
    path: `${path}/status`,
    summary: 'Activate, block, disable, remove or purge a member',
    request: { params, body: z.strictObject({ status: z.enum(MEMBER_STATUSES) }) },
    errors: [...MANAGING.errors, 'ILLEGAL_ACTION', 'ACCOUNT_HAS_FUNDS', 'STILL_IN_USE'],
    handle: (input) =>
      answerWith(input, (visitor) => changeStatus(visitor, input.params.member, input.body.status)),
  }),

  route({
    ...setting,
    id: 'setMemberGroup',
    path: `${path}/group`,
    summary: 'Move a member to another group',
    request: { params, body: z.strictObject({ group: text(100) }) },
    errors: [...MANAGING.errors, 'ILLEGAL_ACTION', 'STILL_IN_USE'],
    handle: (input) =>
      answerWith(input, (visitor) => changeGroup(visitor, input.params.member, input.body.group)),
  }),

  route({
    ...setting,
    id: 'setMemberBroker',
    path: `${path}/broker`,
    summary: 'Give a member a broker, or with null, none',
    request: { params, body: z.strictObject({ broker: text(300).nullable() }) },
    handle: (input) =>
      answerWith(input, (visitor) => changeBroker(visitor, input.params.member, input.body.broker)),
  }),

  route({
    ...setting,
    id: 'setMemberChannels',
    path: `${path}/channels`,
    summary: 'Open or close channels to a member',
    request: { params, body: channelChoices },
    handle: (input) =>
      answerWith(input, (visitor) => setChannelAccess(visitor, input.params.member, input.body)),
  }),

  route({
    ...setting,
    id: 'setMemberLanguage',
    path: `${path}/language`,
    summary: "Choose a member's language, or with null, the configuration's",
    request: { params, body: z.strictObject({ language: text(10).nullable() }) },
    handle: (input) =>
      answerWith(input, (visitor) => setLanguage(visitor, input.params.member, input.body.language)),
  }),

  route({
    ...setting,
    id: 'validateMemberEmail',
    method: 'post',
    path: `${path}/email-validation`,
    summary: 'Vouch for the e-mail address that a member has yet to validate',
    request: { params },
    errors: [...MANAGING.errors, 'ILLEGAL_ACTION', 'ALREADY_TAKEN'],
    handle: (input) => answerWith(input, (visitor) => validateEmailOf(visitor, input.params.member)),
  }),

  route({
    ...MANAGING,
    id: 'resendMemberValidation',
    method: 'post',
    path: `${path}/email-validation/resend`,
    summary: 'Mail a new key',
    request: { params },
    responses: NO_CONTENT,
    errors: [...MANAGING.errors, 'ILLEGAL_ACTION', 'EMAIL_NOT_SENT'],
    handle: async (input) => resendValidation(await asStaff(input), input.params.member).then(() => DONE),
  }),
];
