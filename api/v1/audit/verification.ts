import { z } from 'zod';
import { verify } from '../../../services/audit/verify.js';
import { type Route, route } from '../../http/route.js';

export const verificationReply = z
  .object({
    isValid: z.boolean(),
    checked: z.object({ balances: z.int(), transactions: z.int(), entries: z.int(), auditEvents: z.int() }),
    chainHead: z
      .object({ sequence: z.int(), hash: z.string() })
      .describe('The last link of the chain that holds.'),
    faults: z.array(z.string()),
  })
  .meta({ id: 'Verification' });

export const verificationRoutes: Route[] = [
  route({
    id: 'verify',
    method: 'get',
    path: '/v1/verification',
    tag: 'Audit',
    summary: 'Check the books and the audit chain',
    description: 'It reads every entry and every audit event, so its time grows with the ledger.',
    permission: 'audit:read',
    request: {},
    isUntimed: true,
    responses: { 200: { description: 'What was checked, and any faults found', schema: verificationReply } },
    handle: async ({ tenant }) => ({ status: 200, body: await verify(tenant) }),
  }),
];
