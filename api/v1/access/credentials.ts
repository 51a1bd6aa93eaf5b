import { z } from 'zod';
import { PASSWORD_STATUSES } from '../../../domain/access/password.js';
import type { ErrorKind } from '../../../domain/errors.js';
import {
  activationCodeOf,
  actOnClient,
  type Client,
  createClient,
  listClients,
} from '../../../services/access/clients.js';
import {
  actOnPassword,
  changePassword,
  listPasswords,
  resetAndSend,
} from '../../../services/access/passwords.js';
import { MEDIUMS } from '../../../services/access/send-secret.js';
import type { Visitor } from '../../../services/access/visitor.js';
import { NO_STORE } from '../../http/no-store.js';
import { type Route, route } from '../../http/route.js';
import { DONE, NO_CONTENT } from '../../members/fields.js';
import { text } from '../fields.js';
import { asStaff, byId } from '../staff.js';

const ofMember = z.object({ member: text(300).describe('An id or a login name.') });
const ofPassword = ofMember.extend({ type: text(100).describe("A password type's name.") });

const usual = {
  tag: 'Members',
  permission: 'members:manage',
  errors: ['ENTITY_NOT_FOUND', 'ILLEGAL_ACTION'] as ErrorKind[],
} as const;
const acting = {
  ...usual,
  method: 'post',
  responses: NO_CONTENT,
} as const;

const client = z.object({
  id: z.guid(),
  name: z.string(),
  type: z.string(),
  status: z.string(),
  activationCode: z.string().optional(),
});

function showClient(visitor: Visitor, found: Client): z.input<typeof client> {
  const { id, name, type, status } = found;
  return { id, name, type, status, activationCode: activationCodeOf(visitor, found) };
}

export const credentialRoutes: Route[] = [
  route({
    ...usual,
    id: 'listMemberPasswords',
    method: 'get',
    path: '/v1/members/{member}/passwords',
    summary: "Tell the status of each of a member's passwords",
    permission: 'members:read',
    request: { params: ofMember },
    responses: {
      200: {
        description: 'One for each type',
        schema: z.object({
          items: z.array(
            z.object({
              type: z.string(),
              status: z.enum(PASSWORD_STATUSES),
              changedAt: z.iso.datetime().optional(),
            }),
          ),
        }),
      },
    },
    async handle(input) {
      const all = await listPasswords(await asStaff(input), input.params.member);
      return {
        status: 200,
        body: {
          items: all.map(({ type, status, date }) => ({
            type: type.name,
            status,
            changedAt: date?.toISOString(),
          })),
        },
      };
    },
  }),

  route({
    ...acting,
    id: 'setMemberPassword',
    method: 'put',
    path: '/v1/members/{member}/passwords/{type}',
    summary: "Set a member's password or PIN",
    request: {
      params: ofPassword,
      body: z.strictObject({ newPassword: text(500), forceChange: z.boolean().optional() }),
    },
    async handle(input) {
      await changePassword(await asStaff(input), input.params.member, input.params.type, input.body);
      return DONE;
    },
  }),

  ...(['unblock', 'enable', 'disable'] as const).map((action) =>
    route({
      ...acting,
      id: `${action}MemberPassword`,
      path: `/v1/members/{member}/passwords/{type}/${action}`,
      summary: `${action.replace(/^./, (letter) => letter.toUpperCase())} a member's password`,
      request: { params: ofPassword },
      async handle(input) {
        await actOnPassword(await asStaff(input), input.params.member, input.params.type, action);
        return DONE;
      },
    }),
  ),

  route({
    ...acting,
    id: 'resetMemberPassword',
    path: '/v1/members/{member}/passwords/{type}/reset',
    summary: 'Have a new password sent to a member',
    request: { params: ofPassword, body: z.strictObject({ medium: z.enum(MEDIUMS).optional() }).optional() },
    errors: [...usual.errors, 'EMAIL_NOT_SENT', 'SMS_NOT_SENT'],
    async handle(input) {
      await resetAndSend(await asStaff(input), input.params.member, input.params.type, input.body?.medium);
      return DONE;
    },
  }),

  route({
    ...usual,
    id: 'listMemberAccessClients',
    method: 'get',
    path: '/v1/members/{member}/access-clients',
    summary: "List a member's access clients, with their activation codes",
    request: { params: ofMember },
    responses: { 200: { description: 'All of them', schema: z.object({ items: z.array(client) }) } },
    async handle(input) {
      const visitor = await asStaff(input);
      const items = (await listClients(visitor, input.params.member)).map((each) =>
        showClient(visitor, each),
      );
      return { status: 200, headers: NO_STORE, body: { items } };
    },
  }),

  route({
    ...usual,
    id: 'createMemberAccessClient',
    method: 'post',
    path: '/v1/members/{member}/access-clients',
    summary: 'Make an access client, for the member to activate',
    request: {
      params: ofMember,
      body: z.strictObject({ name: text(100).min(1), type: text(100).default('application') }),
    },
    responses: { 201: { description: 'With its activation code', schema: client } },
    errors: [...usual.errors, 'TOO_MANY_ITEMS'],
    async handle(input) {
      const visitor = await asStaff(input);
      return {
        status: 201,
        headers: NO_STORE,
        body: showClient(
          visitor,
          await createClient(visitor, input.params.member, input.body.type, input.body.name),
        ),
      };
    },
  }),

  ...(['block', 'unblock', 'unassign', 'remove'] as const).map((action) =>
    route({
      ...acting,
      id: `${action}AccessClient`,
      ...(action === 'remove'
        ? { method: 'delete', path: '/v1/access-clients/{id}' }
        : { path: `/v1/access-clients/{id}/${action}` }),
      summary: `${action.replace(/^./, (letter) => letter.toUpperCase())} an access client`,
      request: { params: byId },
      async handle(input) {
        await actOnClient(await asStaff(input), input.params.id, action);
        return DONE;
      },
    }),
  ),
];
