// The shapes that a case takes. A refusal is written as its status and its code, such as `400 0047`.
// In the options, `names` is what its message must hold, if that is not the bound in digits,
// and `stated` is how the page gives the bound, if not as that number.
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from '@jest/globals';
import { age, locking } from './database.js';

export const [KIB, MIB] = [1024, 1024 ** 2];

export const letters = (count) => 'x'.repeat(count);
export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
export const keyed = (count, make = () => 1) => Object.fromEntries(times(count, (n) => [`key${n}`, make(n)]));
export const nested = (depth) => (depth === 0 ? 1 : { inner: nested(depth - 1) });

/** JSON of exactly that many bytes. */
export const padded = (body, bytes) => JSON.stringify(body).padEnd(bytes);

const brief = ({ status, body }) => `${status} ${JSON.stringify(body).slice(0, 500)}`;

export function expectAccepted(answer) {
  expect(brief(answer)).toMatch(/^2/);
}

export function expectRefused(answer, refusal, names) {
  const [status, code] = refusal.split(' ');
  expect(brief(answer)).toMatch(new RegExp(`^${status} `));
  if (code) expect(String(answer.body.code)).toBe(code);
  expect(answer.body.message).toMatch(typeof names === 'number' ? new RegExp(`\\b${names}\\b`) : names);
}

/** A bound that cuts, drops or defers. `run` is given it, and looks at both sides by itself. */
export const around = (stated, run) => ({ stated, run: () => run(stated) });

/** `send(bound)` is accepted, and `send(bound + 1)` is refused. */
export const edge = (bound, refusal, send, { names = bound, stated = bound } = {}) => ({
  stated,
  refusal,
  async run() {
    expectAccepted(await send(bound));
    expectRefused(await send(bound + 1), refusal, names);
  },
});

/** `fill(count)` brings a collection to that size. Then `add` takes the last place, and finds none after it. */
export const collection = (bound, refusal, { fill, add, ...options }) =>
  edge(
    bound,
    refusal,
    async (count) => {
      if (count === bound) await fill(bound - 1);
      return add(count);
    },
    options,
  );

/** The same, for a collection that is small enough to fill through `add`. */
export const repeated = (bound, refusal, add, options = {}) =>
  collection(bound, refusal, {
    add,
    async fill(count) {
      for (let n = 1; n <= count; n++) expectAccepted(await add(n));
    },
    ...options,
  });

/** `send` gets its `usual` status `bound` times, and then 429 until the window has passed. */
export const throttled = (bound, networkOf, send, { usual, minutes = 60 }) => ({
  stated: bound,
  refusal: '429',
  async run() {
    const pass = (interval) => age(networkOf(), 'throttles', ['ends_at'], interval);
    const expectUsual = async (n) => expect(brief(await send(n))).toMatch(new RegExp(`^${usual} `));
    await pass('1 day');
    for (let n = 1; n <= bound; n++) await expectUsual(n);
    await pass(`${minutes - 2} minutes`);
    expectRefused(await send(bound + 1), '429', `${bound} tries in ${minutes} minutes`);
    await pass('2 minutes');
    await expectUsual(bound + 2);
  },
});

/**
 * `hold` puts something in the way of `send`, and gives the function that takes it away.
 * Held for half of the time, the call gets through. Held for good, it ends, and no sooner than stated.
 */
export const wait = (seconds, refusal, { hold, send, names = `${seconds} seconds`, stated = seconds }) => ({
  stated,
  refusal,
  async run() {
    const releaseEarly = await hold();
    const [patient] = await Promise.all([send(), sleep(seconds * 500).then(releaseEarly)]);
    expectAccepted(patient);
    if (refusal === '202') expect(patient.status).toBe(201);

    const release = await hold();
    const startedAt = performance.now();
    const answer = await send().finally(release);
    expect(performance.now() - startedAt).toBeGreaterThan(seconds * 1000 - 50);
    if (refusal === '202') expect(answer.status).toBe(202);
    else expectRefused(answer, refusal, names);
  },
});

/** A search is held up by a lock on the table that it reads, as it would be by too many rows. */
export const search = (seconds, networkOf, table, send) =>
  wait(seconds, '503', { hold: () => locking(networkOf(), `LOCK ${table}`), send });

/** Of calls that are all held up, one too many is refused at once. The others get through after `release`. */
export async function expectOneTooMany(calls, release, refusal, names) {
  const first = await Promise.race(calls).finally(release);
  const others = (await Promise.all(calls)).filter((answer) => answer !== first);
  expectRefused(first, refusal, names);
  others.forEach(expectAccepted);
}
