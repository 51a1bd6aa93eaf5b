import { z } from 'zod';
import { addressForm } from '../../../domain/members/address.js';
import { phoneForm } from '../../../domain/members/profile-phone.js';
import { addAddress, changeAddress, removeAddress } from '../../../services/members/addresses.js';
import { locateAddress, locatePhone } from '../../../services/members/belongings.js';
import { addPhone, changePhone, removePhone } from '../../../services/members/phones.js';
import { viewProfile } from '../../../services/members/profiles.js';
import { created, CREATED, DONE, key, NO_CONTENT, ofUser, version } from '../fields.js';
import { type MemberRoute, memberRoute } from '../http/route.js';
import { address, phone, phoneKind, showAddress, showPhone } from './contact-shapes.js';

const reading = { tag: 'Members: phones and addresses', method: 'get' } as const;
const changing = { tag: reading.tag, access: 'signedIn', isConfirmed: true } as const;
const params = z.object({ id: key });

export const phoneRoutes: MemberRoute[] = [
  memberRoute({
    ...reading,
    id: 'listUserPhones',
    path: '/api/{user}/phones',
    summary: "List a user's phones",
    access: 'anyone',
    request: { params: ofUser },
    responses: { 200: { description: 'Those that the visitor may see', schema: z.array(phone) } },
    async handle({ visitor, params }) {
      const { member, phones } = await viewProfile(visitor, params.user);
      return { status: 200, body: phones.map((row) => showPhone(visitor, member, row)) };
    },
  }),

  memberRoute({
    ...changing,
    id: 'addUserPhone',
    method: 'post',
    path: '/api/{user}/phones',
    summary: 'Add a phone',
    request: { params: ofUser, body: phoneForm.extend({ kind: phoneKind.default('mobile') }) },
    responses: CREATED,
    async handle({ visitor, params, body }) {
      const { id } = await addPhone(visitor, params.user, body);
      return created(`${visitor.rootUrl}/api/phones`, id);
    },
  }),

  memberRoute({
    ...reading,
    id: 'getPhone',
    path: '/api/phones/{id}',
    summary: 'Read a phone, as its owner or their manager',
    access: 'signedIn',
    request: { params },
    responses: { 200: { description: 'The phone', schema: phone } },
    async handle({ visitor, params }) {
      const found = await locatePhone(visitor, params.id);
      return { status: 200, body: showPhone(visitor, found.member, found) };
    },
  }),

  memberRoute({
    ...changing,
    id: 'changePhone',
    method: 'put',
    path: '/api/phones/{id}',
    summary: 'Change a phone, or as a manager, verify it',
    request: { params, body: phoneForm.partial().extend({ version }) },
    responses: NO_CONTENT,
    errors: ['STALE_VERSION'],
    handle: ({ visitor, params, body }) => changePhone(visitor, params.id, body).then(() => DONE),
  }),

  ...(['enable', 'disable'] as const).map((action) =>
    memberRoute({
      ...changing,
      id: `${action}PhoneForSms`,
      method: 'post',
      path: `/api/phones/{id}/${action}-for-sms`,
      summary: `${action === 'enable' ? 'Start' : 'Stop'} using a verified mobile phone for texts`,
      request: { params },
      responses: NO_CONTENT,
      handle: ({ visitor, params }) =>
        changePhone(visitor, params.id, { enabledForSms: action === 'enable' }).then(() => DONE),
    }),
  ),

  memberRoute({
    ...changing,
    id: 'removePhone',
    method: 'delete',
    path: '/api/phones/{id}',
    summary: 'Remove a phone',
    request: { params },
    responses: NO_CONTENT,
    handle: ({ visitor, params }) => removePhone(visitor, params.id).then(() => DONE),
  }),
];

export const addressRoutes: MemberRoute[] = [
  memberRoute({
    ...reading,
    id: 'listUserAddresses',
    path: '/api/{user}/addresses',
    summary: "List a user's addresses",
    access: 'anyone',
    request: { params: ofUser },
    responses: {
      200: { description: 'Those that the visitor may see, the default one first', schema: z.array(address) },
    },
    handle: async ({ visitor, params }) => ({
      status: 200,
      body: (await viewProfile(visitor, params.user)).addresses.map(showAddress),
    }),
  }),

  memberRoute({
    ...changing,
    id: 'addUserAddress',
    method: 'post',
    path: '/api/{user}/addresses',
    summary: 'Add an address',
    request: { params: ofUser, body: addressForm },
    responses: CREATED,
    async handle({ visitor, params, body }) {
      const { id } = await addAddress(visitor, params.user, body);
      return created(`${visitor.rootUrl}/api/addresses`, id);
    },
  }),

  memberRoute({
    ...reading,
    id: 'getAddress',
    path: '/api/addresses/{id}',
    summary: 'Read an address, as its owner or their manager',
    access: 'signedIn',
    request: { params },
    responses: { 200: { description: 'The address', schema: address } },
    handle: async ({ visitor, params }) => ({
      status: 200,
      body: showAddress(await locateAddress(visitor, params.id)),
    }),
  }),

  memberRoute({
    ...changing,
    id: 'changeAddress',
    method: 'put',
    path: '/api/addresses/{id}',
    summary: 'Replace an address',
    request: { params, body: addressForm.extend({ version }) },
    responses: NO_CONTENT,
    errors: ['STALE_VERSION'],
    handle: ({ visitor, params, body }) => changeAddress(visitor, params.id, body).then(() => DONE),
  }),

  memberRoute({
    ...changing,
    id: 'removeAddress',
    method: 'delete',
    path: '/api/addresses/{id}',
    summary: 'Remove an address',
    request: { params },
    responses: NO_CONTENT,
    handle: ({ visitor, params }) => removeAddress(visitor, params.id).then(() => DONE),
  }),
];
