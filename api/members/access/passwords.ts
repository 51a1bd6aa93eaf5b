import { z } from 'zod';
import { PASSWORD_STATUSES } from '../../../domain/access/password.js';
import {
  actOnPassword,
  changePassword,
  listPasswords,
  resetAndSend,
} from '../../../services/access/passwords.js';
import {
  checkResetCode,
  requestOneTimePassword,
  requestReset,
  resetPassword,
  setSecurityQuestion,
} from '../../../services/access/recovery.js';
import { MEDIUMS } from '../../../services/access/send-secret.js';
import { DONE, key, list, NO_CONTENT, ofUser } from '../fields.js';
import { type MemberRoute, memberRoute } from '../http/route.js';
import { passwordInput, showPasswordType, showUser, user } from '../shapes.js';

const tag = 'Members: passwords';
const posting = { tag, method: 'post', responses: NO_CONTENT } as const;
const params = ofUser.extend({ type: key });
const secret = z.string().max(500);
const medium = z.enum(MEDIUMS);

const newPassword = z.object({
  newPassword: secret,
  checkConfirmation: z.boolean().optional(),
  newPasswordConfirmation: secret.optional(),
});

const withCode = z.object({ user: key, code: key });

export const passwordRoutes: MemberRoute[] = [
  memberRoute({
    id: 'listPasswords',
    method: 'get',
    path: '/api/{user}/passwords',
    tag,
    summary: "Tell the status of each of a user's passwords",
    access: 'signedIn',
    request: { params: ofUser },
    responses: {
      200: {
        description: 'One for each type',
        schema: z.array(
          z.object({ type: passwordInput, status: z.enum(PASSWORD_STATUSES), date: z.string().optional() }),
        ),
      },
    },
    async handle({ visitor, params }) {
      const all = await listPasswords(visitor, params.user);
      return {
        status: 200,
        body: all.map(({ type, status, date }) => ({
          type: showPasswordType(type),
          status,
          date: date?.toISOString(),
        })),
      };
    },
  }),

  memberRoute({
    ...posting,
    id: 'changePassword',
    path: '/api/{user}/passwords/{type}/change',
    summary: "Change one's own password, or as a manager, set another's",
    access: 'signedIn',
    isOpenBeforeChange: true,
    request: {
      params,
      body: newPassword.extend({ oldPassword: secret.optional(), forceChange: z.boolean().optional() }),
    },
    async handle({ visitor, params, body }) {
      await changePassword(visitor, params.user, params.type, body);
      return DONE;
    },
  }),

  ...(['unblock', 'enable', 'disable'] as const).map((action) =>
    memberRoute({
      ...posting,
      id: `${action}Password`,
      path: `/api/{user}/passwords/{type}/${action}`,
      summary: `As a manager, ${action} a password`,
      access: 'passwords:manage',
      request: { params },
      async handle({ visitor, params }) {
        await actOnPassword(visitor, params.user, params.type, action);
        return DONE;
      },
    }),
  ),

  memberRoute({
    ...posting,
    id: 'resetAndSendPassword',
    path: '/api/{user}/passwords/{type}/reset-and-send',
    summary: 'As a manager, have a new password sent to a user',
    access: 'passwords:manage',
    request: { params, query: z.object({ sendMediums: list(medium).describe('The first is used.') }) },
    async handle({ visitor, params, query }) {
      await resetAndSend(visitor, params.user, params.type, query.sendMediums?.[0]);
      return DONE;
    },
  }),

  memberRoute({
    ...posting,
    id: 'setSecurityQuestion',
    path: '/api/auth/security-question',
    summary: 'Set the question that is asked when the password is forgotten',
    access: 'signedIn',
    request: {
      body: z.object({
        securityQuestion: z.string().trim().min(1).max(200),
        securityAnswer: secret.trim().min(1),
        password: secret,
      }),
    },
    async handle({ visitor, body }) {
      await setSecurityQuestion(visitor, body);
      return DONE;
    },
  }),

  memberRoute({
    ...posting,
    id: 'requestOneTimePassword',
    path: '/api/auth/otp',
    summary: 'Have a one-time password sent',
    access: 'anyone',
    request: {
      query: z.object({
        medium,
        user: key.optional().describe('For a guest, on a channel whose password is a one-time one.'),
      }),
    },
    responses: { 200: { description: 'Where it went. A guest is not told.', schema: z.array(z.string()) } },
    handle: async ({ visitor, query }) => ({
      status: 200,
      body: await requestOneTimePassword(visitor, query.medium, query.user),
    }),
  }),

  memberRoute({
    ...posting,
    id: 'requestForgottenPassword',
    path: '/api/auth/forgotten-password/request',
    summary: 'Have a code sent, with which to set a new password',
    access: 'nobody',
    request: {
      body: z.object({
        user: key,
        sendMedium: medium.optional(),
        captcha: z.object({ challenge: key, response: secret }).optional(),
      }),
    },
    responses: {
      200: {
        description: 'The same whether or not there is such a user',
        schema: z.object({ sendMedium: medium, sentTo: z.array(z.string()) }),
      },
    },
    async handle({ visitor, body }) {
      const { sendMedium = visitor.configuration.setting('forgottenPassword.mediums')[0] ?? 'email' } = body;
      await requestReset(visitor, body.user, sendMedium, body.captcha);
      return { status: 200, body: { sendMedium, sentTo: [] } };
    },
  }),

  memberRoute({
    id: 'getDataForForgottenPassword',
    method: 'get',
    path: '/api/auth/forgotten-password/data-for-change',
    tag,
    summary: 'Check a code, and tell what the new password needs',
    access: 'nobody',
    request: { query: withCode },
    responses: {
      200: {
        description: 'The code is right',
        schema: z.object({
          user,
          passwordType: passwordInput,
          securityQuestion: z.string().optional(),
          principals: z.array(z.object({ value: z.string() })),
        }),
      },
    },
    async handle({ visitor, query }) {
      const { member, type, securityQuestion } = await checkResetCode(visitor, query.user, query.code);
      return {
        status: 200,
        body: {
          user: showUser(visitor, member),
          passwordType: showPasswordType(type),
          securityQuestion,
          principals: [{ value: member.username }],
        },
      };
    },
  }),

  memberRoute({
    ...posting,
    id: 'changeForgottenPassword',
    path: '/api/auth/forgotten-password',
    summary: 'Set a new password with a code',
    access: 'nobody',
    request: { body: withCode.extend({ ...newPassword.shape, securityAnswer: secret.optional() }) },
    async handle({ visitor, body }) {
      await resetPassword(visitor, body);
      return DONE;
    },
  }),
];
