import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { reasonFor } from './failures.js';
import { halt, launch, type ServerPlan } from './launch.js';
import type { EmbeddedOptions } from './options.js';

const FIRST_DELAY_MS = 250;
const LONGEST_DELAY_MS = 30_000;
const STABLE_AFTER_MS = 60_000;

/** Starts the server, and starts it again whenever it dies, until the returned function stops it. */
export async function supervise(
  plan: ServerPlan,
  report: EmbeddedOptions['report'],
): Promise<() => Promise<void>> {
  const stopping = new AbortController();
  const stopRequested = once(stopping.signal, 'abort').then(() => undefined);
  let child = await launch(plan, stopping.signal);
  let delayMs = FIRST_DELAY_MS;

  async function restart(): Promise<void> {
    for (;;) {
      try {
        await sleep(delayMs, undefined, { signal: stopping.signal });
        delayMs = Math.min(delayMs * 2, LONGEST_DELAY_MS);
        child = await launch(plan, stopping.signal);
        report(`${plan.name} is running again`);
        return;
      } catch (error) {
        if (stopping.signal.aborted) return;
        report(`${reasonFor(error)}. Trying again in ${delayMs / 1000} s`);
      }
    }
  }

  async function keepRunning(): Promise<void> {
    while (!stopping.signal.aborted) {
      const startedAt = performance.now();
      const ending = await Promise.race([stopRequested, child.ended]);
      if (!ending) return;
      if (performance.now() - startedAt > STABLE_AFTER_MS) delayMs = FIRST_DELAY_MS;
      report(`${plan.name} stopped unexpectedly (${ending.cause}); restarting it`);
      await restart();
    }
  }

  const stopped = keepRunning().then(() => halt(plan, child));
  return () => {
    stopping.abort();
    return stopped;
  };
}
