import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { jest } from '@jest/globals';
import pMap from 'p-map';

/** Begins `count` POSTs, which the server takes up. Each waits for `finish` to send its body, or for `leave`. */
export const beginMany = ({ server, settings }, count, path, bodyOf) =>
  pMap(
    Array(count).keys(),
    async (index) => {
      const body = bodyOf(index);
      const headers = {
        'x-api-key': settings.API_KEY,
        expect: '100-continue',
        'content-length': body.length,
      };
      const call = request(server.url + path, { method: 'POST', agent: false, headers });
      const answer = once(call, 'response').then(
        async ([response]) => ({ status: response.statusCode, body: await json(response) }),
        (error) => ({ status: 0, body: error.message }),
      );
      await once(call, 'continue');
      return { finish: () => (call.end(body), answer), leave: () => call.destroy() };
    },
    { concurrency: 100 },
  );

/** For what has its time sealed into it, and so no row to age: makes it as it was made that long ago. */
export function madeAgo(minutes, make) {
  const clock = jest.spyOn(Date, 'now').mockReturnValue(Date.now() - minutes * 60_000);
  try {
    return make();
  } finally {
    clock.mockRestore();
  }
}

/** A transaction in whole UNITS, with a leg for each alias. One side has one leg. */
export function between(payers, payees, fields = {}) {
  const total = Math.max(payers.length, payees.length);
  const legs = (aliases) =>
    aliases.map((accountAlias) => ({ accountAlias, amount: { value: String(total / aliases.length) } }));
  return {
    send: {
      asset: 'UNITS',
      value: String(total),
      source: { from: legs(payers) },
      distribute: { to: legs(payees) },
    },
    ...fields,
  };
}
