// What every kind of stored entity needs: to be found, locked, changed and audited.
import type { Db } from '../adapters/database/client.js';
import { explainTimeout, isDuplicate } from '../adapters/database/errors.js';
import type { Actor } from '../domain/audit/actor.js';
import { DomainError, type ErrorKind, fieldError } from '../domain/errors.js';
import { recordChange } from './audit/record.js';
import type { Tenant } from './tenants/tenant.js';

const NOT_FOUND = {
  organization: 'ORGANIZATION_NOT_FOUND',
  ledger: 'LEDGER_NOT_FOUND',
  asset: 'ASSET_NOT_FOUND',
  portfolio: 'PORTFOLIO_NOT_FOUND',
  segment: 'SEGMENT_NOT_FOUND',
  account: 'ACCOUNT_NOT_FOUND',
  balance: 'BALANCE_NOT_FOUND',
  transaction: 'TRANSACTION_NOT_FOUND',
  operation: 'OPERATION_NOT_FOUND',
  'account type': 'ACCOUNT_TYPE_NOT_FOUND',
  'operation route': 'OPERATION_ROUTE_NOT_FOUND',
  'transaction route': 'TRANSACTION_ROUTE_NOT_FOUND',
  'fee package': 'FEE_PACKAGE_NOT_FOUND',
  'billing package': 'BILLING_PACKAGE_NOT_FOUND',
  'billing schedule': 'BILLING_SCHEDULE_NOT_FOUND',
  'billing run': 'BILLING_RUN_NOT_FOUND',
  'API key': 'API_KEY_NOT_FOUND',
  review: 'REVIEW_NOT_FOUND',
  backtest: 'BACKTEST_NOT_FOUND',
  validation: 'VALIDATION_NOT_FOUND',
  rule: 'RULE_NOT_FOUND',
  limit: 'LIMIT_NOT_FOUND',
  'audit event': 'AUDIT_EVENT_NOT_FOUND',
  'billing charge': 'CHARGE_NOT_FOUND',
  'info text': 'INFO_TEXT_NOT_FOUND',
  member: 'MEMBER_NOT_FOUND',
  tenant: 'TENANT_NOT_FOUND',
  'tenant operation': 'TENANT_OPERATION_NOT_FOUND',
  webhook: 'WEBHOOK_NOT_FOUND',
  delivery: 'DELIVERY_NOT_FOUND',
  workflow: 'FLOW_NOT_FOUND',
  execution: 'EXECUTION_NOT_FOUND',
  'provider configuration': 'PROVIDER_CONFIGURATION_NOT_FOUND',
  'executor configuration': 'EXECUTOR_CONFIGURATION_NOT_FOUND',
} as const satisfies Record<string, ErrorKind>;

export type EntityName = keyof typeof NOT_FOUND;

export function notFoundKind(entity: EntityName): ErrorKind {
  return NOT_FOUND[entity];
}

function tableOf(entity: EntityName): string {
  return entity === 'operation' ? 'entries' : `${entity.replace(' ', '_')}s`;
}

export function orNotFound<Row>(entity: EntityName, id: string, row: Row | null): Row {
  if (row === null) throw new DomainError(NOT_FOUND[entity], `There is no ${entity} ${id} here.`);
  return row;
}

/**
 * Checks that a row which is about to be referred to is live, and keeps it so until the transaction `db` ends.
 * `field` is where the caller named it. With `ledgerId`, it must be in that ledger.
 */
export async function keepAlive(
  db: Db,
  entity: EntityName,
  id: string | null | undefined,
  { field, ledgerId, kind = NOT_FOUND[entity] }: { field: string; ledgerId?: string; kind?: ErrorKind },
): Promise<void> {
  if (!id) return;
  const [row] = await db.$queryRawUnsafe<{ ledger_id?: string }[]>(
    `SELECT * FROM ${tableOf(entity)} WHERE id = $1::uuid AND deleted_at IS NULL FOR SHARE`,
    id,
  );
  if (!row || (ledgerId !== undefined && row.ledger_id !== ledgerId)) {
    throw fieldError(kind, field, `names no ${entity} here`);
  }
}

/** `db` is the transaction that made the row. */
export async function recordCreation<Row extends { id: string }>(
  db: Db,
  actor: Actor,
  entity: EntityName,
  row: Row,
): Promise<Row> {
  await recordEntityChange(db, actor, entity, 'CREATE', row.id, { after: row });
  return row;
}

interface EntityChange<Row> {
  entity: EntityName;
  id: string;
  action: 'UPDATE' | 'DELETE';
  /** Throws if the row is not there. */
  read: (db: Db) => Promise<Row>;
  write: (db: Db, before: Row) => Promise<Row>;
}

/** Changes one row under its lock, with the audit event in the same transaction. */
export function changeEntity<Row extends object>(
  tenant: Tenant,
  actor: Actor,
  { entity, id, action, read, write }: EntityChange<Row>,
): Promise<Row> {
  return tenant.db
    .$transaction(async (db) => {
      // A wait without end would keep a connection from the payments, and each retry would take another.
      await db.$executeRaw`SET LOCAL lock_timeout = '2s'`;
      await db.$executeRawUnsafe(`SELECT FROM ${tableOf(entity)} WHERE id = $1::uuid FOR NO KEY UPDATE`, id);
      const before = await read(db);
      const after = await write(db, before);
      await recordEntityChange(db, actor, entity, action, id, { before, after });
      return after;
    })
    .catch(explainTimeout('lock', `Other work kept the ${entity} locked for 2 seconds. Try again soon.`));
}

/** For a `catch`: the unique index is the check, since only it holds when two requests race. */
export function refuseDuplicate(kind: ErrorKind, field: string): (error: unknown) => never {
  return (error) => {
    throw isDuplicate(error) ? fieldError(kind, field, 'is already taken') : error;
  };
}

/** `dependants` counts what still refers to the entity, by its name in the plural. */
export function refuseIfInUse(entity: EntityName, dependants: Record<string, number>): void {
  const inUse = Object.keys(dependants).filter((name) => dependants[name] !== 0);
  if (inUse.length > 0) {
    throw new DomainError(
      'STILL_IN_USE',
      `The ${entity} cannot be deleted while it has ${inUse.join(' and ')}.`,
    );
  }
}

export function recordEntityChange(
  db: Db,
  actor: Actor,
  entity: EntityName,
  action: 'CREATE' | 'UPDATE' | 'DELETE',
  resourceId: string,
  context: object,
): Promise<void> {
  const resourceType = entity.replace(' ', '_').toLowerCase();
  const eventType = `${resourceType.toUpperCase()}_${action}D`;
  return recordChange(db, { eventType, action, resourceType, resourceId, actor, context });
}
