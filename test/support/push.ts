import { randomUUID } from 'node:crypto';
import { expect } from '@jest/globals';
import { publish } from '../../services/push/publish.js';
import { eventually } from './eventually.js';

/** Subscribes as a client of the member API does. A refusal has its `status` and `body`. */
export async function listen(rootUrl, headers, query) {
  const search = new URLSearchParams({ clientId: randomUUID(), ...query });
  const leaving = new AbortController();
  const response = await fetch(`${rootUrl}/api/push/subscribe?${search}`, {
    headers,
    signal: leaving.signal,
  });
  const { status } = response;
  if (!response.ok) return { status, body: await response.json() };

  const events = [];
  const read = async () => {
    let text = '';
    for await (const chunk of response.body.pipeThrough(new TextDecoderStream())) {
      const blocks = (text + chunk).split('\n\n');
      text = blocks.pop();
      for (const block of blocks) {
        const field = (name) => new RegExp(`^${name}: (.*)$`, 'm').exec(block)?.[1];
        if (field('event'))
          events.push({ id: field('id'), kind: field('event'), data: JSON.parse(field('data')) });
      }
    }
  };
  return {
    status,
    headers: response.headers,
    events,
    /** Gives every event, once the server has ended the stream. */
    ended: read().then(
      () => events,
      () => 'cut off',
    ),
    /** Waits until there have been exactly `count` events, and gives the last. */
    received: (count = 1) =>
      eventually(() => {
        expect(events).toHaveLength(count);
        return events.at(-1);
      }, 20_000),
    close: () => leaving.abort(),
  };
}

/** Commits an event from this process. No signal reaches the server, as when Redis is lost. */
export function announce({ tenant }, { id }, name) {
  const event = { kind: 'identityProviderCallback', result: { name } };
  return tenant.db.$transaction((db) => publish({ tenant, db }, { memberIds: [id] }, event));
}
