import { addressForm } from '../../../domain/members/address.js';
import { phoneForm } from '../../../domain/members/profile-phone.js';
import { addAddress, changeAddress, removeAddress } from '../../../services/members/addresses.js';
import { addPhone, changePhone, removePhone } from '../../../services/members/phones.js';
import { type Route, route } from '../../http/route.js';
import { DONE, NO_CONTENT, version } from '../../members/fields.js';
import { address, phoneKind } from '../../members/users/contact-shapes.js';
import { changesSomething } from '../fields.js';
import { asStaff, byId, MANAGING } from '../staff.js';
import { ofMember, phoneReply, toAddressReply, toPhoneReply } from './shapes.js';

export const memberContactRoutes: Route[] = [
  route({
    ...MANAGING,
    id: 'addMemberPhone',
    method: 'post',
    path: '/v1/members/{member}/phones',
    summary: 'Add a phone',
    request: {
      params: ofMember,
      body: phoneForm.extend({ kind: phoneKind.default('mobile') }).strict(),
    },
    responses: { 201: { description: 'The phone', schema: phoneReply } },
    errors: [...MANAGING.errors, 'ALREADY_TAKEN', 'TOO_MANY_ITEMS'],
    async handle(input) {
      const phone = await addPhone(await asStaff(input), input.params.member, input.body);
      return { status: 201, body: toPhoneReply(phone.member, phone) };
    },
  }),

  route({
    ...MANAGING,
    id: 'changeMemberPhone',
    method: 'patch',
    path: '/v1/member-phones/{id}',
    summary: 'Change a phone, verify it, or enable it for SMS',
    request: { params: byId, body: changesSomething(phoneForm.partial().extend({ version }).strict()) },
    responses: { 200: { description: 'The phone', schema: phoneReply } },
    errors: [...MANAGING.errors, 'NOTHING_TO_CHANGE', 'ALREADY_TAKEN', 'STALE_VERSION'],
    async handle(input) {
      const phone = await changePhone(await asStaff(input), input.params.id, input.body);
      return { status: 200, body: toPhoneReply(phone.member, phone) };
    },
  }),

  route({
    ...MANAGING,
    id: 'removeMemberPhone',
    method: 'delete',
    path: '/v1/member-phones/{id}',
    summary: 'Remove a phone',
    request: { params: byId },
    responses: NO_CONTENT,
    handle: async (input) => removePhone(await asStaff(input), input.params.id).then(() => DONE),
  }),

  route({
    ...MANAGING,
    id: 'addMemberAddress',
    method: 'post',
    path: '/v1/members/{member}/addresses',
    summary: 'Add an address',
    request: { params: ofMember, body: addressForm.strict() },
    responses: { 201: { description: 'The address', schema: address } },
    errors: [...MANAGING.errors, 'TOO_MANY_ITEMS'],
    handle: async (input) => ({
      status: 201,
      body: toAddressReply(await addAddress(await asStaff(input), input.params.member, input.body)),
    }),
  }),

  route({
    ...MANAGING,
    id: 'replaceMemberAddress',
    method: 'put',
    path: '/v1/member-addresses/{id}',
    summary: 'Replace an address',
    request: { params: byId, body: addressForm.extend({ version }).strict() },
    responses: { 200: { description: 'The address', schema: address } },
    errors: [...MANAGING.errors, 'STALE_VERSION'],
    handle: async (input) => ({
      status: 200,
      body: toAddressReply(await changeAddress(await asStaff(input), input.params.id, input.body)),
    }),
  }),

  route({
    ...MANAGING,
    id: 'removeMemberAddress',
    method: 'delete',
    path: '/v1/member-addresses/{id}',
    summary: 'Remove an address',
    request: { params: byId },
    responses: NO_CONTENT,
    handle: async (input) => removeAddress(await asStaff(input), input.params.id).then(() => DONE),
  }),
];
