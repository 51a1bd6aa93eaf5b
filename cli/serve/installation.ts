import type { DataConverter } from '@temporalio/common';
import { migrate } from '../../adapters/database/migrate.js';
import { createVault } from '../../adapters/secrets/vault.js';
import { loadPlugins } from '../../adapters/sms/plugins.js';
import type { ReadinessCheck } from '../../api/http/route.js';
import { openKeyring } from '../../services/system/keyring.js';
import type { RuntimeSettings } from '../../services/system/settings.js';
import { setUpTenant } from '../../services/tenants/set-up.js';
import { createTenant, type Platform } from '../../services/tenants/tenant.js';
import { PAYLOAD_PURPOSE } from '../../temporal-config/codec.js';
import { createDataConverter } from '../../temporal-config/data-converter.js';
import { findEncryptionKey } from '../local-files.js';
import { sayProgress } from '../terminal.js';
import { connectDatabase, type Connecting, connectTemporal, type TemporalLink } from './connect.js';
import { openPlatform } from './platform.js';
import { followRuntimeSettings } from './runtime-settings.js';
import { findOrStartPostgres, findOrStartTemporal } from './servers.js';
import { openTenancy, type Tenancy } from './tenancy.js';

/** Everything that the API and the worker are built from, connected and migrated. */
export interface Installation extends Connecting, Tenancy {
  platform: Platform;
  runtimeSettings: RuntimeSettings;
  temporal: TemporalLink;
  dataConverter: DataConverter;
  readiness: ReadinessCheck[];
  temporalUiUrl?: string;
}

export async function openInstallation(
  connecting: Connecting,
  { withWorker }: { withWorker: boolean },
): Promise<Installation> {
  const { settings, lifecycle } = connecting;
  const smsPlugin = await loadPlugins(settings.SMS_PLUGINS);
  const encryptionKey = await findEncryptionKey(settings);
  const databaseUrl = await findOrStartPostgres(settings, lifecycle);
  const database = await connectDatabase(connecting, databaseUrl);
  for (const name of await migrate(database.pool)) sayProgress(`Applied ${name}`);

  const dataKeys = await openKeyring(database.pool, encryptionKey);
  const platform = await openPlatform(connecting, { dataKeys, smsPlugin });
  const { DEFAULT_TENANT_ID: id, DEFAULT_TENANT_SLUG: slug, RABBITMQ_URL: brokerUrl } = settings;
  const home = createTenant({ id, slug, isSuspended: false, brokerUrl }, database, platform);
  await setUpTenant(home);
  const runtimeSettings = await followRuntimeSettings(connecting, home, platform.signals);
  const tenancy = await openTenancy(connecting, home, platform, databaseUrl);

  const cipher = createVault(dataKeys, PAYLOAD_PURPOSE);
  const dataConverter = createDataConverter(cipher);
  const { address, uiUrl } = await findOrStartTemporal(settings, lifecycle, cipher);
  const temporal = await connectTemporal(connecting, { address, dataConverter, withWorker });

  const { redis } = platform;
  const readiness: ReadinessCheck[] = [
    { component: 'database', required: true, probe: () => database.pool.query('SELECT 1') },
    { component: 'temporal', required: true, probe: temporal.ping },
    ...(redis ? [{ component: 'redis', required: false, probe: () => redis.ping() }] : []),
  ];
  return {
    ...connecting,
    ...tenancy,
    platform,
    runtimeSettings,
    temporal,
    dataConverter,
    readiness,
    temporalUiUrl: settings.TEMPORAL_UI_URL ?? uiUrl,
  };
}
