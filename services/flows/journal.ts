// An execution's rows. Each write is one statement, with its audit event, and does nothing if it comes twice.
import type pg from 'pg';
import { v5 as uuidv5, v7 as uuidv7 } from 'uuid';
import { Prisma } from '../../adapters/database/generated/client.js';
import type { Actor } from '../../domain/audit/actor.js';
import type { Effect, StepResult, StepStatus } from '../../domain/flows/context.js';
import type { JsonObject } from '../../domain/flows/data/json.js';
import type { ExecutionStatus, Visit } from '../../domain/flows/execution.js';
import { orNotFound } from '../entities.js';
import type { Tenant } from '../tenants/tenant.js';
import { storable } from '../../domain/flows/storable.js';
import { readVersion, type Version } from './versions.js';

export type Queryable = Pick<pg.Pool, 'query'>;

export interface Step {
  id: string;
  nodeId: string;
  visit: number;
  isUndo: boolean;
  status: StepStatus;
  /** In hex. It is dropped when the step ends. */
  sealedRequest?: string;
  attempts: number;
  isCalling: boolean;
  effect: Effect;
  waitsFor?: string;
  /** The three times are in milliseconds since 1970. */
  dueAt?: number;
  startedAt: number;
  endedAt?: number;
  result?: StepResult;
}

export interface Execution {
  id: string;
  version: Version;
  triggerId: string;
  status: ExecutionStatus;
  input: JsonObject;
  actor: Actor;
  isCancelling: boolean;
  error: string | null;
  reviewId: string | null;
  startedAt: Date;
  completedAt: Date | null;
  /** In the order in which they ended, or else began. */
  steps: Step[];
  resultBytes: number;
}

export interface AuditNote {
  eventType: string;
  actor: Actor;
  isFailure?: boolean;
  context: object;
}

type Row = Omit<Execution, 'version' | 'input' | 'steps' | 'resultBytes'> & {
  versionId: string;
  input: string;
  steps: (Omit<Step, 'result'> & { result?: string })[] | null;
};

const { sql, empty } = Prisma;

export async function readExecution(tenant: Tenant, id: string): Promise<Execution> {
  const { rows } = await tenant.pool.query<Row>({
    name: 'read execution',
    text: `SELECT id, version_id AS "versionId", trigger_id AS "triggerId", status, input, actor, is_cancelling AS "isCancelling",
       error, review_id AS "reviewId", started_at AS "startedAt", completed_at AS "completedAt",
       (SELECT json_agg(json_strip_nulls(json_build_object(
          'id', id, 'nodeId', node_id, 'visit', visit, 'isUndo', is_undo, 'status', status, 'attempts', attempts,
          'sealedRequest', encode(sealed_request, 'hex'), 'isCalling', is_calling, 'effect', effect, 'waitsFor', waits_for,
          'dueAt', extract(epoch FROM due_at) * 1000, 'startedAt', extract(epoch FROM started_at) * 1000,
          'endedAt', extract(epoch FROM ended_at) * 1000, 'result', result
        )) ORDER BY position) FROM flow_steps WHERE execution_id = $1) AS steps
     FROM flow_executions WHERE id = $1`,
    values: [id],
  });
  const { versionId, input, steps, ...row } = orNotFound('execution', id, rows[0] ?? null);
  return {
    ...row,
    version: await readVersion(tenant, versionId),
    input: JSON.parse(input) as JsonObject,
    steps: (steps ?? []).map(({ result, ...step }) => ({
      ...step,
      result: result === undefined ? undefined : (JSON.parse(result) as StepResult),
    })),
    resultBytes: (steps ?? []).reduce((sum, { result = '' }) => sum + Buffer.byteLength(result), 0),
  };
}

export function stepIdOf(
  executionId: string,
  { nodeId, visit, isUndo = false }: Omit<Visit, 'type'>,
): string {
  return uuidv5(JSON.stringify([nodeId, visit, isUndo]), executionId);
}

/** For something that a step or an execution makes. It sorts by time, and is the same on every try. */
export function idMadeBy(makerId: string, msecs: number): string {
  return uuidv7({ msecs, random: Buffer.from(makerId.replaceAll('-', ''), 'hex') });
}

/** False if the step had ended already. */
export function writeStep(
  { pool }: Tenant,
  executionId: string,
  step: Step,
  note?: AuditNote,
): Promise<boolean> {
  const at = (time?: number): Date | null => (time === undefined ? null : new Date(time));
  const request =
    step.sealedRequest && step.endedAt === undefined ? Buffer.from(step.sealedRequest, 'hex') : null;
  const change = sql`
    INSERT INTO flow_steps AS s (
      id, execution_id, node_id, visit, is_undo, status, sealed_request, attempts, is_calling, effect, waits_for, due_at,
      result, started_at, ended_at
    ) VALUES (
      ${step.id}, ${executionId}, ${step.nodeId}, ${step.visit}, ${step.isUndo}, ${step.status}, ${request},
      ${step.attempts}, ${step.isCalling}, ${step.effect}, ${step.waitsFor ?? null}, ${at(step.dueAt)},
      ${step.result ? JSON.stringify(step.result) : null}, ${at(step.startedAt)}, ${at(step.endedAt)}
    )
    ON CONFLICT (id) DO UPDATE SET
      (position, status, sealed_request, attempts, is_calling, effect, waits_for, due_at, result, ended_at) = (
        excluded.position, excluded.status, excluded.sealed_request, excluded.attempts, excluded.is_calling,
        excluded.effect, excluded.waits_for, excluded.due_at, excluded.result, excluded.ended_at
      )
    WHERE s.ended_at IS NULL`;
  return commit(pool, executionId, change, note);
}

/** Runs `change`, and writes the audit and outbox events only if that touched a row. It says whether it did. */
export async function commit(
  db: Queryable,
  executionId: string,
  change: Prisma.Sql,
  note?: AuditNote,
  event?: 'execution.started' | 'execution.woken',
): Promise<boolean> {
  const audited =
    note &&
    sql`, audited AS (
      INSERT INTO audit_events (id, event_type, action, result, resource_type, resource_id, actor, context)
      SELECT ${uuidv7()}::uuid, ${note.eventType}, 'EXECUTE', ${note.isFailure ? 'FAILED' : 'SUCCESS'}, 'execution',
        ${executionId}, ${JSON.stringify(note.actor)}::jsonb, ${JSON.stringify(storable(note.context))}::jsonb
      FROM changed
    )`;
  const announced =
    event &&
    sql`, announced AS (
      INSERT INTO outbox_events (type, payload) SELECT ${event}, ${JSON.stringify({ executionId })}::jsonb FROM changed
    )`;
  const { text, values } =
    sql`WITH changed AS (${change} RETURNING 1)${audited ?? empty}${announced ?? empty} SELECT FROM changed`;
  // There are only a few such texts, and planning one costs more than running it.
  const name = uuidv5(text, uuidv5.URL);
  return (await db.query({ name, text, values })).rowCount === 1;
}
