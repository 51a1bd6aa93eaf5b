// The provisioning workflow, on a worker of the test's own, whose steps can be made to fail.
import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, beforeEach, expect, test } from '@jest/globals';
import { ApplicationFailure } from '@temporalio/common';
import { Client } from '@temporalio/client';
import { DefaultLogger, NativeConnection, Runtime, Worker } from '@temporalio/worker';
import { tenantActivities } from '../../activities/tenants.js';
import { SYSTEM_ACTOR } from '../../domain/audit/actor.js';
import { PROVISIONING_STEPS } from '../../domain/tenants/operation.js';
import { getOperation } from '../../services/tenants/operations.js';
import { ownSource } from '../../services/tenants/records.js';
import { requestChange, requestTenant } from '../../services/tenants/requests.js';
import { withExisting } from '../../temporal-config/schedules.js';
import { tidyingScheduleId } from '../../temporal-config/tenant-work.js';
import { WORKFLOW_BUNDLE_PATH } from '../../workers/bundle.js';
import { historiesOf } from '../support/histories.js';
import { openTenant } from '../support/tenant.js';
import { namesInPostgres } from '../support/tenants.js';

Runtime.install({ logger: new DefaultLogger('ERROR', () => {}) });

let home, registry, temporal, connection, worker, running, histories;
let afterStep, unremovable, calls, announced;

beforeAll(async () => {
  home = await openTenant();
  connection = await NativeConnection.connect({ address: process.env.TEST_TEMPORAL_ADDRESS });
  temporal = { client: new Client({ connection }), taskQueue: home.tenant.id };
  histories = historiesOf(temporal.client, { decode: async (payloads) => payloads });
  const events = { publish: (type) => announced.push(type) };
  registry = {
    home: home.tenant,
    databaseUrl: home.url,
    platform: home.platform,
    events,
    usualMode: 'isolated',
  };

  const real = tenantActivities(registry, temporal);
  const activities = {
    ...real,
    async runTenantStep(input) {
      const state = await real.runTenantStep(input);
      await afterStep?.(input);
      return state;
    },
    removeTenantResource(input) {
      calls.push(input.step);
      if (input.step === unremovable) throw ApplicationFailure.nonRetryable('Away');
      return real.removeTenantResource(input);
    },
  };
  worker = await Worker.create({
    connection,
    taskQueue: temporal.taskQueue,
    workflowBundle: { codePath: WORKFLOW_BUNDLE_PATH },
    activities,
  });
  running = worker.run();
});
beforeEach(() => void ([afterStep, calls, announced] = [undefined, [], []]));
afterAll(async () => {
  worker.shutdown();
  await running;
  await connection.close();
  await home.close();
});

function execute(type, { id }, more = {}) {
  const args = [{ tenantId: home.tenant.id, operationId: id, ...more }];
  return temporal.client.workflow
    .execute(type, { taskQueue: temporal.taskQueue, workflowId: id, args })
    .catch(() => {});
}

async function provision(fields = {}) {
  const { record, operation } = await requestTenant(registry, SYSTEM_ACTOR, {
    slug: `t${randomUUID()}`,
    hosts: [],
    ...fields,
  });
  await execute('provisionTenant', operation);
  return { id: record.id, operation: await getOperation(registry, operation.id) };
}

const tracesOf = async (id) => ({
  postgres: await namesInPostgres(home.sql, id),
  files: await home.platform.files.list(`${id}/`),
  hasSchedule:
    (await withExisting(temporal, tidyingScheduleId(id), (handle) => handle.describe())) !== undefined,
  isServed: (await ownSource(registry).find(id)) !== undefined,
});
const NOTHING = { postgres: [], files: [], hasSchedule: false, isServed: false };
const nameOf = (id) => `tly_${id.replaceAll('-', '')}`;

const failAfter = (failing) =>
  (afterStep = ({ step }) => {
    if (step === failing) throw ApplicationFailure.nonRetryable('Made to fail');
  });

test('a tenant that is made has all its parts, and is announced last', async () => {
  const { id, operation } = await provision();
  expect([operation.status, announced]).toEqual(['done', ['tenant.added']]);
  const name = nameOf(id);
  expect(await tracesOf(id)).toEqual({
    postgres: [name, name, `${name}_a`, `${name}_b`],
    files: [`${id}/tenant.txt`],
    hasSchedule: true,
    isServed: true,
  });
  await histories.keepHistory('provision-tenant', operation.id);
});

test.each(PROVISIONING_STEPS.map((step, index) => [step, index % 2 ? 'schema' : 'isolated', index]))(
  'failing at %s, in %s mode, undoes it all in reverse',
  async (step, isolationMode, index) => {
    failAfter(step);
    const { id, operation } = await provision({ isolationMode, asset: { code: 'EUR', name: 'Euro' } });
    expect([operation.status, operation.error]).toEqual(['failed', `The step ${step} failed: Made to fail.`]);
    expect(await tracesOf(id)).toEqual(NOTHING);
    expect(calls).toEqual(
      PROVISIONING_STEPS.slice(0, index + 1)
        .filter((each) => /database|broker|storage|schedules/.test(each))
        .reverse(),
    );
    expect([operation.steps[step], announced]).toEqual(['failed', []]);
    if (step === 'administrator') await histories.keepHistory('provision-tenant-undone', operation.id);
  },
);

test('a failure in the last step undoes nothing, since the tenant may be in use: it is tried again', async () => {
  afterStep = ({ step }) => {
    if (step === 'activation' && announced.length === 1) throw new Error('Away');
  };
  const { id, operation } = await provision({ isolationMode: 'schema' });
  expect([operation.status, calls, (await tracesOf(id)).isServed]).toEqual(['done', [], true]);
});

test('what an undo could not remove keeps its slug, until a removal has taken it away', async () => {
  failAfter('storage');
  unremovable = 'storage';
  const { id, operation } = await provision({ slug: 'stuck', isolationMode: 'schema' });
  expect([operation.steps.storage, await tracesOf(id)]).toEqual([
    'left_behind',
    { ...NOTHING, files: [`${id}/tenant.txt`] },
  ]);
  await expect(provision({ slug: 'stuck' })).rejects.toThrow('has left parts behind');

  afterStep = unremovable = undefined;
  await execute('removeTenant', (await requestChange(registry, SYSTEM_ACTOR, id, 'remove')).operation, {
    graceSeconds: 0,
  });
  expect(await tracesOf(id)).toEqual(NOTHING);
  expect((await provision({ slug: 'stuck', isolationMode: 'schema' })).operation.status).toBe('done');
});

test('a cancellation undoes it too, and the slug and the id can then be asked for again', async () => {
  afterStep = ({ step, operationId }) =>
    step === 'database' && temporal.client.workflow.getHandle(operationId).cancel();
  const { id, operation } = await provision({ slug: 'again' });
  expect([operation.status, await tracesOf(id)]).toEqual(['failed', NOTHING]);
  afterStep = undefined;
  expect((await provision({ id, slug: 'again' })).operation.status).toBe('done');
});

test('a failed attempt gives up its slug, in whichever case that is asked for', async () => {
  failAfter('database');
  await provision({ slug: 'Mended', isolationMode: 'schema' });
  const { operation } = await provision({ slug: 'mended', isolationMode: 'schema' });
  expect(operation.error).toBe('The step database failed: Made to fail.');
});

test.each([
  ['a database', 'isolated', (name) => `CREATE DATABASE ${name}`],
  ['a schema', 'schema', (name) => `CREATE SCHEMA ${name}`],
  ['a role', 'isolated', (name) => `CREATE ROLE ${name}`],
  ['a login', 'schema', (name) => `CREATE ROLE ${name}_b`],
])('%s that was there before stops it, and is left alone', async (_what, isolationMode, create) => {
  const id = randomUUID();
  await home.sql(create(nameOf(id)));
  const before = await tracesOf(id);
  expect((await provision({ id, isolationMode })).operation.error).toMatch(
    /^The step database failed: .* already exists/,
  );
  expect([await tracesOf(id), before.postgres.length]).toEqual([before, 1]);
});

test('files that were there before stop it, and are left alone', async () => {
  const id = randomUUID();
  await home.platform.files.put(`${id}/old.txt`, Buffer.from('kept'));
  expect((await provision({ id })).operation.error).toMatch(/^The step storage failed: There are files/);
  expect(await tracesOf(id)).toEqual({ ...NOTHING, files: [`${id}/old.txt`] });
});

test('a role that may only create roles and databases is enough, in both modes', async () => {
  const name = `maker_${randomUUID().slice(-8)}`;
  await home.sql(
    `CREATE ROLE ${name} CREATEROLE CREATEDB; GRANT CREATE ON DATABASE ${new URL(home.url).pathname.slice(1)} TO ${name}`,
  );
  const { pool } = home.tenant;
  const asMaker = new pool.constructor({ connectionString: home.url, options: `-c role=${name}` });
  registry.home = { ...home.tenant, pool: asMaker };
  failAfter('administrator');
  for (const isolationMode of ['isolated', 'schema']) {
    const { id, operation } = await provision({ isolationMode });
    expect([operation.error, await tracesOf(id)]).toEqual([
      'The step administrator failed: Made to fail.',
      NOTHING,
    ]);
  }
  await asMaker.end();
});
