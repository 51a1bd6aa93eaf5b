// What a tenant is made of. Each function is safe to repeat, and takes away only what provisioning made.
import { openDatabase } from '../../adapters/database/client.js';
import type { TenantRecord } from '../../adapters/database/generated/client.js';
import { lockNames } from '../../adapters/database/locks.js';
import { migrate } from '../../adapters/database/migrate.js';
import {
  closeLogin,
  createSpace,
  dropSpace,
  LOGINS,
  openLogin,
} from '../../adapters/database/tenant-space.js';
import { filesOf } from '../../adapters/storage/files.js';
import { SYSTEM_ACTOR } from '../../domain/audit/actor.js';
import { isCurrency } from '../../domain/money/currencies.js';
import { createAsset } from '../ledger/assets.js';
import { storeKey } from './api-keys.js';
import { configOf, passwordOf, type Registry, spaceOf } from './records.js';
import type { ProvisioningInput } from './requests.js';
import { setUpTenant } from './set-up.js';
import { createTenant, type Tenant } from './tenant.js';

/** Says who made the storage prefix. */
const MARK_FILE = 'tenant.txt';

/** Opens the tenant for one piece of work, whatever its status. */
export async function withTenant<Result>(
  registry: Registry,
  record: TenantRecord,
  work: (tenant: Tenant) => Promise<Result>,
): Promise<Result> {
  const config = configOf(registry, record);
  const database = openDatabase(config.database, registry.platform.log);
  return work(createTenant(config, database, registry.platform)).finally(database.close);
}

export async function createDatabase(registry: Registry, record: TenantRecord): Promise<void> {
  await createSpace(registry.home.pool, spaceOf(record));
  await openLogin(registry.home.pool, spaceOf(record), record.login, passwordOf(registry, record));
}

export function dropDatabase({ home }: Registry, record: TenantRecord): Promise<void> {
  return dropSpace(home.pool, spaceOf(record));
}

export async function migrateDatabase(registry: Registry, record: TenantRecord): Promise<void> {
  await withTenant(registry, record, ({ pool }) => migrate(pool));
}

export async function createVhost(
  { home, vhosts }: Registry,
  record: TenantRecord,
): Promise<'skipped' | undefined> {
  if (!vhosts) return 'skipped';
  const { name, mark } = spaceOf(record);
  await vhosts.create(name, mark);
  await home.db.tenantRecord.update({ where: { id: record.id }, data: { hasVhost: true } });
  return undefined;
}

export async function dropVhost({ vhosts }: Registry, record: TenantRecord): Promise<'skipped' | undefined> {
  if (!vhosts && record.hasVhost) throw new Error('This worker has no RABBITMQ_MANAGEMENT_URL');
  if (!vhosts) return 'skipped';
  const { name, mark } = spaceOf(record);
  await vhosts.remove(name, mark);
  return undefined;
}

export async function claimStorage(registry: Registry, record: TenantRecord): Promise<void> {
  if (await isOurStorage(registry, record)) return;
  const files = filesOf(registry.platform.files, record.id);
  if ((await files.list('')).length > 0) throw new Error(`There are files under ${record.id}/ already`);
  await files.put(MARK_FILE, Buffer.from(spaceOf(record).mark));
}

export async function clearStorage(registry: Registry, record: TenantRecord): Promise<void> {
  if (!(await isOurStorage(registry, record))) return;
  const { files } = registry.platform;
  const mark = `${record.id}/${MARK_FILE}`;
  // The mark goes last, so that a retry still knows the rest for ours.
  for (const path of await files.list(`${record.id}/`)) if (path !== mark) await files.remove(path);
  await files.remove(mark);
}

async function isOurStorage({ platform }: Registry, record: TenantRecord): Promise<boolean> {
  const mark = await filesOf(platform.files, record.id).get(MARK_FILE);
  return mark !== undefined && Buffer.from(mark).toString() === spaceOf(record).mark;
}

export function addDefaults(
  registry: Registry,
  record: TenantRecord,
  { asset }: ProvisioningInput,
): Promise<void> {
  return withTenant(registry, record, async (tenant) => {
    await setUpTenant(tenant);
    if (!asset || (await tenant.db.asset.count()) > 0) return;
    const { id: ledgerId } = await tenant.db.ledger.findFirstOrThrow();
    const type = isCurrency(asset.code) ? 'currency' : 'others';
    await tenant.db.$transaction((db) => createAsset(db, SYSTEM_ACTOR, { ...asset, type, ledgerId }));
  });
}

export function addAdministrator(
  registry: Registry,
  record: TenantRecord,
  { administratorHash: hash }: ProvisioningInput,
): Promise<void> {
  return withTenant(registry, record, ({ db }) =>
    db.$transaction(async (inside) => {
      if ((await inside.apiKey.count({ where: { hash } })) === 0)
        await storeKey(inside, SYSTEM_ACTOR, {
          name: 'The first administrator',
          role: 'administrator',
          hash,
        });
    }),
  );
}

export async function activate({ home, events }: Registry, record: TenantRecord): Promise<void> {
  await home.db.tenantRecord.updateMany({
    where: { id: record.id, status: 'provisioning' },
    data: { status: 'active' },
  });
  events.publish('tenant.added', record);
}

/** Ends the grace period, unless the tenant has been resumed. From here on, nothing brings it back. */
export async function closeForGood(
  { home, events }: Registry,
  record: TenantRecord,
  operationId: string,
): Promise<'skipped' | undefined> {
  const isWanted = await home.db.$transaction(async (db) => {
    await lockNames(db, ['tenants']);
    if ((await db.tenantOperation.count({ where: { id: operationId, status: 'running' } })) === 0)
      return false;
    await db.tenantRecord.updateMany({
      where: { id: record.id, status: 'removing' },
      data: { status: 'removed', hosts: [] },
    });
    return true;
  });
  if (!isWanted) return 'skipped';
  events.publish('tenant.deleted', record);
  return undefined;
}

export async function switchLogin(
  registry: Registry,
  record: TenantRecord,
  credentialsId: string,
): Promise<void> {
  if (record.credentialsId !== credentialsId) {
    const login = spareLogin(record);
    await openLogin(
      registry.home.pool,
      spaceOf(record),
      login,
      passwordOf(registry, { id: record.id, credentialsId }),
    );
    await registry.home.db.tenantRecord.update({ where: { id: record.id }, data: { login, credentialsId } });
  }
  registry.events.publish('tenant.credentials.rotated', record);
}

export function closeSpareLogin({ home }: Registry, record: TenantRecord): Promise<void> {
  return closeLogin(home.pool, spaceOf(record), spareLogin(record));
}

function spareLogin({ login }: TenantRecord): string {
  return login === LOGINS[0] ? LOGINS[1] : LOGINS[0];
}
