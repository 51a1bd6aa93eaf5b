// Named endpoints of one server. They go from unconfigured to configured, tested and active, and may then be disabled.
import type { Db } from '../../adapters/database/client.js';
import type { Prisma } from '../../adapters/database/generated/client.js';
import { inOrderOf, type KeysetQuery } from '../../adapters/database/keyset.js';
import { sealJson } from '../../adapters/secrets/sealed-json.js';
import type { Actor } from '../../domain/audit/actor.js';
import { fieldError } from '../../domain/errors.js';
import type { ExecutorBody, ExecutorStatus } from '../../domain/flows/executor-configuration.js';
import { unmaskSecrets } from '../../domain/flows/secrets.js';
import { orNotFound } from '../entities.js';
import type { Tenant } from '../tenants/tenant.js';
import { type ExecutorConfiguration, openExecutorConfiguration } from './configurations.js';
import { testConnection, type TestReport } from './connection-test.js';
import { changeRecord, pageOfRecords, type RecordSort, requireStatus } from './records.js';
import { connectionOfExecutor } from './resolve.js';

export interface ExecutorFields extends ExecutorBody {
  name: string;
  description?: string | null;
}

export const MOVES = {
  configure: { from: ['unconfigured', 'tested', 'disabled'], to: 'configured' },
  activate: { from: ['tested'], to: 'active' },
  disable: { from: ['active'], to: 'disabled' },
  enable: { from: ['disabled'], to: 'active' },
} satisfies Record<string, { from: ExecutorStatus[]; to: ExecutorStatus }>;

const type = 'executor_config';

export async function getExecutorConfiguration(
  tenant: Tenant,
  id: string,
  db: Db = tenant.db,
): Promise<ExecutorConfiguration> {
  const row = await db.executorConfiguration.findUnique({ where: { id } });
  return openExecutorConfiguration(tenant, orNotFound('executor configuration', id, row));
}

export async function listExecutorConfigurations(
  tenant: Tenant,
  status: ExecutorStatus | undefined,
  query: KeysetQuery<RecordSort>,
): Promise<{ rows: ExecutorConfiguration[]; hasMore: boolean }> {
  const { ids, hasMore } = await pageOfRecords(tenant, type, { status }, query);
  const found = await tenant.db.executorConfiguration.findMany({ where: { id: { in: ids } } });
  return { rows: inOrderOf(ids, found).map((row) => openExecutorConfiguration(tenant, row)), hasMore };
}

export function createExecutorConfiguration(
  tenant: Tenant,
  actor: Actor,
  { name, description, ...body }: ExecutorFields,
): Promise<ExecutorConfiguration> {
  return changeRecord(tenant, actor, { type, action: 'CREATE' }, async (db) => {
    const data = { name, description, sealedBody: sealJson(tenant.vault, unmaskSecrets(body, null)) };
    return openExecutorConfiguration(tenant, await db.executorConfiguration.create({ data }));
  });
}

export function replaceExecutorConfiguration(
  tenant: Tenant,
  actor: Actor,
  id: string,
  { name, description = null, ...body }: ExecutorFields,
): Promise<ExecutorConfiguration> {
  return update(tenant, actor, id, (before) => {
    requireStatus(before, ['unconfigured', 'configured'], 'be edited');
    const { baseUrl, authentication, metadata, providerConfigId } = before;
    const stored = body.providerConfigId === providerConfigId ? { baseUrl, authentication, metadata } : null;
    return { name, description, sealedBody: sealJson(tenant.vault, unmaskSecrets(body, stored)) };
  });
}

export async function moveExecutorConfiguration(
  tenant: Tenant,
  actor: Actor,
  id: string,
  move: keyof typeof MOVES,
): Promise<ExecutorConfiguration> {
  const { from, to } = MOVES[move];
  const found = await getExecutorConfiguration(tenant, id);
  if (found.status === 'unconfigured' && move === 'configure') await requireComplete(tenant, found);
  return update(tenant, actor, id, (before) => {
    requireStatus(before, from, `be ${move}d`);
    return { status: to };
  });
}

/** A test that passes makes a configured one tested. */
export async function testExecutorConfiguration(
  tenant: Tenant,
  actor: Actor,
  id: string,
): Promise<TestReport> {
  const found = await getExecutorConfiguration(tenant, id);
  requireStatus(found, ['configured', 'tested', 'active', 'disabled'], 'be tested');
  await requireComplete(tenant, found);
  const probe = found.endpoints.find(({ method, path }) => method === 'GET' && !path.includes('{{'));
  const report = await testConnection(tenant, await connectionOfExecutor(tenant, found), probe?.path);
  await update(tenant, actor, id, ({ status, updatedAt }) => {
    const isProved =
      report.overallStatus === 'passed' && status === 'configured' && updatedAt <= found.updatedAt;
    return { lastTestedAt: report.completedAt, status: isProved ? 'tested' : status };
  });
  return report;
}

export async function deleteExecutorConfiguration(tenant: Tenant, actor: Actor, id: string): Promise<void> {
  await changeRecord(tenant, actor, { type, action: 'DELETE', id }, async (db) => {
    requireStatus(
      await getExecutorConfiguration(tenant, id, db),
      ['unconfigured', 'configured', 'disabled'],
      'be deleted',
    );
    return db.executorConfiguration.delete({ where: { id } });
  });
}

async function requireComplete(tenant: Tenant, configuration: ExecutorConfiguration): Promise<void> {
  await connectionOfExecutor(tenant, configuration);
  if (configuration.endpoints.length === 0)
    throw fieldError('MISSING_FIELD', 'endpoints', 'must not be empty');
}

function update(
  tenant: Tenant,
  actor: Actor,
  id: string,
  change: (before: ExecutorConfiguration) => Prisma.ExecutorConfigurationUpdateInput,
): Promise<ExecutorConfiguration> {
  return changeRecord(tenant, actor, { type, action: 'UPDATE', id }, async (db) => {
    const data = change(await getExecutorConfiguration(tenant, id, db));
    return openExecutorConfiguration(tenant, await db.executorConfiguration.update({ where: { id }, data }));
  });
}
