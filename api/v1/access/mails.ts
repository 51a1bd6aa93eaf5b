import { z } from 'zod';
import { listMails, MAILS_A_PAGE } from '../../../services/mail/list.js';
import { type Route, route } from '../../http/route.js';
import { id } from '../fields.js';

const status = z.enum(['queued', 'sent', 'failed']);

const mail = z.object({
  id: z.guid(),
  memberId: z.guid(),
  topic: z.string(),
  configuration: z.string(),
  status: z.string(),
  error: z.string().nullable().describe('Why the last try failed.'),
  createdAt: z.iso.datetime(),
});

export const mailRoutes: Route[] = [
  route({
    id: 'listMails',
    method: 'get',
    path: '/v1/mails',
    tag: 'Members',
    summary: 'List the e-mails that were sent or tried, without their words',
    permission: 'members:read',
    request: {
      query: z.object({
        status: status.optional(),
        before: id.optional().describe('The last id of the page before.'),
      }),
    },
    responses: {
      200: { description: `Up to ${MAILS_A_PAGE}, newest first`, schema: z.object({ items: z.array(mail) }) },
    },
    async handle({ tenant, query }) {
      const mails = await listMails(tenant, query);
      return {
        status: 200,
        body: { items: mails.map((each) => ({ ...each, createdAt: each.createdAt.toISOString() })) },
      };
    },
  }),
];
