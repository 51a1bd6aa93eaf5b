// What an operator asks for. Each request is recorded with the outbox event that starts its workflow.
import { v7 as uuidv7 } from 'uuid';
import type { Db } from '../../adapters/database/client.js';
import type {
  TenantOperation,
  TenantRecord,
  TenantStatus,
} from '../../adapters/database/generated/client.js';
import { lockNames } from '../../adapters/database/locks.js';
import type { Actor } from '../../domain/audit/actor.js';
import { DomainError, fieldError } from '../../domain/errors.js';
import type { OutboxEvent } from '../../domain/events/event.js';
import type { IsolationMode } from '../../domain/tenants/config.js';
import { type OperationKind, STEPS_OF } from '../../domain/tenants/operation.js';
import { recordChange } from '../audit/record.js';
import { changeEntity, orNotFound } from '../entities.js';
import { wakeRelay } from '../events/outbox.js';
import type { NewAsset } from '../ledger/assets.js';
import { newSecret } from './api-keys.js';
import { isServed, type Registry } from './records.js';

export interface NewTenant {
  id?: string;
  slug: string;
  name?: string;
  hosts: string[];
  isolationMode?: IsolationMode;
  asset?: Pick<NewAsset, 'code' | 'name' | 'scale'>;
}

/** What provisioning needs beside the record. */
export interface ProvisioningInput {
  administratorHash: string;
  asset?: NewTenant['asset'];
}

export interface Requested {
  record: TenantRecord;
  operation: TenantOperation;
}

type Change = Exclude<OperationKind, 'provision' | 'migrate'>;

const CHANGES: Record<Change, { from: TenantStatus[]; to?: TenantStatus }> = {
  suspend: { from: ['active'], to: 'suspended' },
  resume: { from: ['suspended', 'removing'], to: 'active' },
  rotate: { from: ['active', 'suspended'] },
  // For one that has failed or been removed, it takes away what was left behind.
  remove: { from: ['active', 'suspended', 'failed', 'removed'], to: 'removing' },
};

const MAX_TENANTS = 10_000;

/** This is the only time that the first administrator's key is known. */
export async function requestTenant(
  registry: Registry,
  actor: Actor,
  { id = uuidv7(), slug, name = slug, hosts, isolationMode = registry.usualMode, asset }: NewTenant,
): Promise<Requested & { administratorKey: string }> {
  const { secret, hash } = newSecret(id);
  const requested = await inTurn(registry, async (db) => {
    await forgetFailures(db, id, slug);
    const others = [registry.home, ...(await db.tenantRecord.findMany({ select: { id: true, slug: true } }))];
    for (const [field, value] of [
      ['id', id],
      ['slug', slug],
    ] as const) {
      if (others.some((other) => other[field].toLowerCase() === value.toLowerCase()))
        throw fieldError('ALREADY_TAKEN', field, 'is already taken');
    }
    await requireFreeHosts(db, id, hosts);
    if (others.length > MAX_TENANTS)
      throw fieldError(
        'TOO_MANY_ITEMS',
        'slug',
        `would be more than the ${MAX_TENANTS} tenants that an installation may have`,
      );

    const input: ProvisioningInput = { administratorHash: hash, asset };
    const operation = await begin(db, actor, 'provision', { id, slug }, input);
    const made = {
      provisioningId: operation.id,
      credentialsId: operation.id,
      status: 'provisioning' as const,
    };
    return {
      operation,
      record: await db.tenantRecord.create({ data: { id, slug, name, hosts, isolationMode, ...made } }),
    };
  });
  return { ...requested, administratorKey: secret };
}

export function requestChange(
  registry: Registry,
  actor: Actor,
  id: string,
  kind: Change,
  graceSeconds = 0,
): Promise<Requested> {
  return inTurn(registry, async (db) => {
    const { from, to } = CHANGES[kind];
    const before = orNotFound('tenant', id, await db.tenantRecord.findUnique({ where: { id } }));
    if (!from.includes(before.status))
      throw new DomainError(
        'TENANT_CONFLICT',
        `The tenant is ${before.status}, and must be ${from.join(' or ')}.`,
      );

    const running = { tenantId: id, status: 'running' };
    if (kind === 'resume')
      await db.tenantOperation.updateMany({
        where: { ...running, kind: 'remove' },
        data: { status: 'cancelled', finishedAt: new Date() },
      });
    // A rotation's grace period must not keep a tenant from being suspended.
    const rival = await db.tenantOperation.findFirst({
      where: { ...running, kind: kind === 'rotate' ? kind : { not: 'rotate' } },
    });
    if (rival)
      throw new DomainError('TENANT_CONFLICT', `The operation ${rival.id} (${rival.kind}) must end first.`);

    const isGone = !isServed(before);
    const record = isGone ? before : await db.tenantRecord.update({ where: { id }, data: { status: to } });
    return {
      record,
      operation: await begin(db, actor, kind, record, { graceSeconds: isGone ? 0 : graceSeconds }),
    };
  });
}

/** One that is running already is joined. */
export function requestMigration(registry: Registry, actor: Actor): Promise<TenantOperation> {
  return inTurn(
    registry,
    async (db) =>
      (await db.tenantOperation.findFirst({ where: { kind: 'migrate', status: 'running' } })) ??
      begin(db, actor, 'migrate', undefined, {}),
  );
}

/** For one whose workflow was terminated, or left on another Temporal. It does nothing to one that is running there. */
export function restartOperation(registry: Registry, id: string): Promise<TenantOperation> {
  return inTurn(registry, async (db) => {
    const operation = orNotFound(
      'tenant operation',
      id,
      await db.tenantOperation.findUnique({ where: { id } }),
    );
    if (operation.status !== 'running')
      throw new DomainError('TENANT_CONFLICT', `The operation is ${operation.status}.`);
    const kind = operation.kind as OperationKind;
    const { graceSeconds = 0 } = operation.input as { graceSeconds?: number };
    // A rotation's grace counts from its first step, which may not have been taken yet.
    const passed = kind === 'remove' ? Math.floor((Date.now() - operation.createdAt.getTime()) / 1000) : 0;
    const payload = {
      operationId: id,
      kind,
      summary: `Tenants: ${kind}, again`,
      graceSeconds: Math.max(0, graceSeconds - passed),
    };
    const event: OutboxEvent = { type: 'tenant.requested', payload: { ...payload, isRestart: true } };
    await db.outboxEvent.create({ data: event });
    return operation;
  });
}

export async function changeTenant(
  { home, events }: Registry,
  actor: Actor,
  id: string,
  data: { name?: string; hosts?: string[] },
): Promise<TenantRecord> {
  const record = await changeEntity(home, actor, {
    entity: 'tenant',
    id,
    action: 'UPDATE',
    read: async (db) => orNotFound('tenant', id, await db.tenantRecord.findUnique({ where: { id } })),
    async write(db, { status }) {
      if (status === 'failed' || status === 'removed')
        throw new DomainError('TENANT_CONFLICT', `The tenant is ${status}.`);
      await requireFreeHosts(db, id, data.hosts ?? []);
      return db.tenantRecord.update({ where: { id }, data });
    },
  });
  events.publish('tenant.updated', record);
  return record;
}

async function inTurn<Result>({ home }: Registry, work: (db: Db) => Promise<Result>): Promise<Result> {
  const result = await home.db.$transaction(async (db) => {
    await lockNames(db, ['tenants']);
    return work(db);
  });
  wakeRelay(home);
  return result;
}

/** A failed attempt keeps its names until they are asked for again, or for as long as anything of it is left. */
async function forgetFailures(db: Db, id: string, slug: string): Promise<void> {
  for (const failed of await db.tenantRecord.findMany({ where: { status: 'failed' } })) {
    if (failed.id !== id && failed.slug.toLowerCase() !== slug.toLowerCase()) continue;
    const last = await db.tenantOperation.findFirstOrThrow({
      where: { tenantId: failed.id },
      orderBy: { id: 'desc' },
    });
    if (last.status === 'running' || Object.values(last.steps as object).includes('left_behind'))
      throw new DomainError(
        'TENANT_CONFLICT',
        `An earlier attempt has left parts behind. Clear them with DELETE /v1/tenants/${failed.id}.`,
      );
    await db.tenantRecord.delete({ where: { id: failed.id } });
  }
}

async function requireFreeHosts(db: Db, id: string, hosts: string[]): Promise<void> {
  await lockNames(db, ['tenant hosts']);
  const where = {
    id: { not: id },
    hosts: { hasSome: hosts },
    status: { notIn: ['failed', 'removed'] as TenantStatus[] },
  };
  if ((await db.tenantRecord.count({ where })) > 0)
    throw fieldError('ALREADY_TAKEN', 'hosts', "has a host that is another tenant's");
}

async function begin(
  db: Db,
  actor: Actor,
  kind: OperationKind,
  tenant: { id: string; slug: string } | undefined,
  input: Partial<ProvisioningInput> & { graceSeconds?: number },
): Promise<TenantOperation> {
  const { graceSeconds = 0 } = input;
  const steps = Object.fromEntries(STEPS_OF[kind].map((step) => [step, 'waiting']));
  const operation = await db.tenantOperation.create({
    data: { id: uuidv7(), tenantId: tenant?.id, kind, input, steps },
  });
  const summary = `Tenants: ${kind} ${tenant?.slug ?? 'all'}`;
  const event: OutboxEvent = {
    type: 'tenant.requested',
    payload: { operationId: operation.id, kind, summary, graceSeconds },
  };
  await db.outboxEvent.create({ data: event });
  await recordChange(db, {
    eventType: `TENANT_${kind.toUpperCase()}_REQUESTED`,
    action: kind.toUpperCase(),
    resourceType: 'tenant',
    resourceId: tenant?.id ?? 'all',
    actor,
    context: { operationId: operation.id, slug: tenant?.slug, graceSeconds },
  });
  return operation;
}
