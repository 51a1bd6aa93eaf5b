import { z } from 'zod';
import type { RecordedResponse } from '../../../domain/screening/decision.js';
import { DECISIONS, type ValidationRequest } from '../../../domain/screening/request.js';
import type { ValidationRecord } from '../../../services/screening/history.js';

const decision = z.enum(DECISIONS);

const findingReply = z
  .object({
    ruleId: z.guid(),
    name: z.string(),
    action: decision,
    outcome: z
      .enum(['matched', 'missing_key', 'error'])
      .describe('`missing_key` counts as no match. `error` asks for REVIEW.'),
    message: z.string().optional(),
    values: z.record(z.string(), z.unknown()).describe('What the rule read, by path.'),
  })
  .meta({ id: 'Finding' });

const limitUsageReply = z
  .object({
    limitId: z.guid(),
    name: z.string(),
    period: z.string(),
    scope: z.string(),
    limitAmount: z.int().optional(),
    maxCount: z.int().optional(),
    attemptedAmount: z.number(),
    currentUsage: z.number().describe('As this decision leaves it, so with the amount only if it is ALLOW.'),
    currentCount: z.int(),
    exceeded: z.boolean(),
    resetAt: z.iso.datetime().optional(),
    skipped: z.literal(true).optional(),
    skipReason: z.string().optional(),
  })
  .meta({ id: 'LimitUsage' });

export const explanationReply = z.object({
  rules: z.array(findingReply).describe('Those that matched, or could not be evaluated.'),
  limits: z.array(limitUsageReply).describe('Those that would have been passed.'),
});

export const responseReply = z.object({
  decision,
  reason: z.string(),
  matchedRuleIds: z.array(z.guid()),
  evaluatedRuleIds: z.array(z.guid()),
  totalRulesLoaded: z.int(),
  truncated: z.literal(false).describe('No rule is ever left out.'),
  limitUsageDetails: z.array(limitUsageReply),
  explanation: explanationReply,
  processingTimeMs: z.int(),
});

export const recordReply = responseReply
  .extend({ validationId: z.guid(), requestId: z.string(), createdAt: z.iso.datetime() })
  .loose()
  .meta({ id: 'Validation', description: 'With the fields of its request.' });

export const summaryReply = responseReply
  .pick({ decision: true, reason: true, matchedRuleIds: true, processingTimeMs: true })
  .extend({
    validationId: z.guid(),
    amount: z.number(),
    currency: z.string(),
    transactionType: z.string(),
    accountId: z.string(),
    segmentId: z.string().optional(),
    portfolioId: z.string().optional(),
    exceededLimitIds: z.array(z.guid()),
    createdAt: z.iso.datetime(),
  });

export function toExplanation({
  findings,
  limitUsageDetails,
}: RecordedResponse): z.input<typeof explanationReply> {
  return { rules: findings, limits: limitUsageDetails.filter(({ exceeded }) => exceeded) };
}

export function toResponseReply(
  response: RecordedResponse,
  evaluatedRuleIds: string[],
): z.input<typeof responseReply> {
  return {
    decision: response.decision,
    reason: response.reason,
    matchedRuleIds: response.matchedRuleIds,
    evaluatedRuleIds,
    totalRulesLoaded: response.totalRulesLoaded,
    truncated: false,
    limitUsageDetails: response.limitUsageDetails,
    explanation: toExplanation(response),
    processingTimeMs: response.processingTimeMs,
  };
}

export function toRequestReply(
  request: ValidationRequest,
): Omit<ValidationRequest, 'amount'> & { amount: number } {
  return { ...request, amount: Number(request.amount) };
}

export function toRecordReply({
  id,
  request,
  response,
  evaluatedRuleIds,
  createdAt,
}: ValidationRecord): z.input<typeof recordReply> {
  return {
    validationId: id,
    ...toRequestReply(request),
    ...toResponseReply(response, evaluatedRuleIds),
    createdAt: createdAt.toISOString(),
  };
}

export function toSummaryReply({
  id,
  request,
  response,
  createdAt,
}: ValidationRecord): z.input<typeof summaryReply> {
  const { decision, reason, matchedRuleIds, processingTimeMs } = response;
  return {
    validationId: id,
    decision,
    reason,
    amount: Number(request.amount),
    currency: request.currency,
    transactionType: request.transactionType,
    accountId: request.account.accountId,
    segmentId: request.segment?.segmentId,
    portfolioId: request.portfolio?.portfolioId,
    matchedRuleIds,
    exceededLimitIds: toExplanation(response).limits.map(({ limitId }) => limitId),
    processingTimeMs,
    createdAt: createdAt.toISOString(),
  };
}
