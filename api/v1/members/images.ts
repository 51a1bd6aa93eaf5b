import { z } from 'zod';
import type { Image } from '../../../adapters/database/generated/client.js';
import { MAX_IMAGE_BYTES } from '../../../domain/configuration/settings/profile.js';
import { line } from '../../../domain/members/line.js';
import { imageContent, removeImageById } from '../../../services/images/by-id.js';
import { addMemberImage, listMemberImages } from '../../../services/members/images.js';
import { MAX_BODY_BYTES } from '../../http/json-body.js';
import { type Route, route } from '../../http/route.js';
import { DONE, NO_CONTENT } from '../../members/fields.js';
import { binary, image } from '../../members/users/images.js';
import { asStaff, byId, MANAGING, READING } from '../staff.js';
import { ofMember } from './shapes.js';

function show({ id, name, contentType, length, width, height }: Image): z.input<typeof image> {
  return { id, name, url: `/v1/images/${id}`, contentType, length, width, height };
}

export const memberImageRoutes: Route[] = [
  route({
    ...MANAGING,
    id: 'addMemberImage',
    method: 'post',
    path: '/v1/members/{member}/images',
    summary: "Add an image to a member's profile",
    maxBodyBytes: Math.ceil(MAX_IMAGE_BYTES / 3) * 4 + MAX_BODY_BYTES,
    request: {
      params: ofMember,
      body: z.strictObject({
        name: line(100).optional(),
        content: z.string().describe('The bytes, in base64.'),
      }),
    },
    responses: { 201: { description: 'The image', schema: image } },
    errors: [...MANAGING.errors, 'BODY_TOO_LARGE', 'TOO_MANY_ITEMS'],
    async handle(input) {
      const upload = { name: input.body.name, bytes: Buffer.from(input.body.content, 'base64') };
      const stored = show(await addMemberImage(await asStaff(input), input.params.member, upload));
      return { status: 201, headers: { Location: stored.url }, body: stored };
    },
  }),

  route({
    ...READING,
    id: 'listMemberImages',
    path: '/v1/members/{member}/images',
    summary: "List a member's images",
    request: { params: ofMember },
    responses: { 200: { description: 'Oldest first', schema: z.object({ items: z.array(image) }) } },
    handle: async (input) => ({
      status: 200,
      body: { items: (await listMemberImages(await asStaff(input), input.params.member)).map(show) },
    }),
  }),

  route({
    ...READING,
    id: 'downloadImage',
    path: '/v1/images/{id}',
    summary: 'Download an image',
    request: { params: byId },
    responses: { 200: { description: 'A JPEG or a PNG', schema: binary, contentType: 'image/*' } },
    async handle(input) {
      const { bytes, contentType } = await imageContent(await asStaff(input), input.params.id);
      return { status: 200, headers: { 'Content-Type': contentType }, body: bytes };
    },
  }),

  route({
    ...MANAGING,
    id: 'deleteImage',
    method: 'delete',
    path: '/v1/images/{id}',
    summary: 'Remove an image',
    request: { params: byId },
    responses: NO_CONTENT,
    handle: async (input) => removeImageById(await asStaff(input), input.params.id).then(() => DONE),
  }),
];
