import { Client, Connection, type ConnectionLike } from '@temporalio/client';
import type { DataConverter } from '@temporalio/common';
import type { NativeConnection } from '@temporalio/worker';
import { type Database, openDatabase } from '../../adapters/database/client.js';
import type { Logger } from '../../adapters/logging/logger.js';
import { redactUrls } from '../../adapters/logging/redact.js';
import type { RedisSignals } from '../../adapters/signals/redis.js';
import { OperatorError } from '../../domain/operator-error.js';
import { registerSearchAttributes } from '../../temporal-config/namespace.js';
import type { Temporal } from '../../temporal-config/start.js';
import { reasonFor } from '../embedded/failures.js';
import type { Settings } from '../settings.js';
import type { Lifecycle } from './lifecycle.js';
import { isTraced, traceStarts } from './tracing.js';

export interface Connecting {
  settings: Settings;
  log: Logger;
  lifecycle: Lifecycle;
}

export interface TemporalLink extends Temporal {
  ping: () => Promise<unknown>;
  /** The connection that a worker in this process shares with the client. */
  workerConnection?: NativeConnection;
}

const CONNECT_TIMEOUT_MS = 5000;

// gRPC would otherwise wait up to two minutes before it noticed that Temporal was back.
const RECONNECT_SOON = { 'grpc.max_reconnect_backoff_ms': 2000 };

export async function connectDatabase(
  { settings, log, lifecycle }: Connecting,
  url: string,
): Promise<Database> {
  const database = openDatabase({ url, maxConnections: settings.POSTGRES_MAX_OPEN_CONNS }, log);
  lifecycle.onStop('The database pool', database.close);
  await database.pool.query('SELECT 1').catch(unreachable('PostgreSQL', new URL(url).host, 'DATABASE_URL'));
  return database;
}

export async function connectRedis(
  { log, lifecycle }: Connecting,
  url: string,
  setting = 'REDIS_URL',
): Promise<RedisSignals> {
  const { connectRedisSignals } = await import('../../adapters/signals/redis.js');
  const redis = await connectRedisSignals(url, log).catch(unreachable('Redis', new URL(url).host, setting));
  lifecycle.onStop('The Redis client', redis.close);
  return redis;
}

export async function connectTemporal(
  { settings, log, lifecycle }: Connecting,
  {
    address,
    dataConverter,
    withWorker,
  }: { address: string; dataConverter: DataConverter; withWorker: boolean },
): Promise<TemporalLink> {
  const { TEMPORAL_NAMESPACE: namespace, TEMPORAL_TASK_QUEUE: taskQueue } = settings;
  const options = temporalOptions(settings, address);
  const fail = unreachable('Temporal', address, 'TEMPORAL_ADDRESS');

  // The plain connection gives up in good time and says why, which the worker's does not, so it goes first.
  const plain = await Connection.connect({
    ...options,
    connectTimeout: CONNECT_TIMEOUT_MS,
    channelArgs: RECONNECT_SOON,
  }).catch(fail);
  lifecycle.onStop('The Temporal client', () => plain.close());
  await prepareNamespace(plain, namespace);
  const ping = (): Promise<unknown> =>
    plain.withDeadline(Date.now() + CONNECT_TIMEOUT_MS, () => plain.workflowService.getSystemInfo({}));
  const interceptors = { workflow: isTraced(settings) ? [traceStarts] : [] };
  const clientOn = (connection: ConnectionLike): Client =>
    new Client({ connection, namespace, dataConverter, interceptors });
  if (!withWorker) return { client: clientOn(plain), taskQueue, eager: false, ping };

  const { connectWorker } = await import('../../workers/runtime.js');
  const connection = await connectWorker(options, log).catch(fail);
  lifecycle.onStop("The worker's connection", () => connection.close());
  return { client: clientOn(connection), taskQueue, eager: true, ping, workerConnection: connection };
}

export function temporalOptions(
  settings: Settings,
  address: string,
): { address: string; apiKey?: string; tls?: boolean } {
  return { address, apiKey: settings.TEMPORAL_API_KEY, tls: settings.TEMPORAL_TLS };
}

async function prepareNamespace(connection: Connection, namespace: string): Promise<void> {
  try {
    await connection.withDeadline(Date.now() + 2 * CONNECT_TIMEOUT_MS, async () => {
      await connection.workflowService.describeNamespace({ namespace });
      await registerSearchAttributes(connection.operatorService, namespace);
    });
  } catch (error) {
    throw new OperatorError(
      `Cannot use Temporal's namespace ${namespace} (${reasonFor(error)}). Check TEMPORAL_NAMESPACE.`,
    );
  }
}

export function unreachable(server: string, address: string, setting: string): (error: unknown) => never {
  return (error) => {
    const reason = redactUrls(reasonFor(error));
    throw new OperatorError(`Cannot reach ${server} at ${address} (${reason}). Check ${setting}.`);
  };
}
