import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { chmod, mkdtemp, readdir, readFile, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { OperatorError } from '../../domain/operator-error.js';
import { tellingLine } from './failures.js';
import { type Command, spawnLogged } from './logged-child.js';
import { type Account, handOver } from './postgres-account.js';
import { OWNER_ONLY_FOLDER, syncFolder, writePrivateFile } from './private-files.js';

export const SUPERUSER = 'tallystick';
export const DATABASE = 'tallystick';

const DRAFT_PREFIX = 'draft-';

export interface Cluster {
  /** Ours alone. It holds the log, the password and `path`. */
  folder: string;
  /** PostgreSQL's data directory. */
  path: string;
  binaries: string;
  account: Account | undefined;
  tag: string;
}

export function clusterCommand(cluster: Cluster, program: 'initdb' | 'postgres', args: string[]): Command {
  // The account may not be let through the folders above the cluster. The child enters the cluster
  // while it is still root, and this path leads back there without passing through them.
  const dataDirectory = cluster.account ? '/proc/self/cwd' : cluster.path;
  return {
    executable: join(cluster.binaries, program),
    args: [...args, '-c', `cluster_name=${cluster.tag}`],
    cwd: cluster.path,
    env: { PGDATA: dataDirectory, LC_ALL: 'C', TZ: 'UTC' },
    logFile: join(cluster.folder, 'server.log'),
    ...cluster.account,
  };
}

/** Builds the cluster under another name, so that one that is half made is never taken for the real one. */
export async function createCluster(cluster: Cluster): Promise<void> {
  for (const name of await readdir(cluster.folder)) {
    if (name.startsWith(DRAFT_PREFIX) || name === 'password') {
      await rm(join(cluster.folder, name), { recursive: true, force: true, maxRetries: 5 });
    }
  }
  const draft = { ...cluster, path: await mkdtemp(join(cluster.folder, DRAFT_PREFIX)) };
  if (draft.account) await handOver(draft.path, draft.account);
  await runToEnd(
    clusterCommand(draft, 'initdb', [
      `--username=${SUPERUSER}`,
      '--auth-host=scram-sha-256',
      '--auth-local=reject',
      '--encoding=UTF8',
      // Knows the case of every alphabet, and sorts alike whichever C library the machine has.
      '--locale-provider=builtin',
      '--builtin-locale=C.UTF-8',
      '--no-instructions',
    ]),
  );
  await runOffline(draft, `CREATE DATABASE ${DATABASE}`);
  await rename(draft.path, cluster.path);
  await syncFolder(cluster.folder);
}

/** Sets a password if there is none on file, so losing the file locks nobody out. */
export async function ensurePassword(cluster: Cluster): Promise<string> {
  const file = join(cluster.folder, 'password');
  if (existsSync(file)) return (await readFile(file, 'utf8')).trim();

  const password = randomBytes(24).toString('hex');
  await makeStartable(cluster);
  await runOffline(cluster, `ALTER ROLE ${SUPERUSER} PASSWORD '${password}'`);
  await writePrivateFile(file, password);
  return password;
}

/** Call this only when no process of the cluster is left. */
export async function makeStartable(cluster: Cluster): Promise<void> {
  // PostgreSQL would believe a stale lock file whose pid is now a zombie's or a stranger's.
  await rm(join(cluster.path, 'postmaster.pid'), { force: true });
  // It also refuses a data directory that a restore has left open to others.
  await chmod(cluster.path, OWNER_ONLY_FOLDER);
}

function runOffline(cluster: Cluster, statement: string): Promise<void> {
  const args = ['--single', '-c', 'exit_on_error=on', '-c', 'log_min_error_statement=panic'];
  const command = clusterCommand(cluster, 'postgres', args);
  return runToEnd({ ...command, args: [...command.args, 'postgres'], input: `${statement}\n` });
}

async function runToEnd(command: Command): Promise<void> {
  const child = spawnLogged(command);
  const { succeeded, cause } = await child.ended;
  if (succeeded) return;
  const reason = tellingLine(await child.readOutput()) ?? cause;
  throw new OperatorError(
    `Cannot set up the database cluster (${reason}). See ${command.logFile}, or set DATABASE_URL to use another server.`,
  );
}
