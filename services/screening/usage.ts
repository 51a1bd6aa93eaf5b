import type { Actor } from '../../domain/audit/actor.js';
import { fieldError } from '../../domain/errors.js';
import { potIn, potsOf } from '../../domain/screening/limit-checks.js';
import { type Limit, type LimitPhase, phaseOf } from '../../domain/screening/limits.js';
import type { Scope } from '../../domain/screening/scopes.js';
import { recordChange } from '../audit/record.js';
import { orNotFound } from '../entities.js';
import { withdrawCase } from '../reviews/decide.js';
import type { Tenant } from '../tenants/tenant.js';
import { approvalKey } from './screenings.js';

export interface Pot extends Scope {
  currentUsage: number;
  currentCount: number;
}

const MAX_POTS_LISTED = 100;

/** The pots that count now, the fullest first. With `accountId`, only that account's own. */
export async function readUsage(
  { db }: Tenant,
  limit: Limit,
  accountId?: string,
): Promise<LimitPhase & { pots: Pot[] }> {
  const phase = phaseOf(limit, new Date());
  const ownPot = accountId === undefined ? '' : `{"accountId":${JSON.stringify(accountId)}`;
  const counters = await db.$queryRaw<{ key: string; amount: number; count: number }[]>`
    SELECT key, amount::float8, count::float8
    FROM limit_counters, LATERAL (SELECT substr(key, strpos(key, '{'))::jsonb AS pot) parsed
    WHERE limit_id = ${limit.id}::uuid AND period = ${phase.period ?? ''} AND count > 0 AND strpos(key, ${ownPot}) > 0
      AND CASE WHEN ${limit.perAccount === true} THEN nullif(pot - 'accountId', pot) ELSE pot END = ANY (${potsOf(limit)}::jsonb[])
    ORDER BY greatest(amount / ${limit.maxAmount ?? null}::numeric, count / ${limit.maxCount ?? null}::numeric) DESC, key
    LIMIT ${MAX_POTS_LISTED}`;
  return {
    ...phase,
    pots: counters.map(({ key, amount, count }) => ({
      ...potIn(key),
      currentUsage: amount,
      currentCount: count,
    })),
  };
}

/** For an outside payment that was allowed, and then did not happen. False if there was nothing to give back. */
export function releaseUsage(tenant: Tenant, actor: Actor, id: string): Promise<boolean> {
  return tenant.db.$transaction(async (db) => {
    const { key } = orNotFound(
      'validation',
      id,
      await db.validation.findUnique({ where: { id, isApproval: false } }),
    );
    if (key === null)
      throw fieldError(
        'INVALID_PATH_PARAMETER',
        'id',
        'is that of one of our payments, whose usage follows its transaction',
      );

    if (await withdrawCase(db, actor, id)) return false;

    const [result] = await db.$queryRaw<{ wasReleased: boolean }[]>`
      SELECT release_usage(ARRAY(SELECT id FROM validations WHERE id = ${id}::uuid OR key = ${approvalKey(id)})) AS "wasReleased"`;
    if (!result?.wasReleased) return false;
    await recordChange(db, {
      eventType: 'USAGE_RELEASED',
      action: 'RELEASE',
      resourceType: 'transaction',
      resourceId: id,
      actor,
      context: {},
    });
    return true;
  });
}
