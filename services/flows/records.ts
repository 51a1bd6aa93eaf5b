// What flows and both kinds of configuration have in common: a unique name, a status, a list and an audit trail.
import type { Db } from '../../adapters/database/client.js';
import { Prisma } from '../../adapters/database/generated/client.js';
import { type KeysetPage, type KeysetQuery, readKeyset } from '../../adapters/database/keyset.js';
import type { Actor } from '../../domain/audit/actor.js';
import { DomainError, type ErrorKind } from '../../domain/errors.js';
import { recordChange } from '../audit/record.js';
import { refuseDuplicate } from '../entities.js';
import type { Tenant } from '../tenants/tenant.js';

export type RecordSort = 'createdAt' | 'updatedAt' | 'name';

const TABLE_OF = {
  workflow: 'flows',
  provider_config: 'provider_configurations',
  executor_config: 'executor_configurations',
};

type RecordType = keyof typeof TABLE_OF;

const DONE = {
  CREATE: 'CREATED',
  UPDATE: 'UPDATED',
  DELETE: 'DELETED',
  ACTIVATE: 'ACTIVATED',
  DEACTIVATE: 'DEACTIVATED',
  DRAFT: 'DRAFTED',
};

const SORT_KEYS = { createdAt: undefined, updatedAt: 't.updated_at', name: 't.name' };

interface Named {
  id: string;
  name: string;
  status: string;
}

export interface RecordChange {
  type: RecordType;
  action: keyof typeof DONE;
  /** The row to lock first. Absent for a new one. */
  id?: string;
}

/** Makes a change and its audit event together. The event has the name and the status, and so no secret. */
export function changeRecord<Row extends Named>(
  tenant: Tenant,
  actor: Actor,
  { type, action, id }: RecordChange,
  write: (db: Db) => Promise<Row>,
): Promise<Row> {
  return tenant.db
    .$transaction(async (db) => {
      if (id)
        await db.$executeRaw`SELECT FROM ${Prisma.raw(TABLE_OF[type])} WHERE id = ${id}::uuid FOR UPDATE`;
      const row = await write(db);
      const eventType = `${type.toUpperCase()}_${DONE[action]}`;
      const context = { name: row.name, status: row.status };
      await recordChange(db, { eventType, action, resourceType: type, resourceId: row.id, actor, context });
      return row;
    })
    .catch(refuseDuplicate('NAME_TAKEN', 'name'));
}

export function pageOfRecords(
  { db }: Tenant,
  type: RecordType,
  { status, providerId }: { status?: string; providerId?: string },
  query: KeysetQuery<RecordSort>,
): Promise<KeysetPage> {
  const conditions = [
    status && Prisma.sql`t.status = ${status}`,
    providerId && Prisma.sql`t.provider_id = ${providerId}`,
  ];
  return readKeyset(db, { table: TABLE_OF[type], sortKey: SORT_KEYS[query.sortBy], conditions }, query);
}

/** `verb` ends the sentence "It must be ... to". */
export function requireStatus(
  { status }: { status: string },
  allowed: string[],
  verb: string,
  kind: ErrorKind = 'INVALID_TRANSITION',
): void {
  if (!allowed.includes(status))
    throw new DomainError(kind, `It is ${status}, and must be ${allowed.join(' or ')} to ${verb}.`);
}
