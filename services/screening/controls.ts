// Rules and limits: their lifecycle, and their lists.
import type { Db } from '../../adapters/database/client.js';
import { type Control, Prisma } from '../../adapters/database/generated/client.js';
import { allOf, inOrderOf, type KeysetQuery, readKeyset } from '../../adapters/database/keyset.js';
import type { Actor } from '../../domain/audit/actor.js';
import { DomainError } from '../../domain/errors.js';
import {
  type ControlKind,
  type ControlStatus,
  MAX_ACTIVE,
  type Move,
  MOVES,
  requireMove,
} from '../../domain/screening/lifecycle.js';
import type { Scope } from '../../domain/screening/scopes.js';
import { recordChange } from '../audit/record.js';
import { orNotFound, recordCreation, recordEntityChange, refuseDuplicate } from '../entities.js';
import type { Tenant } from '../tenants/tenant.js';
import { raiseRevision } from './policy.js';

export interface ControlRef {
  kind: ControlKind;
  id: string;
}

export interface ControlFields {
  name: string;
  description?: string | null;
  definition: { scopes: Scope[] };
}

export interface ControlFilter {
  name?: string;
  status?: ControlStatus;
  action?: string;
  limitType?: string;
  scope: Scope;
}

const SORT_KEYS = {
  created_at: undefined,
  updated_at: 't.updated_at',
  name: 'lower(t.name)',
  status: 't.status',
  max_amount: `coalesce((t.definition -> 'maxAmount')::numeric, 0)`,
};

export type ControlSort = keyof typeof SORT_KEYS;

const { sql } = Prisma;

const nameTaken = refuseDuplicate('NAME_TAKEN', 'name');

/** It starts as a draft, which no decision sees. */
export function createControl(
  tenant: Tenant,
  actor: Actor,
  kind: ControlKind,
  fields: ControlFields,
): Promise<Control> {
  return tenant.db.$transaction(async (db) =>
    recordCreation(
      db,
      actor,
      kind,
      await db.control.create({ data: { kind, ...toColumns(kind, fields) } }).catch(nameTaken),
    ),
  );
}

export async function getControl(db: Db, { kind, id }: ControlRef): Promise<Control> {
  return orNotFound(
    kind,
    id,
    await db.control.findUnique({ where: { id, kind, status: { not: 'DELETED' } } }),
  );
}

export async function listControls(
  { db }: Tenant,
  kind: ControlKind,
  { name, status, action, limitType, scope }: ControlFilter,
  query: KeysetQuery<ControlSort>,
): Promise<{ rows: Control[]; hasMore: boolean }> {
  // A field that a scope leaves out matches anything, as it does in a decision.
  const fields = Object.entries<string | undefined>({ ...scope }).filter(([, value]) => value !== undefined);
  const admits = allOf(fields.map(([field, value]) => sql`coalesce(scope ->> ${field} = ${value}, true)`));
  const conditions = [
    sql`t.kind = ${kind} AND t.status <> 'DELETED'`,
    name && sql`strpos(lower(t.name), lower(${name})) > 0`,
    status && sql`t.status = ${status}`,
    action && sql`t.definition ->> 'action' = ${action}`,
    limitType && sql`t.definition ->> 'limitType' = ${limitType}`,
    sql`(t.definition -> 'scopes' = '[]' OR EXISTS (SELECT FROM jsonb_array_elements(t.definition -> 'scopes') scope WHERE ${admits}))`,
  ];
  const { ids, hasMore } = await readKeyset(
    db,
    { table: 'controls', sortKey: SORT_KEYS[query.sortBy], conditions },
    query,
  );
  return { rows: inOrderOf(ids, await db.control.findMany({ where: { id: { in: ids } } })), hasMore };
}

/** `change` gives all the fields as they are to be, or throws. */
export function updateControl(
  tenant: Tenant,
  actor: Actor,
  ref: ControlRef,
  change: (before: Control) => ControlFields,
): Promise<Control> {
  return tenant.db.$transaction(async (db) => {
    await raiseRevision(db);
    const before = await getControl(db, ref);
    const after = await db.control
      .update({ where: { id: ref.id }, data: toColumns(ref.kind, change(before)) })
      .catch(nameTaken);
    await recordEntityChange(db, actor, ref.kind, 'UPDATE', ref.id, { before, after });
    return after;
  });
}

/** Asking for the status that it has changes nothing. */
export function moveControl(tenant: Tenant, actor: Actor, ref: ControlRef, move: Move): Promise<Control> {
  const [{ kind, id }, { to: status, done }] = [ref, MOVES[move]];
  return tenant.db.$transaction(async (db) => {
    await raiseRevision(db);
    const before = await getControl(db, ref);
    if (before.status === status) return before;
    requireMove(kind, before.status as ControlStatus, move);
    if (move === 'activate' && (await db.control.count({ where: { kind, status } })) >= MAX_ACTIVE[kind]) {
      throw new DomainError(
        'TOO_MANY_ACTIVE',
        `${MAX_ACTIVE[kind]} ${kind}s are active, which is the bound. Deactivate one first.`,
      );
    }

    const now = new Date();
    const times = {
      activate: { activatedAt: now, deactivatedAt: null },
      deactivate: { deactivatedAt: now },
      draft: { activatedAt: null, deactivatedAt: null },
      delete: {},
    };
    const after = await db.control.update({ where: { id }, data: { status, ...times[move] } });
    const event = {
      eventType: `${kind.toUpperCase()}_${done}`,
      action: move.toUpperCase(),
      resourceType: kind,
      resourceId: id,
    };
    await recordChange(db, { ...event, actor, context: { before, after } });
    return after;
  });
}

/** As in Tracer, a rule's name is unique within the first of its segments, whatever its case and spacing. */
function toColumns(
  kind: ControlKind,
  { name, description, definition }: ControlFields,
): Omit<Prisma.ControlCreateManyInput, 'kind'> {
  const [segmentId = ''] = definition.scopes.flatMap((scope) => scope.segmentId ?? []).sort();
  const nameKey =
    kind === 'rule' ? JSON.stringify([segmentId, name.toLowerCase().replaceAll(/\s+/g, ' ')]) : name;
  return { name, nameKey, description, definition: definition as unknown as Prisma.InputJsonObject };
}
