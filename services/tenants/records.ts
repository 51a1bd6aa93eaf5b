// The tenants that this installation manages itself.
import type { Vhosts } from '../../adapters/broker/vhosts.js';
import type { TenantRecord } from '../../adapters/database/generated/client.js';
import { inIdOrder, type KeysetQuery, pageOf } from '../../adapters/database/keyset.js';
import { roleOf, type Space } from '../../adapters/database/tenant-space.js';
import type { TenantEvents } from '../../adapters/signals/tenant-events.js';
import type { IsolationMode, TenantConfig, TenantSource } from '../../domain/tenants/config.js';
import { orNotFound } from '../entities.js';
import type { Platform, Tenant } from './tenant.js';

/** What it takes to make and unmake tenants. */
export interface Registry {
  /** Its database holds the records, and its role is the one that may create roles and databases. */
  home: Tenant;
  databaseUrl: string;
  platform: Platform;
  events: TenantEvents;
  usualMode: IsolationMode;
  vhosts?: Vhosts;
}

/** As much of the registry as it takes to say how a tenant is reached. */
type Logins = Pick<Registry, 'databaseUrl' | 'vhosts'> & { home: Pick<Tenant, 'db' | 'vault'> };

const SERVED = ['active', 'suspended', 'removing'] as const;

export function isServed({ status }: TenantRecord): boolean {
  return SERVED.some((each) => each === status);
}

export function ownSource(registry: Logins): TenantSource {
  const { db } = registry.home;
  const status = { in: [...SERVED] };
  return {
    async find(id) {
      const record = await db.tenantRecord.findFirst({ where: { id, status } });
      return record ? configOf(registry, record) : undefined;
    },
    list: () =>
      db.tenantRecord.findMany({
        where: { status },
        select: { id: true, slug: true, hosts: true },
        orderBy: { id: 'asc' },
      }),
  };
}

export async function listRecords(
  { home }: Registry,
  filter: Partial<Pick<TenantRecord, 'status' | 'slug'>>,
  keyset: KeysetQuery,
): Promise<{ rows: TenantRecord[]; hasMore: boolean }> {
  return pageOf(await home.db.tenantRecord.findMany(inIdOrder(filter, keyset)), keyset);
}

export async function getRecord({ home }: Registry, id: string): Promise<TenantRecord> {
  return orNotFound('tenant', id, await home.db.tenantRecord.findUnique({ where: { id } }));
}

export function spaceOf({ id, isolationMode, provisioningId }: TenantRecord): Space {
  return {
    name: `tly_${id.replaceAll('-', '')}`,
    mode: isolationMode as IsolationMode,
    mark: `Made by Tallystick's operation ${provisioningId}`,
  };
}

export function passwordOf(
  { home }: Logins,
  { id, credentialsId }: Pick<TenantRecord, 'id' | 'credentialsId'>,
): string {
  return home.vault.fingerprint('database password', id, credentialsId);
}

export function configOf(registry: Logins, record: TenantRecord): TenantConfig {
  const space = spaceOf(record);
  const url = new URL(registry.databaseUrl);
  const login = { user: roleOf(space, record.login), password: passwordOf(registry, record) };
  // A URL for a socket has no host, and so takes its login in the query.
  for (const [name, value] of Object.entries(login)) {
    if (url.host === '') url.searchParams.set(name, value);
    else url.searchParams.delete(name);
  }
  Object.assign(url, { username: login.user, password: login.password });
  if (space.mode === 'isolated') url.pathname = `/${space.name}`;

  return {
    id: record.id,
    slug: record.slug,
    isSuspended: record.status !== 'active',
    database: { url: url.href, schema: space.mode === 'schema' ? space.name : undefined },
    brokerUrl: record.hasVhost ? (registry.vhosts?.urlOf(space.name) ?? null) : undefined,
  };
}
