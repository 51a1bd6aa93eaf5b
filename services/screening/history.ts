import type { Db } from '../../adapters/database/client.js';
import { Prisma } from '../../adapters/database/generated/client.js';
import {
  createdWithin,
  type DateRange,
  inOrderOf,
  type KeysetQuery,
  readKeyset,
} from '../../adapters/database/keyset.js';
import type { RecordedDecision } from '../../domain/screening/decision.js';
import type { Decision } from '../../domain/screening/request.js';
import { orNotFound } from '../entities.js';
import type { Tenant } from '../tenants/tenant.js';
import { readRuleSets } from './rule-sets.js';

export interface ValidationRecord extends RecordedDecision {
  id: string;
  createdAt: Date;
  evaluatedRuleIds: string[];
}

export interface DecisionFilter {
  decision?: Decision;
  accountId?: string;
  segmentId?: string;
  portfolioId?: string;
  transactionType?: string;
  matchedRuleId?: string;
  exceededLimitId?: string;
}

const { sql } = Prisma;

export async function listValidations(
  { db }: Tenant,
  filter: DecisionFilter & DateRange,
  query: KeysetQuery<'created_at' | 'processing_time_ms'>,
): Promise<{ rows: ValidationRecord[]; hasMore: boolean }> {
  const sortKey = query.sortBy === 'processing_time_ms' ? 't.processing_time_ms' : undefined;
  const conditions = [sql`NOT t.is_approval`, createdWithin(filter), ...conditionsOnDecisions(filter)];
  const { ids, hasMore } = await readKeyset(db, { table: 'validations', sortKey, conditions }, query);
  return { rows: await validationsById(db, ids), hasMore };
}

export async function getValidation(db: Db, id: string): Promise<ValidationRecord> {
  return orNotFound('validation', id, (await validationsById(db, [id]))[0] ?? null);
}

/** From the audit log, so what is shown is what the chain vouches for. */
export async function validationsById(db: Db, ids: string[]): Promise<ValidationRecord[]> {
  const events = await db.auditEvent.findMany({ where: { id: { in: ids }, action: 'VALIDATE' } });
  const records = inOrderOf(ids, events).map(({ id, createdAt, context }) => ({
    id,
    createdAt,
    ...(context as unknown as RecordedDecision),
  }));
  const idsIn = await readRuleSets(
    db,
    records.map(({ response }) => response.evaluatedRuleSet),
  );
  return records.map((record) => ({ ...record, evaluatedRuleIds: idsIn(record.response.evaluatedRuleSet) }));
}

/** On the validation `t`. Those that repeat what a partial index holds are there so that it is used. */
export function conditionsOnDecisions(filter: DecisionFilter): Prisma.Sql[] {
  const { decision, accountId, segmentId, portfolioId, transactionType, matchedRuleId, exceededLimitId } =
    filter;
  return [
    decision && sql`t.decision = ${decision}`,
    ((decision && decision !== 'ALLOW') || exceededLimitId) && sql`t.decision <> 'ALLOW'`,
    accountId && sql`t.account_id = ${accountId}`,
    segmentId && sql`t.segment_id = ${segmentId}`,
    portfolioId && sql`t.portfolio_id = ${portfolioId}`,
    transactionType && sql`t.transaction_type = ${transactionType}`,
    matchedRuleId &&
      sql`t.matched_rule_ids <> '[]' AND t.matched_rule_ids @> to_jsonb(${matchedRuleId}::text)`,
    exceededLimitId && sql`t.exceeded_limit_ids @> to_jsonb(${exceededLimitId}::text)`,
  ].filter((condition) => typeof condition === 'object');
}
