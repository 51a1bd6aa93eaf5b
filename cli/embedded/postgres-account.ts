import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { lchown, readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { OperatorError } from '../../domain/operator-error.js';

export interface Account {
  uid: number;
  gid: number;
}

const ROOT_UID = 0;
const REMEDY = 'Run as an ordinary user, or set DATABASE_URL.';

/** PostgreSQL refuses to run as root, so root needs another account for it. Other users need none. */
export async function postgresAccount(cluster: string): Promise<Account | undefined> {
  if (process.getuid?.() !== ROOT_UID) return undefined;
  if (process.platform !== 'linux') {
    throw new OperatorError(`The embedded PostgreSQL can be started by root only on Linux. ${REMEDY}`);
  }
  if (!existsSync(cluster)) return nobody();

  const { uid, gid } = await stat(cluster);
  if (uid !== ROOT_UID) return { uid, gid };

  // A cluster that root has copied back from a backup belongs to root.
  const account = await nobody();
  await handOver(cluster, account);
  return account;
}

/** The folder itself changes hands last, so that an interrupted handover is taken up again. */
export async function handOver(folder: string, { uid, gid }: Account): Promise<void> {
  try {
    for (const entry of await readdir(folder, { recursive: true }))
      await lchown(join(folder, entry), uid, gid);
    await lchown(folder, uid, gid);
  } catch {
    throw new OperatorError(`Cannot give ${folder} to the user "nobody" to run PostgreSQL in. ${REMEDY}`);
  }
}

/** A bare number would not do: initdb looks up the name of whoever runs it. */
async function nobody(): Promise<Account> {
  const id = async (flag: string): Promise<number> =>
    Number((await promisify(execFile)('/usr/bin/id', [flag, 'nobody'])).stdout);
  try {
    return { uid: await id('-u'), gid: await id('-g') };
  } catch {
    throw new OperatorError(`PostgreSQL refuses to run as root, and there is no user "nobody". ${REMEDY}`);
  }
}
