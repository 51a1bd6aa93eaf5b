import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { TestWorkflowEnvironment } from '@temporalio/testing';
import { DefaultLogger, Runtime, Worker } from '@temporalio/worker';
import { createActivities } from '../../activities/index.js';
import { PACKAGE_ROOT } from '../../adapters/package.js';
import { findTemporalExecutable } from '../../cli/embedded/temporal-executable.js';
import { createDirectory } from '../../services/tenants/directory.js';
import { openTenant } from '../support/tenant.js';

Runtime.install({
  logger: new DefaultLogger('ERROR', () => {}),
  telemetryOptions: { logging: { filter: 'off' } },
});

const DAY_MS = 24 * 60 * 60 * 1000;

test('a text is tried for three days, and then marked failed', async () => {
  const { tenant, sql, close } = await openTenant();
  await sql('ALTER TABLE simulator_texts ADD CONSTRAINT outage CHECK (false)');
  const { id } = await tenant.db.outboundText.create({
    data: {
      key: 'k',
      type: 'test',
      driver: 'simulator',
      sender: '9999',
      recipient: '+59899123456',
      sealedBody: tenant.vault.seal('Hello'),
    },
  });
  const path = await findTemporalExecutable('temporal-test-server', () => {});
  const environment = await TestWorkflowEnvironment.createTimeSkipping({
    server: { executable: { type: 'existing-path', path } },
  });

  try {
    const worker = await Worker.create({
      connection: environment.nativeConnection,
      taskQueue: 'deadline',
      workflowBundle: { codePath: join(PACKAGE_ROOT, 'dist', 'workflow-bundle.js') },
      activities: createActivities(createDirectory([tenant])),
    });
    const args = [{ tenantId: tenant.id, textIds: [id] }];
    const delivery = environment.client.workflow.execute('deliverTexts', {
      taskQueue: 'deadline',
      workflowId: 'deadline',
      args,
    });
    await expect(worker.runUntil(delivery)).rejects.toMatchObject({ cause: { type: 'Undelivered' } });

    const { startTime, closeTime } = await environment.client.workflow.getHandle('deadline').describe();
    expect((closeTime - startTime) / DAY_MS).toBeCloseTo(3, 1);
    expect(await sql('SELECT status FROM outbound_texts')).toEqual([{ status: 'failed' }]);
  } finally {
    await environment.teardown();
    await close();
  }
});
