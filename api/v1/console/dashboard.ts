import { z } from 'zod';
import { formatAmount, sum } from '../../../domain/money/amount.js';
import { timeZone } from '../../../domain/time/zones.js';
import { readFigures, readWaitingReviews } from '../../../services/console/dashboard.js';
import { type Route, route } from '../../http/route.js';
import { text } from '../fields.js';
import { LEDGER_ERRORS, LEDGER_PATH, ledgerParams } from '../ledger/paths.js';

const MAX_DAYS = 92;

const figures = z.object({
  posted: z.int(),
  held: z.int().describe('Those in review too.'),
  cancelled: z.int().describe('Those that expired or were rejected too.'),
  declined: z.int(),
  volume: z.string().describe('Of those that posted, with their fees. Refunds neither add nor subtract.'),
  fees: z.string(),
});

const dashboard = z
  .object({
    asset: z.string().optional().describe('Missing only if the ledger has no asset.'),
    days: z.array(figures.extend({ date: z.iso.date() })),
    total: figures,
    isPartial: z
      .boolean()
      .describe('There was too much to count: the first day is short, and earlier ones are left out.'),
    reviews: z
      .object({
        open: z.int(),
        escalated: z.int(),
        underAnHour: z.int(),
        underADay: z.int(),
        older: z.int(),
        oldestAt: z.string().optional(),
      })
      .optional()
      .describe("The tenant's open cases, for a caller who may read them."),
  })
  .meta({ id: 'Dashboard' });

export const dashboardRoutes: Route[] = [
  route({
    id: 'getDashboard',
    method: 'get',
    path: `${LEDGER_PATH}/dashboard`,
    tag: 'Console',
    summary: "Read a ledger's volume, outcomes and fees by day",
    permission: 'ledger:read',
    request: {
      params: ledgerParams,
      query: z.object({
        asset: text(100).optional().describe("Without it, the ledger's first."),
        days: z.coerce.number().int().min(1).max(MAX_DAYS).default(30),
        time_zone: timeZone.default('UTC'),
      }),
    },
    responses: { 200: { description: 'The figures, up to today', schema: dashboard } },
    errors: LEDGER_ERRORS,
    async handle({ tenant, permissions, params, query }) {
      const asked = { asset: query.asset, days: query.days, timeZone: query.time_zone };
      const { asset, days, isPartial } = await readFigures(tenant, params, asked);
      const waiting = permissions.includes('reviews:read') ? await readWaitingReviews(tenant) : undefined;

      const money = (...amounts: string[]): string =>
        formatAmount(sum(amounts.map(BigInt)), asset?.scale ?? 0);
      const count = (outcome: 'posted' | 'held' | 'cancelled' | 'declined'): number =>
        days.reduce((total, day) => total + day[outcome], 0);
      const body = {
        asset: asset?.code,
        days: days.map((day) => ({ ...day, volume: money(day.volume), fees: money(day.fees) })),
        total: {
          posted: count('posted'),
          held: count('held'),
          cancelled: count('cancelled'),
          declined: count('declined'),
          volume: money(...days.map(({ volume }) => volume)),
          fees: money(...days.map(({ fees }) => fees)),
        },
        isPartial,
        reviews: waiting && { ...waiting, oldestAt: waiting.oldestAt?.toISOString() },
      };
      return { status: 200, body };
    },
  }),
];
