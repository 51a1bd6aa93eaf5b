// These shapes are the types `screening` and `limit_check` of prisma/routines/post_payments.
import { newId } from '../../adapters/database/ids.js';
import type { Actor } from '../../domain/audit/actor.js';
import { redactMetadata } from '../../domain/audit/redact.js';
import type { ReviewSubject } from '../../domain/reviews/review.js';
import type { RecordedResponse } from '../../domain/screening/decision.js';
import type { Judgement, Policy } from '../../domain/screening/policy.js';
import type { ValidationRequest } from '../../domain/screening/request.js';
import { matchedRuleIds } from '../../domain/screening/rules.js';
import { type RuleSet, ruleSetOf } from './rule-sets.js';

export interface Screening {
  id: string;
  ruleSet: RuleSet;
  /** The rules' own, before any limit. */
  decision: Judgement['decision'];
  row: object;
}

interface Occasion {
  request: ValidationRequest;
  actor: Actor;
  /** From `performance.now()`. */
  startedAt: number;
  key?: string;
  leftOut?: RecordedResponse['leftOut'];
  /** What a REVIEW opens its case with. Without it, none is opened. */
  review?: { subject: ReviewSubject; paymentId?: string };
  /** For the check that follows an approval. */
  approval?: { holdId: string | null };
}

export function requestKey(requestId: string): string {
  return `request ${requestId}`;
}

export function approvalKey(reviewId: string): string {
  return `approval ${reviewId}`;
}

export function toScreening(
  policy: Policy,
  judgement: Judgement,
  { request, actor, startedAt, key, leftOut, review, approval }: Occasion,
): Screening {
  const { decision, reason, findings, scopedRules, checks } = judgement;
  const [id, ruleSet] = [newId(), ruleSetOf(policy, scopedRules)];
  const response: Omit<RecordedResponse, 'decision' | 'limitUsageDetails' | 'processingTimeMs'> = {
    reason,
    matchedRuleIds: matchedRuleIds(findings),
    evaluatedRuleSet: ruleSet.hash,
    totalRulesLoaded: policy.rules.length,
    findings,
    leftOut,
  };
  const row = {
    id,
    key,
    is_approval: approval !== undefined,
    hold_id: approval?.holdId,
    decision,
    checks: checks.map(({ counter, amount, maxAmount, maxCount, minSeconds, detail }) => ({
      counter,
      amount,
      max_amount: maxAmount,
      max_count: maxCount,
      min_seconds: minSeconds,
      detail,
    })),
    request: redactMetadata(request),
    response,
    actor,
    elapsed_ms: performance.now() - startedAt,
    review:
      decision === 'REVIEW' && review ? { ...review, ...termsOfCase(policy, review.subject) } : undefined,
  };
  return { id, ruleSet, decision, row };
}

function termsOfCase({ settings }: Policy, { amount, currency }: ReviewSubject): object {
  const { secondApprovalAbove, finalOutcome, ...deadlines } = settings.reviews;
  const threshold = secondApprovalAbove[currency];
  const needsTwo = threshold !== undefined && BigInt(amount) > BigInt(threshold);
  // What one person may not approve, the passing of time may not either.
  return {
    ...deadlines,
    approvalsNeeded: needsTwo ? 2 : 1,
    finalOutcome: needsTwo ? 'reject' : finalOutcome,
  };
}
