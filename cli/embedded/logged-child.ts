import { spawn, type SpawnOptions } from 'node:child_process';
import { closeSync, createReadStream, fstatSync, openSync, renameSync, statSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { OperatorError } from '../../domain/operator-error.js';
import { reasonFor } from './failures.js';
import { OWNER_ONLY_FILE } from './private-files.js';

export interface Command extends Pick<SpawnOptions, 'cwd' | 'env' | 'uid' | 'gid'> {
  executable: string;
  args: string[];
  logFile: string;
  input?: string;
}

export interface Ending {
  succeeded: boolean;
  /** Such as `exit code 1` or `SIGKILL`. */
  cause: string;
}

export interface LoggedChild {
  ended: Promise<Ending>;
  /** What this child has written to the log, without what earlier ones did. */
  readOutput: () => Promise<string>;
  kill: () => Promise<Ending>;
}

const ROTATE_AT_BYTES = 10 * 1024 * 1024;

/** The child has its own process group, so a terminal's Ctrl-C leaves the order of stopping to us. */
export function spawnLogged({ executable, args, logFile, input, ...options }: Command): LoggedChild {
  const log = openLog(logFile);
  try {
    const start = fstatSync(log).size;
    const child = spawn(executable, args, { ...options, detached: true, stdio: ['pipe', log, log] });
    const ended = new Promise<Ending>((resolve) => {
      child.on('error', (error) => resolve({ succeeded: false, cause: reasonFor(error) }));
      child.on('exit', (code, signal) => {
        resolve({ succeeded: code === 0, cause: signal ?? `exit code ${String(code)}` });
      });
    });
    // A child that ends without reading its input is reported through `ended`.
    child.stdin?.on('error', () => undefined).end(input);
    return {
      ended,
      readOutput: () => text(createReadStream(logFile, { start })).catch(() => ''),
      kill: () => {
        if (child.pid !== undefined) child.kill('SIGKILL');
        return ended;
      },
    };
  } catch (error) {
    throw new OperatorError(
      `Cannot run ${executable} (${reasonFor(error)}). Check that this user may run it.`,
    );
  } finally {
    closeSync(log);
  }
}

function openLog(logFile: string): number {
  const size = statSync(logFile, { throwIfNoEntry: false })?.size ?? 0;
  if (size > ROTATE_AT_BYTES) renameSync(logFile, `${logFile}.old`);
  return openSync(logFile, 'a', OWNER_ONLY_FILE);
}
