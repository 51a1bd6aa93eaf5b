import { Connection } from '@temporalio/client';
import { msToTs } from '@temporalio/common/lib/time';

const RETENTION_SECONDS = 7 * 24 * 60 * 60;
const PROBE_TIMEOUT_MS = 5000;

/** Rejects unless the namespace answers. Raises its retention to a week, and returns its id. */
export async function prepareNamespace(address: string, namespace: string): Promise<string> {
  // Without the interceptor that retries, a dead server is noticed at once.
  const connection = Connection.lazy({ address, interceptors: [] });
  const service = connection.workflowService;
  try {
    return await connection.withDeadline(Date.now() + PROBE_TIMEOUT_MS, async () => {
      const { config, namespaceInfo } = await service.describeNamespace({ namespace });
      if (Number(config?.workflowExecutionRetentionTtl?.seconds ?? 0) < RETENTION_SECONDS) {
        const workflowExecutionRetentionTtl = msToTs(RETENTION_SECONDS * 1000);
        await service.updateNamespace({ namespace, config: { workflowExecutionRetentionTtl } });
      }
      // A description comes straight from storage. This call needs the running services to know it too.
      await service.describeTaskQueue({ namespace, taskQueue: { name: 'readiness-probe' } });
      return namespaceInfo?.id ?? '';
    });
  } finally {
    await connection.close();
  }
}

/** Compares ids, because the Web UI of another data folder may have won the port. */
export async function checkWebUi(uiUrl: string, namespace: string, namespaceId: string): Promise<void> {
  const response = await fetch(`${uiUrl}/api/v1/namespaces/${encodeURIComponent(namespace)}`, {
    signal: AbortSignal.timeout(PROBE_TIMEOUT_MS),
  });
  const body = await response.text();
  if (!response.ok || !body.includes(namespaceId)) throw new Error('the Web UI does not show the namespace');
}
