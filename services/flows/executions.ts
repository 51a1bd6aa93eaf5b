// Lists and counts of executions. `journal.ts` reads one whole.
import { Prisma } from '../../adapters/database/generated/client.js';
import { type DateRange, inOrderOf, type KeysetQuery, readKeyset } from '../../adapters/database/keyset.js';
import type { ExecutionStatus } from '../../domain/flows/execution.js';
import { orNotFound } from '../entities.js';
import type { Tenant } from '../tenants/tenant.js';

export interface ExecutionSummary {
  id: string;
  flowId: string;
  name: string;
  status: ExecutionStatus;
  stepsEnded: number;
  totalSteps: number;
  isCancelling: boolean;
  error: string | null;
  reviewId: string | null;
  startedAt: Date;
  completedAt: Date | null;
}

const { sql } = Prisma;

export async function getSummary(tenant: Tenant, id: string): Promise<ExecutionSummary> {
  return orNotFound('execution', id, (await summariesOf(tenant, [id]))[0] ?? null);
}

export async function listExecutions(
  tenant: Tenant,
  { flowId, status }: { flowId?: string; status?: ExecutionStatus },
  query: KeysetQuery<'startedAt' | 'completedAt'>,
): Promise<{ rows: ExecutionSummary[]; hasMore: boolean }> {
  const conditions = [flowId && sql`t.flow_id = ${flowId}::uuid`, status && sql`t.status = ${status}`];
  const sortKey = query.sortBy === 'completedAt' ? "coalesce(t.completed_at, 'infinity')" : undefined;
  const { ids, hasMore } = await readKeyset(
    tenant.db,
    { table: 'flow_executions', sortKey, conditions },
    query,
  );
  return { rows: inOrderOf(ids, await summariesOf(tenant, ids)), hasMore };
}

export async function countExecutions(
  { db }: Tenant,
  { from, to, status }: DateRange & { status?: ExecutionStatus },
): Promise<Map<string, number>> {
  const groups = await db.flowExecution.groupBy({
    by: ['status'],
    where: { status, startedAt: { gte: from, lte: to } },
    _count: true,
  });
  return new Map(groups.map((group) => [group.status, group._count]));
}

async function summariesOf({ pool }: Tenant, ids: string[]): Promise<ExecutionSummary[]> {
  const { rows } = await pool.query<ExecutionSummary>(
    `SELECT e.id, e.flow_id AS "flowId", v.name, status, total_steps AS "totalSteps", is_cancelling AS "isCancelling", error,
       review_id AS "reviewId", started_at AS "startedAt", completed_at AS "completedAt",
       (SELECT count(ended_at)::integer FROM flow_steps WHERE execution_id = e.id AND NOT is_undo) AS "stepsEnded"
     FROM flow_executions e JOIN flow_versions v ON v.id = e.version_id WHERE e.id = ANY ($1)`,
    [ids],
  );
  return rows;
}
