import type { DataConverter } from '@temporalio/common';
import { type NativeConnection, Worker } from '@temporalio/worker';
import { createActivities } from '../activities/index.js';
import type { TenantDirectory } from '../services/tenants/directory.js';
import { WORKFLOW_BUNDLE_PATH } from './bundle.js';

export interface WorkerOptions {
  connection: NativeConnection;
  namespace: string;
  taskQueue: string;
  dataConverter: DataConverter;
  tenants: TenantDirectory;
}

export interface RunningWorker {
  /** Rejects if the worker dies. */
  running: Promise<void>;
  stop: () => Promise<void>;
}

export async function startWorker({ tenants, ...options }: WorkerOptions): Promise<RunningWorker> {
  const worker = await Worker.create({
    ...options,
    workflowBundle: { codePath: WORKFLOW_BUNDLE_PATH },
    activities: createActivities(tenants),
    maxCachedWorkflows: 500,
    // A workflow that was waiting on a worker which has died moves to another one this soon.
    stickyQueueScheduleToStartTimeout: '2 seconds',
    shutdownGraceTime: '5 seconds',
    shutdownForceTime: '10 seconds',
  });
  const running = worker.run();
  return {
    running,
    async stop() {
      if (worker.getState() === 'RUNNING') worker.shutdown();
      await running;
    },
  };
}
