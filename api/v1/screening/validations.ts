import { z } from 'zod';
import { DomainError, type ErrorKind } from '../../../domain/errors.js';
import { DECISIONS } from '../../../domain/screening/request.js';
import { screeningSettings } from '../../../domain/screening/settings.js';
import { getValidation, listValidations } from '../../../services/screening/history.js';
import { readSettings, replaceSettings } from '../../../services/screening/policy.js';
import { releaseUsage } from '../../../services/screening/usage.js';
import { validate } from '../../../services/screening/validate.js';
import { type Route, route } from '../../http/route.js';
import { id } from '../fields.js';
import { LIST_DIALECT, requireCurrency, TRACER_DIALECT } from './conventions.js';
import { historyFilters, list, LIST_ERRORS, moreReply, toHistoryFilter, toMoreReply } from './lists.js';
import { VALIDATION_DIALECT, validationBody } from './validation-body.js';
import {
  recordReply,
  responseReply,
  summaryReply,
  toRecordReply,
  toResponseReply,
  toSummaryReply,
} from './validation-reply.js';

const BODY_ERRORS: ErrorKind[] = [
  'TIMESTAMP_IN_FUTURE',
  'TIMESTAMP_TOO_OLD',
  'METADATA_KEY_TOO_LONG',
  'METADATA_KEY_INVALID',
];

const dryRunReply = responseReply.extend({ requestId: z.string(), evaluatedAt: z.iso.datetime() });

const decisionReply = dryRunReply
  .extend({
    validationId: z.guid(),
    reviewId: z.guid().optional().describe('For REVIEW: the case under `/v1/reviews`.'),
  })
  .meta({ id: 'Decision' });

const paging = list(['created_at', 'processing_time_ms'], { usual: 100, most: 1000 });

const filters = historyFilters.extend({
  decision: z.enum(DECISIONS).optional(),
  exceeded_limit_id: id.optional(),
});
const filterCodes = Object.keys(filters.shape).map(
  (name) => [name, { INVALID_QUERY_PARAMETER: 'TRC-0250' }] as const,
);

const all = { path: '/v1/validations', tag: 'Screening', dialect: TRACER_DIALECT } as const;
const asking = {
  ...all,
  method: 'post' as const,
  dialect: VALIDATION_DIALECT,
  request: { body: validationBody },
  wholeNumbers: ['amount'],
};
const settings = {
  path: '/v1/screening/settings',
  tag: 'Screening' as const,
  dialect: TRACER_DIALECT,
  responses: { 200: { description: 'The settings', schema: screeningSettings } },
};
const params = z.object({ id });

export const validationRoutes: Route[] = [
  route({
    ...asking,
    id: 'validate',
    summary: 'Decide a transaction by the rules and limits',
    description: 'Only an ALLOW uses up limits. A REVIEW opens a case.',
    permission: 'validations:create',
    isBusy: true,
    responses: {
      200: {
        description: 'The decision, committed. `X-Idempotency-Replayed` says whether it was made before.',
        schema: decisionReply,
      },
    },
    errors: [...BODY_ERRORS, 'OVERLOADED'],
    async handle({ tenant, actor, body: request, logFields }, { decide }) {
      const startedAt = performance.now();
      await requireCurrency(tenant, request.currency);
      const { id, response, evaluatedRuleIds, createdAt, isReplay } = await decide(tenant, {
        request,
        actor,
        startedAt,
      });
      logFields.validationId = id;
      const ids = {
        requestId: request.requestId,
        validationId: id,
        reviewId: response.decision === 'REVIEW' ? id : undefined,
      };
      const body = Object.assign(ids, toResponseReply(response, evaluatedRuleIds), {
        evaluatedAt: new Date(createdAt).toISOString(),
      });
      return { status: 200, headers: { 'X-Idempotency-Replayed': String(isReplay) }, body };
    },
  }),

  route({
    ...asking,
    id: 'validateDryRun',
    path: `${all.path}/dry-run`,
    summary: 'See what would be decided, and use up and record nothing',
    permission: 'screening:read',
    responses: { 200: { description: 'The decision as it would be now', schema: dryRunReply } },
    errors: BODY_ERRORS,
    async handle({ tenant, actor, body: request }) {
      await requireCurrency(tenant, request.currency);
      const [answer] = await validate(tenant, [{ request, actor, startedAt: performance.now() }], {
        isDryRun: true,
      });
      if (!answer || answer instanceof DomainError) throw answer ?? new Error('The dry run gave no answer');
      const evaluatedAt = new Date(answer.createdAt).toISOString();
      return {
        status: 200,
        body: {
          requestId: request.requestId,
          ...toResponseReply(answer.response, answer.evaluatedRuleIds),
          evaluatedAt,
        },
      };
    },
  }),

  route({
    ...all,
    id: 'listValidations',
    method: 'get',
    summary: 'List decisions, those on our own payments included',
    permission: 'screening:read',
    dialect: { ...LIST_DIALECT, fields: { ...Object.fromEntries(filterCodes), ...LIST_DIALECT.fields } },
    request: { query: paging.query.extend(filters.shape) },
    responses: {
      200: {
        description: 'A page of decisions',
        schema: moreReply.extend({ transactionValidations: z.array(summaryReply) }),
      },
    },
    errors: [...LIST_ERRORS, 'INVALID_DATE_RANGE'],
    async handle({ tenant, query }) {
      const keyset = paging.read(query);
      const page = await listValidations(
        tenant,
        { ...toHistoryFilter(query), decision: query.decision, exceededLimitId: query.exceeded_limit_id },
        keyset,
      );
      return {
        status: 200,
        body: { transactionValidations: page.rows.map(toSummaryReply), ...toMoreReply(page, keyset) },
      };
    },
  }),

  route({
    ...all,
    id: 'getValidation',
    method: 'get',
    path: `${all.path}/{id}`,
    summary: 'Read a decision, with its request and its explanation',
    permission: 'validations:read',
    request: { params },
    responses: { 200: { description: 'The decision', schema: recordReply } },
    errors: ['VALIDATION_NOT_FOUND'],
    handle: async ({ tenant, params }) => ({
      status: 200,
      body: toRecordReply(await getValidation(tenant.db, params.id)),
    }),
  }),

  route({
    ...all,
    id: 'releaseValidation',
    method: 'post',
    path: `${all.path}/{id}/release`,
    summary: 'Give back the usage of an outside transaction that did not happen',
    permission: 'validations:create',
    request: { params },
    responses: {
      200: {
        description: '`released` is false if there was none to give back',
        schema: z.object({ validationId: z.guid(), released: z.boolean() }),
      },
    },
    errors: ['VALIDATION_NOT_FOUND', 'UNDER_REVIEW'],
    handle: async ({ tenant, actor, params }) => ({
      status: 200,
      body: { validationId: params.id, released: await releaseUsage(tenant, actor, params.id) },
    }),
  }),

  route({
    ...settings,
    id: 'getScreeningSettings',
    method: 'get',
    summary: 'Read the settings of screening and reviews',
    permission: 'screening:read',
    request: {},
    handle: async ({ tenant }) => ({ status: 200, body: await readSettings(tenant.db) }),
  }),

  route({
    ...settings,
    id: 'replaceScreeningSettings',
    method: 'put',
    summary: 'Replace the settings of screening and reviews',
    description: 'What is left out takes its default.',
    permission: 'screening:configure',
    request: { body: screeningSettings },
    async handle({ tenant, actor, body }) {
      for (const code of Object.keys(body.reviews.secondApprovalAbove))
        await requireCurrency(tenant, code, `reviews.secondApprovalAbove.${code}`);
      await replaceSettings(tenant, actor, body);
      return { status: 200, body };
    },
  }),
];
