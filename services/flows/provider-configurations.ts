import type { Db } from '../../adapters/database/client.js';
import { inOrderOf, type KeysetQuery } from '../../adapters/database/keyset.js';
import { sealJson } from '../../adapters/secrets/sealed-json.js';
import type { Actor } from '../../domain/audit/actor.js';
import { fieldError, within } from '../../domain/errors.js';
import type { JsonObject } from '../../domain/flows/data/json.js';
import {
  CONFIG_OF,
  isOutsideProvider,
  type OutsideProvider,
  readProviderConfig,
} from '../../domain/flows/providers.js';
import { refusingAs } from '../../domain/flows/refusal.js';
import { unmaskSecrets } from '../../domain/flows/secrets.js';
import { orNotFound } from '../entities.js';
import type { Tenant } from '../tenants/tenant.js';
import {
  openProviderConfiguration,
  type ProviderBody,
  type ProviderConfiguration,
} from './configurations.js';
import { changeRecord, pageOfRecords, type RecordSort, requireStatus } from './records.js';

export interface ProviderFields extends ProviderBody {
  name: string;
  description?: string | null;
}

const type = 'provider_config';

export async function getProviderConfiguration(
  tenant: Tenant,
  id: string,
  db: Db = tenant.db,
): Promise<ProviderConfiguration> {
  const row = await db.providerConfiguration.findUnique({ where: { id } });
  return openProviderConfiguration(tenant, orNotFound('provider configuration', id, row));
}

export async function listProviderConfigurations(
  tenant: Tenant,
  filter: { status?: string; providerId?: string },
  query: KeysetQuery<RecordSort>,
): Promise<{ rows: ProviderConfiguration[]; hasMore: boolean }> {
  const { ids, hasMore } = await pageOfRecords(tenant, type, filter, query);
  const found = await tenant.db.providerConfiguration.findMany({ where: { id: { in: ids } } });
  return { rows: inOrderOf(ids, found).map((row) => openProviderConfiguration(tenant, row)), hasMore };
}

export async function createProviderConfiguration(
  tenant: Tenant,
  actor: Actor,
  { providerId, name, description, config, metadata }: ProviderFields & { providerId: string },
): Promise<ProviderConfiguration> {
  if (!isOutsideProvider(providerId))
    throw fieldError(
      'NOT_IN_CATALOG',
      'providerId',
      `must be a provider that takes a configuration: ${Object.keys(CONFIG_OF).join(', ')}`,
    );
  const sealedBody = sealJson(tenant.vault, { config: checked(providerId, config, null), metadata });
  return changeRecord(tenant, actor, { type, action: 'CREATE' }, async (db) =>
    openProviderConfiguration(
      tenant,
      await db.providerConfiguration.create({ data: { providerId, name, description, sealedBody } }),
    ),
  );
}

/** A `config` replaces the last one whole. A secret that is given as its mask stays as it was. */
export function changeProviderConfiguration(
  tenant: Tenant,
  actor: Actor,
  id: string,
  changes: Partial<ProviderFields>,
): Promise<ProviderConfiguration> {
  return changeRecord(tenant, actor, { type, action: 'UPDATE', id }, async (db) => {
    const before = await getProviderConfiguration(tenant, id, db);
    const { name, description, config } = changes;
    const sealedBody = sealJson(tenant.vault, {
      config: config ? checked(before.providerId, config, before.config) : before.config,
      metadata: changes.metadata
        ? { ...before.metadata, ...unmaskSecrets(changes.metadata, before.metadata) }
        : before.metadata,
    });
    return openProviderConfiguration(
      tenant,
      await db.providerConfiguration.update({ where: { id }, data: { name, description, sealedBody } }),
    );
  });
}

export function switchProviderConfiguration(
  tenant: Tenant,
  actor: Actor,
  id: string,
  to: 'enable' | 'disable',
): Promise<ProviderConfiguration> {
  const [from, status] = to === 'enable' ? ['disabled', 'active'] : ['active', 'disabled'];
  return changeRecord(tenant, actor, { type, action: 'UPDATE', id }, async (db) => {
    requireStatus(await getProviderConfiguration(tenant, id, db), [from], `be ${to}d`);
    return openProviderConfiguration(
      tenant,
      await db.providerConfiguration.update({ where: { id }, data: { status } }),
    );
  });
}

/** As in Flowker, also one that a flow uses. That flow's calls then fail, and say why. */
export async function deleteProviderConfiguration(tenant: Tenant, actor: Actor, id: string): Promise<void> {
  await changeRecord(tenant, actor, { type, action: 'DELETE', id }, async (db) => {
    await getProviderConfiguration(tenant, id, db);
    return db.providerConfiguration.delete({ where: { id } });
  });
}

function checked(provider: OutsideProvider, given: JsonObject, stored: JsonObject | null): JsonObject {
  return refusingAs('INVALID_PROVIDER_CONFIG', () => {
    const config = within('config', () => unmaskSecrets(given, stored));
    readProviderConfig(provider, config);
    return config;
  });
}
