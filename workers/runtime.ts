import {
  DefaultLogger,
  makeTelemetryFilterString,
  NativeConnection,
  type NativeConnectionOptions,
  Runtime,
} from '@temporalio/worker';
import type { Logger } from '../adapters/logging/logger.js';
import { partsOf } from '../temporal-config/workflow-ids.js';

/** Opens the kind of connection that a worker needs. A process may do so once. */
export function connectWorker(options: NativeConnectionOptions, log: Logger): Promise<NativeConnection> {
  installRuntime(log);
  return NativeConnection.connect(options);
}

/** Sends the Temporal SDK's warnings to our log. */
function installRuntime(log: Logger): void {
  Runtime.install({
    // The command stops things itself, in order.
    shutdownSignals: [],
    logger: new DefaultLogger(log.isDebugEnabled() ? 'DEBUG' : 'WARN', ({ level, message, meta = {} }) => {
      const { workflowId, activityType, attempt, error } = meta as Record<string, unknown>;
      const tenant = typeof workflowId === 'string' ? { tenantId: partsOf(workflowId).tenantId } : {};
      log.log(level.toLowerCase(), message, { ...tenant, workflowId, activityType, attempt, error });
    }),
    telemetryOptions: {
      logging: { filter: makeTelemetryFilterString({ core: 'ERROR', other: 'ERROR' }), forward: {} },
    },
  });
}
