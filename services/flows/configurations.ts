// Reads provider and executor configurations, with their secrets in clear.
import type * as rows from '../../adapters/database/generated/client.js';
import { openJson } from '../../adapters/secrets/sealed-json.js';
import type { JsonObject } from '../../domain/flows/data/json.js';
import type { ExecutorBody, ExecutorStatus } from '../../domain/flows/executor-configuration.js';
import type { OutsideProvider } from '../../domain/flows/providers.js';
import type { Tenant } from '../tenants/tenant.js';

export interface ProviderBody {
  config: JsonObject;
  metadata?: JsonObject;
}

export type ProviderConfiguration = Omit<rows.ProviderConfiguration, 'sealedBody' | 'providerId' | 'status'> &
  ProviderBody & { providerId: OutsideProvider; status: 'active' | 'disabled' };

export type ExecutorConfiguration = Omit<rows.ExecutorConfiguration, 'sealedBody' | 'status'> &
  ExecutorBody & { status: ExecutorStatus };

export function openProviderConfiguration(
  tenant: Tenant,
  { sealedBody, ...row }: rows.ProviderConfiguration,
): ProviderConfiguration {
  return { ...row, ...(openJson(tenant.vault, sealedBody) as ProviderBody) } as ProviderConfiguration;
}

export function openExecutorConfiguration(
  tenant: Tenant,
  { sealedBody, ...row }: rows.ExecutorConfiguration,
): ExecutorConfiguration {
  return { ...row, ...(openJson(tenant.vault, sealedBody) as ExecutorBody) } as ExecutorConfiguration;
}

export async function findProviderConfiguration(
  tenant: Tenant,
  id: string,
): Promise<ProviderConfiguration | undefined> {
  const row = await tenant.db.providerConfiguration.findUnique({ where: { id } });
  return row ? openProviderConfiguration(tenant, row) : undefined;
}

export async function findExecutorConfiguration(
  tenant: Tenant,
  id: string,
): Promise<ExecutorConfiguration | undefined> {
  const row = await tenant.db.executorConfiguration.findUnique({ where: { id } });
  return row ? openExecutorConfiguration(tenant, row) : undefined;
}

export function activeConfigurationsOf(
  { db }: Tenant,
  providerId: string,
): Promise<{ id: string; name: string }[]> {
  return db.providerConfiguration.findMany({
    where: { providerId, status: 'active' },
    select: { id: true, name: true },
    orderBy: { name: 'asc' },
  });
}
