import { randomUUID } from 'node:crypto';

const last = { milliseconds: 0, count: 0 };

/**
 * A UUID v7, after every other that this process has made. The `uuid` package asks the system for random bytes each
 * time, which was a twentieth of a batch's work, while `randomUUID` draws on a pool.
 */
export function newId(): string {
  const now = Date.now();
  last.count = now > last.milliseconds ? 0 : (last.count + 1) % 0x1000;
  if (last.count === 0) last.milliseconds = Math.max(now, last.milliseconds + 1);
  return `${timeDigits(last.milliseconds)}-7${last.count.toString(16).padStart(3, '0')}${randomUUID().slice(18)}`;
}

/** The least UUID v7 of a millisecond. Ids that are made from their row's time let one index serve for both. */
export function firstIdAt(milliseconds: number): string {
  return `${timeDigits(Math.max(0, milliseconds))}-0000-0000-000000000000`;
}

function timeDigits(milliseconds: number): string {
  const digits = milliseconds.toString(16).padStart(12, '0');
  return `${digits.slice(0, 8)}-${digits.slice(8)}`;
}
