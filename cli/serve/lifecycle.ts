import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import type { Logger } from '../../adapters/logging/logger.js';
import { OperatorError } from '../../domain/operator-error.js';
import { reasonFor } from '../embedded/failures.js';
import { sayProgress } from '../terminal.js';

type Stop = () => unknown;

/** What a start-up is given, to say what it is doing and what must be undone. Stops run in reverse. */
export interface Lifecycle {
  /** Announces the next step of the start-up, or ends the start-up if a stop has been asked for. */
  step: (line: string) => void;
  /** For a part of this process. It is given a while to finish its work, and then left to end with the process. */
  onStop: (name: string, stop: Stop) => void;
  /** For what would outlive this process, such as an embedded server. It is always waited for. */
  onExit: (stop: Stop) => void;
  /** Ends the process with an error, after the usual stop. */
  fail: (error: unknown) => void;
}

const STOP_SIGNALS: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP'];

/** For all the parts together. Cutting them short loses nothing, since their work is durable. */
const PATIENCE_MS = 15_000;
const LAST_CHANCE_MS = 200;

/** npm repeats the terminal's Ctrl-C, so a signal this soon after the first is not a second one. */
const ECHO_MS = 1000;

/** Runs `start`, waits for a signal unless it says it is done, then stops whatever it started. */
export async function runUntilStopped(
  log: Logger,
  start: (lifecycle: Lifecycle) => Promise<'serving' | 'done'>,
): Promise<'finished' | 'interrupted'> {
  const [stopping, hurrying] = [new AbortController(), new AbortController()];
  const [stopped, hurried] = [once(stopping.signal, 'abort'), once(hurrying.signal, 'abort')];
  const stops: Stop[] = [];
  const failures: unknown[] = [];

  const lifecycle: Lifecycle = {
    step(line) {
      stopping.signal.throwIfAborted();
      sayProgress(line);
    },
    onStop: (name, stop) => stops.push(() => stopPart(name, stop, hurried, log)),
    onExit: (stop) => stops.push(stop),
    fail(error) {
      // Once the stop has begun, a failure is only a part being cut short.
      if (!stopping.signal.aborted) failures.push(error);
      stopping.abort();
    },
  };
  onSignals(stopping, hurrying);
  process.on('uncaughtException', lifecycle.fail);

  void stopped.then(() => setTimeout(() => hurrying.abort(), PATIENCE_MS));

  // A start-up that is stuck, as on a lock, is left behind like any other part.
  const state = await Promise.race([start(lifecycle).catch(lifecycle.fail), hurried]);
  if (state === 'serving') {
    await stopped;
    sayProgress('Stopping');
  }
  stopping.abort();
  for (const stop of stops.toReversed())
    await Promise.resolve()
      .then(stop)
      .catch((error: unknown) => failures.push(error));
  if (failures.length > 0) throw failures[0];
  return state === 'serving' || state === 'done' ? 'finished' : 'interrupted';
}

/** For a command that ends by itself, and is safe to repeat. `name` is such as `The backup`. */
export async function runOnce(
  name: string,
  log: Logger,
  work: (lifecycle: Lifecycle) => Promise<void>,
): Promise<void> {
  const ending = await runUntilStopped(log, (lifecycle) => work(lifecycle).then(() => 'done'));
  if (ending === 'interrupted') throw new OperatorError(`${name} was interrupted. Run it again.`);
}

function onSignals(stopping: AbortController, hurrying: AbortController): void {
  let firstAt: number | undefined;
  for (const signal of STOP_SIGNALS) {
    process.on(signal, () => {
      firstAt ??= performance.now();
      stopping.abort();
      if (performance.now() - firstAt > ECHO_MS) hurrying.abort();
    });
  }
}

async function stopPart(name: string, stop: Stop, hurried: Promise<unknown>, log: Logger): Promise<void> {
  const finished = Promise.resolve()
    .then(stop)
    .then(() => undefined, reasonFor);
  const problem = await Promise.race([finished, hurried.then(() => delay(LAST_CHANCE_MS, 'still busy'))]);
  if (problem !== undefined) log.warn(`${name} did not stop cleanly`, { problem });
}
