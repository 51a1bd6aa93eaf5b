import { createRateCounter } from '../../adapters/cache/rate-counter.js';
import { loadWebServices } from '../../adapters/web-services/plugins.js';
import { type AppOptions, createApi } from '../../api/app.js';
import { createOwnExecutors } from '../../api/flows/own-executors.js';
import { createCapacity } from '../../api/http/capacity.js';
import { type Credentials, knowPrincipals } from '../../api/http/principals.js';
import { limitRates } from '../../api/http/rate-limit.js';
import { createMcpEndpoint } from '../../api/mcp/http/endpoint.js';
import { createGatherer } from '../../api/payments/gatherer.js';
import { gatherValidations } from '../../api/screening/gatherer.js';
import { createPushHub } from '../../services/push/hub.js';
import { startChores } from '../../workers/chores.js';
import type { Keys } from '../local-files.js';
import type { Settings } from '../settings.js';
import { algorithmsFor } from '../settings/edge.js';
import { findWeakSecrets } from '../settings/weak-secrets.js';
import type { Installation } from './installation.js';
import type { Lifecycle } from './lifecycle.js';
import type { Listener } from './listen.js';
import { isTraced } from './tracing.js';

/** Starts the worker, and for each tenant the relay and the audit chain. */
export async function runWorker(installation: Installation): Promise<void> {
  const { settings, lifecycle, temporal, dataConverter, tenants, registry, platform } = installation;
  if (!temporal.workerConnection) throw new Error('The installation was opened without a worker');

  lifecycle.step('Starting the worker');
  // Loaded here, so that a process which serves only the API never loads Temporal's native code.
  const { startWorker } = await import('../../workers/worker.js');
  const worker = await startWorker({
    connection: temporal.workerConnection,
    namespace: settings.TEMPORAL_NAMESPACE,
    temporal,
    dataConverter,
    tenants,
    registry,
    isTraced: isTraced(settings),
    ownExecutors: createOwnExecutors({
      gatherer: createGatherer({ temporal, waitMs: settings.PAYMENT_WAIT_MS }),
      decide: gatherValidations(),
    }),
  });
  worker.running.catch(lifecycle.fail);
  lifecycle.onStop('The worker', worker.stop);

  const sweepMs = settings.MULTI_TENANT_CONNECTIONS_CHECK_INTERVAL_SEC * 1000;
  lifecycle.onStop(
    'The outbox relay and the audit chain',
    startChores(tenants, { temporal, signals: platform.signals, sweepMs }),
  );
}

export function serveApi(listener: Listener, options: AppOptions, lifecycle: Lifecycle): void {
  listener.serve(createApi(options));
  // Its stop was arranged when it began to listen. This one comes sooner, since requests under way still need the
  // worker and the database.
  lifecycle.onStop('The HTTP server', listener.close);
  lifecycle.onStop('The push streams', options.context.push.stop);
  lifecycle.onStop('The MCP sessions', options.mcp.stop);
}

export async function appOptions(
  {
    settings,
    log,
    tenants,
    registry,
    platform,
    runtimeSettings,
    temporal,
    readiness,
    temporalUiUrl,
  }: Installation,
  keys: Keys,
): Promise<AppOptions> {
  for (const warning of findWeakSecrets(settings)) log.warn(warning);
  const { metrics, redis } = platform;
  const credentials = {
    administratorKey: keys.administrator.value,
    operatorKey: keys.operator?.value,
    serviceKey: registry && settings.MULTI_TENANT_SERVICE_API_KEY,
    jwt: await readTokens(settings),
  };
  return {
    context: {
      temporal,
      gatherer: createGatherer({ temporal, waitMs: settings.PAYMENT_WAIT_MS }),
      decide: gatherValidations(),
      push: createPushHub(tenants, platform.signals),
      metrics,
      readiness,
      tenants,
      registry,
      settings: runtimeSettings,
      temporalUi: temporalUiUrl ? { url: temporalUiUrl, namespace: settings.TEMPORAL_NAMESPACE } : undefined,
      webServices: await loadWebServices(settings.WEB_SERVICE_PLUGINS),
    },
    gate: {
      findPrincipal: knowPrincipals(tenants, credentials),
      capacity: createCapacity(settings.SERVER_MAX_REQUESTS),
      ...limitRates(createRateCounter(redis), runtimeSettings, metrics),
    },
    mcp: createMcpEndpoint({ allowsWrites: settings.MCP_ALLOW_WRITES }),
    log,
    trustedProxies: settings.TRUSTED_PROXIES,
    isTraced: isTraced(settings),
  };
}

async function readTokens(settings: Settings): Promise<Credentials['jwt']> {
  const { JWT_SECRET: secret, JWT_JWKS_URL: jwksUrl, JWT_ISSUER: issuer, JWT_AUDIENCE: audience } = settings;
  if (secret === undefined && jwksUrl === undefined) return undefined;
  const { createJwtVerifier } = await import('../../adapters/secrets/jwt.js');
  const algorithms = settings.JWT_ALGORITHMS ?? algorithmsFor(settings);
  return {
    verify: createJwtVerifier({ secret, jwksUrl, algorithms, issuer, audience }),
    usualRole: settings.JWT_DEFAULT_ROLE,
  };
}
