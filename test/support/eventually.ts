import { setTimeout as sleep } from 'node:timers/promises';

/** Runs `check` until it stops throwing. The deadline only ends a test that has already failed. */
export async function eventually(check, deadlineMs = 45_000) {
  const deadline = Date.now() + deadlineMs;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(50);
    }
  }
}
