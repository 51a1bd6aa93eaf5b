import type { Logger } from '../../adapters/logging/logger.js';
import { sayProgress } from '../terminal.js';

/** What a start-up is given, to say what it is doing and what must be undone. */
export interface Lifecycle {
  /** Announces the next step of the start-up, or ends the start-up if a stop has been asked for. */
  step: (line: string) => void;
  /** These run in reverse, however the process ends. */
  onStop: (stop: () => unknown) => void;
  /** Ends the process with an error, after the usual stop. */
  fail: (error: unknown) => void;
}

const STOP_SIGNALS: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP'];

/** One part that will not stop must not keep the embedded servers running. */
const STOP_TIMEOUT_MS = 20_000;

/** Runs `start`, waits for a signal unless it says it is done, then stops whatever it started. */
export async function runUntilStopped(
  log: Logger,
  start: (lifecycle: Lifecycle) => Promise<'serving' | 'done'>,
): Promise<void> {
  const stops: (() => unknown)[] = [];
  const stopping = new AbortController();
  const stopped = new Promise((resolve) => stopping.signal.addEventListener('abort', resolve));
  const failures: unknown[] = [];
  const fail = (error: unknown): void => {
    failures.push(error);
    stopping.abort();
  };

  // The handlers stay in place: npm repeats the terminal's Ctrl-C, and a second signal must not cut the stop short.
  for (const signal of STOP_SIGNALS) process.on(signal, () => stopping.abort());
  process.on('uncaughtException', fail);

  const step = (line: string): void => {
    stopping.signal.throwIfAborted();
    sayProgress(line);
  };
  try {
    if ((await start({ step, onStop: (stop) => stops.push(stop), fail })) === 'serving') {
      await stopped;
      sayProgress('Stopping');
    }
  } catch (error) {
    if (!stopping.signal.aborted) fail(error);
  }

  for (const stop of stops.toReversed()) {
    await withinTime(stop).catch((error: unknown) => log.warn('A part did not stop cleanly', { error }));
  }
  if (failures.length > 0) throw failures[0];
}

async function withinTime(stop: () => unknown): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const timeUp = new Promise((_resolve, reject) => {
    timer = setTimeout(() => reject(new Error(`Still running after ${STOP_TIMEOUT_MS} ms`)), STOP_TIMEOUT_MS);
  });
  try {
    await Promise.race([stop(), timeUp]);
  } finally {
    clearTimeout(timer);
  }
}
