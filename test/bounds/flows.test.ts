import { randomUUID } from 'node:crypto';
import { afterAll, expect } from '@jest/globals';
import { action, flowsOf, graph, json, node, pathOf } from '../support/flows.js';
import { startNetwork } from '../support/network.js';
import { around, edge, expectRefused, KIB, letters, MIB, nested, padded, times } from './support/cases.js';
import { CAPPED, section } from './support/section.js';

const LONGEST_WAIT_SECONDS = 366 * 86_400;

let network, api, flows, server;

const row = section('Flows', async () => {
  network = await startNetwork({ OUTBOUND_ALLOWED_HOSTS: '127.0.0.1' }, CAPPED);
  [api, flows] = [network.api, flowsOf(network)];
  server = await flows.provider();
  return network;
});
afterAll(() => flows.close());

const log = (id) => action(id, 'log', { message: 'Here' });
const logs = (prefix, count) => times(count, (n) => log(`${prefix}${n}`));
const draft = (definition) => api.post('/v1/workflows', definition);

async function start(body) {
  const path = await flows.define(graph([log('only')]));
  const answer = await api.post(`${path}/executions`, body, { 'idempotency-key': randomUUID() });
  if (answer.status === 201) expect((await flows.end(answer.body.executionId)).status).toBe('completed');
  return answer;
}

async function callBack(body) {
  const id = await flows.start(await flows.define(graph([node('hook', 'callback', {})])));
  await flows.waiting(id, 'hook');
  const answer = await api.post(`/v1/executions/${id}/callbacks/hook`, body);
  if (answer.status === 200) expect((await flows.end(id)).status).toBe('completed');
  return answer;
}

/** What `make` gives, with a text that brings its JSON to exactly that many bytes. */
const filled = (bytes, make) => JSON.stringify(make(letters(bytes - JSON.stringify(make('')).length)));

row('A definition, an input, a callback', {
  "a definition's bytes": edge(MIB, '413', (bytes) => draft(padded(graph([log('only')]), bytes))),
  "an input's bytes": edge(MIB, '413', (bytes) => start(filled(bytes, (text) => ({ inputData: { text } })))),
  "a callback's bytes": edge(MIB, '413', (bytes) => callBack(filled(bytes, (text) => ({ text })))),
  "a node's depth": edge(64, '400', (depth) =>
    draft(graph([action('only', 'set_output', { output: nested(depth - 1) })])),
  ),
  "an input's depth": edge(64, '400', (depth) => start({ inputData: nested(depth) })),
  "a callback's depth": edge(64, '400', (depth) => callBack(nested(depth))),
});

row('Nodes, and edges', {
  nodes: edge(100, '400 FLK-0113', (count) => draft(graph(logs('step', count - 1)))),
  edges: edge(200, '400 FLK-0114', (count) =>
    draft(graph([log('only')], Array(count).fill('start>only').join(' '))),
  ),
});

/** The flow that `make` gives at the bound is activated, and `run` is given its path. One past it, it is not. */
const activated = (bound, make, run, { stated = bound, status = '422' } = {}) =>
  around(stated, async () => {
    await run(await flows.define(make(bound)), bound);
    expectRefused(await api.post(`${await flows.draft(make(bound + 1))}/activate`), status, bound);
  });

/** It completes, with `more` steps than the bound counts. */
const completes = (more) => async (path, bound) => {
  const { status, stepResults } = await flows.end(await flows.start(path));
  expect([status, stepResults.filter(({ nodeId }) => nodeId !== 'start').length]).toEqual([
    'completed',
    bound + more,
  ]);
};

row('Steps that a trigger can lead to', {
  count: activated(
    300,
    (count) => {
      // Twenty ways into one chain of fourteen.
      const [ways, chain, extra] = [logs('way', 20), logs('link', 14), logs('extra', count - 300)];
      const edges = [
        ...[...ways, ...extra].map(({ id }) => `start>${id}`),
        ...ways.map(({ id }) => `${id}>link0`),
        ...times(13, (n) => `link${n}>link${n + 1}`),
      ];
      return graph([...ways, ...chain, ...extra], edges.join(' '));
    },
    completes(0),
  ),
});

row('Branches of a parallel node', {
  count: activated(
    20,
    (count) => {
      const branches = logs('branch', count);
      return graph(
        [node('fork', 'parallel'), ...branches],
        ['start>fork', ...branches.map(({ id }) => `fork>${id}`)].join(' '),
      );
    },
    completes(1),
  ),
});

const waiting = (type, dataFor) =>
  activated(
    LONGEST_WAIT_SECONDS,
    (seconds) => graph([node('pause', type, dataFor(seconds))]),
    async (path) => flows.waiting(await flows.start(path), 'pause'),
    { stated: 366 },
  );

row('A wait, an approval, a callback', {
  wait: waiting('wait', (seconds) => ({ seconds })),
  approval: waiting('approval', (timeoutSeconds) => ({ title: 'Go on?', timeoutSeconds })),
  callback: waiting('callback', (timeoutSeconds) => ({ timeoutSeconds })),
  'a wait until a date': around(366, async (days) => {
    const startWith = async (seconds) => {
      const until = new Date(Date.now() + seconds * 1000).toISOString();
      return flows.start(await flows.define(graph([node('pause', 'wait', { until })])));
    };
    await flows.waiting(await startWith(LONGEST_WAIT_SECONDS), 'pause');
    expect(await flows.end(await startWith(LONGEST_WAIT_SECONDS + 120))).toMatchObject({
      status: 'failed',
      errorMessage: expect.stringContaining(`${days} days`),
    });
  }),
});

row("An attempt's time, and attempts", {
  seconds: edge(300, '400', (timeout) => draft(graph([server.call('ask', { timeout })]))),
  attempts: edge(20, '400', (attempts) => draft(graph([server.call('ask', { retry: { attempts } })]))),
});

/** Runs a call for each size, which the server answers with that many bytes. */
async function runWithAnswers(sizes) {
  server.calls.length = 0;
  server.answer = ({ url }) => json(filled(sizes[Number(url.slice('/call'.length))], (text) => ({ text })));
  return flows.run(graph(sizes.map((_, n) => server.call(`call${n}`))));
}

row("A server's answer", {
  bytes: around(MIB, async (most) => {
    const ended = await runWithAnswers([most, most + 1]);
    expect([pathOf(ended).slice(-2), server.urls()]).toEqual([
      ['call0 completed', 'call1 failed'],
      ['/call0', '/call1'],
    ]);
    expect(ended.errorMessage).toContain(String(most));
  }),
});

row("An execution's results together", {
  // Each result has a few hundred bytes around its answer, so the two sides are 8 KiB apart.
  bytes: around(8 * MIB, async (most) => {
    const seven = Array(7).fill(MIB);
    expect((await runWithAnswers([...seven, MIB - 8 * KIB])).status).toBe('completed');
    const ended = await runWithAnswers([...seven, MIB]);
    expect([pathOf(ended).at(-1), ended.errorMessage]).toEqual([
      'call7 failed',
      expect.stringContaining(String(most)),
    ]);
  }),
});
