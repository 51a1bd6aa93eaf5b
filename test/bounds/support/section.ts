import { afterAll, afterEach, beforeAll, describe, expect, test } from '@jest/globals';
import { figuresIn, readRows } from './page.js';

/** In place of the other tests' flags, so that the process compiles as it does in production. */
export const CAPPED = ['--max-old-space-size=512'];

/**
 * Declares the file of one section of docs/limits.md. `start` gives the network that its cases share.
 * The result declares a row, by the words of its first cell, with its cases by name.
 */
export function section(title, start) {
  const rows = readRows().filter((row) => row.section === title);
  let network;

  beforeAll(async () => {
    network = await start();
  });
  afterEach(async () => {
    const health = await network.api.get('/health').catch(() => undefined);
    if (health?.status === 200) return;
    const lastWords = network.server.stderr().replace(/^.*"level":"info".*\n/gm, '');
    throw new Error(`The process is gone:\n${lastWords.slice(-3000)}`);
  });
  afterAll(() => network?.close());

  return (what, cases) => {
    const row = rows.find((each) => each.what === what);
    if (!row) throw new Error(`docs/limits.md has no row "${what}" under "${title}"`);
    describe(what, () => {
      for (const [name, { stated, refusal = '', run }] of Object.entries(cases)) {
        test(name, async () => {
          expectOnPage(row, stated, refusal);
          await run();
        });
      }
    });
  };
}

/** A case fails if the page no longer gives its figure, its status or its code. */
function expectOnPage({ bound, past }, stated, refusal) {
  expect(typeof stated === 'number' ? figuresIn(bound) : bound).toContain(stated);
  for (const word of refusal.split(' ')) expect(past).toContain(word);
}
