import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, mkdtemp, readdir, readFile, rm, stat, symlink, writeFile } from 'node:fs/promises';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { afterAll, afterEach, beforeAll, describe, expect, jest, test } from '@jest/globals';
import { transformFile } from '@swc/core';
import { Client, Connection } from '@temporalio/client';
import pg from 'pg';
import { claimDataFolder } from '../../cli/embedded/data-folder.js';
import { startPostgres } from '../../cli/embedded/postgres.js';
import { identifyProcess, listProcesses } from '../../cli/embedded/process-table.js';
import { tagFor } from '../../cli/embedded/tagged-processes.js';
import { findTemporalExecutable } from '../../cli/embedded/temporal-executable.js';
import { startTemporal } from '../../cli/embedded/temporal.js';

// The first run on a machine downloads Temporal.
jest.setTimeout(180_000);

const PROJECT = fileURLToPath(new URL('../..', import.meta.url));
const namespace = 'payments';
const codecEndpoint = 'http://127.0.0.1/codec/secret-token';
const environment = { ...process.env };
const cleanups: (() => unknown)[] = [];
const reports: string[] = [];
const report = (line: string): void => void reports.push(line);
let scratch: string;

beforeAll(async () => {
  scratch = await mkdtemp(join(tmpdir(), 'tallystick-embedded-'));
});
afterEach(async () => {
  await Promise.all(cleanups.splice(0).map((cleanup) => cleanup()));
  reports.length = 0;
  process.env = { ...environment };
});
afterAll(() => rm(scratch, { recursive: true, force: true }));

async function stoppedAfterwards<Server extends { stop: () => unknown }>(start: Promise<Server>) {
  const server = await start;
  cleanups.push(server.stop);
  return server;
}

function startBoth(dataDir: string) {
  return Promise.all([
    stoppedAfterwards(startPostgres({ dataDir, report })),
    stoppedAfterwards(startTemporal({ dataDir, report, namespace, codecEndpoint })),
  ]);
}

async function query(url: string, sql: string, values: string[] = []): Promise<unknown[]> {
  const client = new pg.Client(url).on('error', () => undefined);
  await client.connect();
  return client
    .query(sql, values)
    .then(({ rows }) => rows)
    .finally(() => client.end());
}

async function withTemporal<Result>(address: string, use: (client: Client) => Promise<Result>) {
  const connection = await Connection.connect({ address });
  return use(new Client({ connection, namespace })).finally(() => connection.close());
}

async function processesOf(dataDir: string) {
  const tags = await Promise.all(['postgres', 'temporal'].map((name) => tagFor(join(dataDir, name))));
  return listProcesses().filter(({ commandLine }) => tags.some((tag) => commandLine.includes(tag)));
}

async function until(condition: () => boolean | Promise<boolean>): Promise<void> {
  while (!(await condition())) await sleep(25);
}

/** Claims the folder and starts both servers in a process that the test can kill. */
async function startInAnotherProcess(dataDir: string) {
  const build = join(scratch, 'build');
  const sources = (await readdir(join(PROJECT, 'cli/embedded'))).map((name) => `cli/embedded/${name}`);
  for (const source of [...sources, 'domain/operator-error.ts']) {
    const { code } = await transformFile(join(PROJECT, source), { jsc: { target: 'es2023' } });
    await mkdir(dirname(join(build, source)), { recursive: true });
    await writeFile(join(build, source.replace(/ts$/, 'js')), code);
  }
  await writeFile(join(build, 'package.json'), '{ "type": "module" }');
  await symlink(join(PROJECT, 'node_modules'), join(build, 'node_modules'));
  const script = `
    import { claimDataFolder } from './cli/embedded/data-folder.js';
    import { startPostgres } from './cli/embedded/postgres.js';
    import { startTemporal } from './cli/embedded/temporal.js';
    const options = { dataDir: (await claimDataFolder(process.argv[1])).path, namespace: '${namespace}', report() {} };
    await Promise.all([startPostgres(options), startTemporal(options)]);
    console.log('ready');`;
  const child = spawn(process.execPath, ['--input-type=module', '--eval', script, dataDir], {
    cwd: build,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  cleanups.push(() => child.kill('SIGKILL'));
  await Promise.race([once(child.stdout, 'data'), once(child, 'exit')]);
  expect(child.exitCode).toBeNull();
  return child;
}

describe('a data folder in use', () => {
  let dataDir: string;

  beforeAll(async () => {
    dataDir = join(scratch, 'in use? 100%');
    // What a first start leaves when it is killed half-way.
    await mkdir(join(dataDir, 'postgres/draft-killed/base'), { recursive: true });
    await mkdir(join(dataDir, 'temporal'));
    await writeFile(join(dataDir, 'temporal/temporal.db'), 'half a database');
    await writeFile(join(dataDir, 'temporal/temporal.db.unfinished'), '');

    const [postgres, temporal] = await startBoth(dataDir);
    await query(postgres.url, `CREATE TABLE notes AS SELECT 'Ñandú' AS note`);
    await withTemporal(temporal.address, ({ workflow }) =>
      workflow.start('wait', { workflowId: 'kept', taskQueue: 'nobody' }),
    );
    await Promise.all([postgres.stop(), temporal.stop()]);
  });

  async function expectDataKept(url: string, address: string): Promise<void> {
    expect(await query(url, 'SELECT lower(note) FROM notes')).toEqual([{ lower: 'ñandú' }]);
    const kept = await withTemporal(address, ({ workflow }) => workflow.getHandle('kept').describe());
    expect(kept.status.name).toBe('RUNNING');
  }

  test('keeps its data and its secrets, and stops without a trace', async () => {
    const [postgres, temporal] = await startBoth(dataDir);
    await expectDataKept(postgres.url, temporal.address);

    const described = await fetch(`${temporal.uiUrl}/api/v1/namespaces/${namespace}`);
    expect(await described.json()).toMatchObject({ config: { workflowExecutionRetentionTtl: '604800s' } });
    const settings = await fetch(`${temporal.uiUrl}/api/v1/settings`);
    expect(await settings.json()).toMatchObject({ Codec: { Endpoint: codecEndpoint } });
    expect(JSON.stringify(await processesOf(dataDir))).not.toContain('secret-token');

    await expect(query(postgres.url.replace(/:\w+@/, ':wrong@'), 'SELECT 1')).rejects.toThrow('password');
    await expect(query(postgres.url, 'SELECT $1::int', ['secret-token'])).rejects.toThrow('secret-token');

    await Promise.all([postgres.stop(), postgres.stop(), temporal.stop(), temporal.stop()]);
    expect(await processesOf(dataDir)).toEqual([]);
    for (const server of ['postgres', 'temporal']) {
      expect((await stat(join(dataDir, server))).mode & 0o077).toBe(0);
      expect(await readFile(join(dataDir, server, 'server.log'), 'utf8')).not.toContain('secret-token');
    }
  });

  test('restarts killed servers on the same ports, although a busy backend outlives its server', async () => {
    const [postgres, temporal] = await startBoth(dataDir);
    const endless = query(postgres.url, 'DO $$ BEGIN LOOP END LOOP; END $$').catch(() => 'cut off');
    await until(async () => (await processesOf(dataDir)).some((found) => / DO\b/.test(found.commandLine)));
    for (const { pid, commandLine } of await processesOf(dataDir)) {
      if (!commandLine.startsWith('postgres: ')) process.kill(pid, 'SIGKILL');
    }

    await until(() => reports.filter((line) => line.endsWith('is running again')).length === 2);
    expect(reports).toContain('PostgreSQL stopped unexpectedly (SIGKILL); restarting it');
    expect(await endless).toBe('cut off');
    await expectDataKept(postgres.url, temporal.address);
  });

  test('refuses a second process, then takes over from it after kill -9', async () => {
    const owner = await startInAnotherProcess(dataDir);
    await expect(claimDataFolder(dataDir)).rejects.toThrow(`in use by process ${owner.pid}.`);
    owner.kill('SIGKILL');
    await once(owner, 'exit');
    const leftOvers = await processesOf(dataDir);
    expect(leftOvers.length).toBeGreaterThan(2);

    cleanups.push((await claimDataFolder(dataDir)).release);
    const [postgres, temporal] = await startBoth(dataDir);
    expect(leftOvers.filter(({ pid }) => identifyProcess(pid) !== undefined)).toEqual([]);
    await expectDataKept(postgres.url, temporal.address);
  });

  test('moves off ports that are taken, and ignores a stale lock file that names a stranger', async () => {
    for (const port of [5432, 7233, 8233]) {
      // If this fails, the port is taken already.
      const squatter = createServer().listen(port, '127.0.0.1');
      await once(squatter, 'listening').catch(() => undefined);
      cleanups.push(() => squatter.close());
    }
    await writeFile(join(dataDir, 'postgres/cluster/postmaster.pid'), `${process.ppid}\n`);

    const [postgres, temporal] = await startBoth(dataDir);
    expect([postgres.url, temporal.address, temporal.uiUrl].join()).not.toMatch(/:(5432|7233|8233)\b/);
    await expectDataKept(postgres.url, temporal.address);
  });

  test('says in one line why a server did not start, and leaves nothing running', async () => {
    await writeFile(join(dataDir, 'postgres/cluster/PG_VERSION'), '9.6\n');
    await expect(startPostgres({ dataDir, report })).rejects.toThrow(
      /^PostgreSQL did not start \(.*incompatible with server\)\. See .*server\.log.*$/,
    );
    expect(await processesOf(dataDir)).toEqual([]);
  });
});

test('data folders that start at the same moment each get a server of their own', async () => {
  const servers = await Promise.all(
    ['first', 'second'].map((name) =>
      stoppedAfterwards(startTemporal({ dataDir: join(scratch, name), report, namespace, headless: true })),
    ),
  );
  expect(new Set(servers.map(({ address }) => address)).size).toBe(2);
});

describe('claiming a data folder', () => {
  test('has one winner among rivals for a claim whose pid was reused, and another after release', async () => {
    const dataDir = join(scratch, 'contested');
    await mkdir(join(dataDir, 'claim'), { recursive: true });
    await writeFile(join(dataDir, 'claim', `${process.pid}-started-long-ago`), '');

    const bids = await Promise.allSettled(Array.from({ length: 8 }, () => claimDataFolder(dataDir)));
    const winners = bids.filter((bid) => bid.status === 'fulfilled');
    expect(winners).toHaveLength(1);
    await winners[0]?.value.release();
    await expect(claimDataFolder(dataDir)).resolves.toMatchObject({ path: dataDir });
  });

  test('refuses a file', async () => {
    await writeFile(join(scratch, 'file'), '');
    await expect(claimDataFolder(join(scratch, 'file'))).rejects.toThrow('is a file');
  });
});

test('the Temporal executable comes from the setting before PATH, and a wrong setting is refused', async () => {
  const onPath = join(scratch, 'temporal-test-server');
  await symlink(process.execPath, onPath);
  process.env = { ...environment, PATH: scratch, TEMPORAL_TEST_SERVER_PATH: '' };
  expect(await findTemporalExecutable('temporal-test-server', report)).toBe(onPath);

  process.env.TEMPORAL_TEST_SERVER_PATH = process.execPath;
  expect(await findTemporalExecutable('temporal-test-server', report)).toBe(process.execPath);

  process.env.TEMPORAL_TEST_SERVER_PATH = scratch;
  await expect(findTemporalExecutable('temporal-test-server', report)).rejects.toMatchObject({
    name: 'OperatorError',
    message: expect.stringContaining('TEMPORAL_TEST_SERVER_PATH'),
  });
});
