import type { TenantOperation } from '../../adapters/database/generated/client.js';
import type { StepState } from '../../domain/tenants/operation.js';
import { orNotFound } from '../entities.js';
import type { Registry } from './records.js';

const MAX_ERROR_LENGTH = 1000;

export async function getOperation({ home }: Registry, id: string): Promise<TenantOperation> {
  return orNotFound('tenant operation', id, await home.db.tenantOperation.findUnique({ where: { id } }));
}

export function latestOperations({ home }: Registry, tenantId: string): Promise<TenantOperation[]> {
  return home.db.tenantOperation.findMany({ where: { tenantId }, orderBy: { id: 'desc' }, take: 20 });
}

export async function noteStep(
  { home }: Registry,
  id: string,
  step: string,
  state: StepState,
): Promise<void> {
  await home.db.$executeRaw`
    UPDATE tenant_operations SET steps = steps || jsonb_build_object(${step}::text, ${state}::text) WHERE id = ${id}::uuid`;
}

/** With `error`, it has failed, and so has the tenant that it was making. */
export async function endOperation({ home: { db } }: Registry, id: string, error?: string): Promise<void> {
  const status = error === undefined ? 'done' : 'failed';
  await db.$transaction([
    db.tenantOperation.updateMany({
      where: { id, status: 'running' },
      data: { status, error: error?.slice(0, MAX_ERROR_LENGTH), finishedAt: new Date() },
    }),
    db.tenantRecord.updateMany({
      where: { provisioningId: id, status: 'provisioning' },
      data: { status: 'failed' },
    }),
  ]);
}
