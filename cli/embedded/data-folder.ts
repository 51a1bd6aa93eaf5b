import { mkdir, mkdtemp, readdir, rename, rm, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { OperatorError } from '../../domain/operator-error.js';
import { errorCode, reasonFor } from './failures.js';
import { OWNER_ONLY_FILE, OWNER_ONLY_FOLDER } from './private-files.js';
import { identifyProcess } from './process-table.js';

export interface DataFolder {
  path: string;
  release: () => Promise<void>;
}

const MAX_TAKEOVERS = 10;

/** Creates the folder if need be, and keeps other processes out of it until `release` or this one's end. */
export async function claimDataFolder(path: string): Promise<DataFolder> {
  const folder = resolve(path);
  try {
    await mkdir(folder, { recursive: true, mode: OWNER_ONLY_FOLDER });
    const ownerFile = await takeClaim(folder);
    let released: Promise<void> | undefined;
    return { path: folder, release: () => (released ??= rm(ownerFile, { force: true })) };
  } catch (error) {
    throw error instanceof OperatorError ? error : unusableFolder(folder, error);
  }
}

/**
 * The claim is a folder that holds one file, named after its owner. A rename replaces a folder only
 * while that is empty, so of several processes that start at once exactly one wins.
 */
async function takeClaim(folder: string): Promise<string> {
  const owner = identifyProcess(process.pid);
  if (owner === undefined) throw new OperatorError('Cannot read the list of processes. Mount /proc.');

  const claim = join(folder, 'claim');
  const bid = await mkdtemp(`${claim}-`);
  try {
    await writeFile(join(bid, owner), '', { mode: OWNER_ONLY_FILE });
    for (let takeovers = 0; ; takeovers++) {
      try {
        await rename(bid, claim);
        return join(claim, owner);
      } catch (error) {
        const isHeld = errorCode(error) === 'ENOTEMPTY' || errorCode(error) === 'EEXIST';
        if (!isHeld || takeovers === MAX_TAKEOVERS) throw error;
      }
      await evictDeadOwner(folder, claim);
    }
  } finally {
    await rm(bid, { recursive: true, force: true });
  }
}

/** Removes the owner by name, so that a rival who has taken over meanwhile is never evicted. */
async function evictDeadOwner(folder: string, claim: string): Promise<void> {
  for (const owner of await readdir(claim)) {
    const pid = Number.parseInt(owner, 10);
    if (identifyProcess(pid) === owner) {
      throw new OperatorError(
        `The data folder ${folder} is in use by process ${pid}. Stop it, or choose another --data-dir.`,
      );
    }
    await rm(join(claim, owner), { force: true });
  }
}

function unusableFolder(folder: string, error: unknown): OperatorError {
  const isFile = errorCode(error) === 'EEXIST' || errorCode(error) === 'ENOTDIR';
  return new OperatorError(
    isFile
      ? `The data folder ${folder} is a file, or lies under one. Choose another --data-dir.`
      : `Cannot write to the data folder ${folder} (${reasonFor(error)}). Make it writable, or choose another --data-dir.`,
  );
}
