import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { action, flowsOf, graph, json, node, output, own, pathOf } from '../support/flows.js';
import { createIn, refusal } from '../support/ledger.js';
import { startNetwork } from '../support/network.js';
import { screeningOf } from '../support/screening.js';

let network, api, flows;

beforeAll(async () => {
  network = await startNetwork({ OUTBOUND_ALLOWED_HOSTS: '127.0.0.1' });
  ({ api } = network);
  flows = flowsOf(network);
});
afterAll(async () => {
  flows.close();
  await network.close();
});

const log = (id) => action(id, 'log');
const hook = (path, more?) => ({ triggerType: 'webhook', path, method: 'POST', ...more });

describe('a workflow', () => {
  test('goes from draft to active, inactive and draft again, and by no other way', async () => {
    const definition = { ...graph([log('a')]), metadata: { a: 1 } };
    const created = await api.post('/v1/workflows', definition);
    expect(created).toMatchObject({ status: 201, body: { version: '1.0.0', status: 'draft' } });
    const path = `/v1/workflows/${created.body.workflowId}`;
    const move = async (verb) => {
      const { status, body } = await api.post(`${path}/${verb}`);
      return status === 200 ? body.status : body.code;
    };
    const start = () => api.post(`${path}/executions`, {}, { 'idempotency-key': randomUUID() });

    expect((await api.call('PUT', path, { ...definition, metadata: { b: 2 } })).body.metadata).toEqual({
      a: 1,
      b: 2,
    });
    expect(refusal(await start())).toEqual([422, 'FLK-0501']);
    expect([
      await move('deactivate'),
      await move('draft'),
      await move('activate'),
      await move('activate'),
    ]).toEqual(['FLK-0102', 'FLK-0102', 'active', 'FLK-0102']);
    expect(refusal(await api.call('PUT', path, definition))).toEqual([422, 'FLK-0103']);
    expect(refusal(await api.remove(path))).toEqual([422, 'FLK-0103']);

    const clone = (await api.post(`${path}/clone`, { name: randomUUID() })).body;
    const copy = (await api.get(`/flows/v1/workflows/${clone.workflowId}`)).body;
    expect([copy.status, copy.metadata, copy.edges.length]).toEqual(['draft', undefined, 1]);

    expect([await move('deactivate'), await move('activate'), await move('draft')]).toEqual([
      'inactive',
      'FLK-0102',
      'draft',
    ]);
    expect((await api.remove(path)).status).toBe(204);
    expect(refusal(await api.get(path))).toEqual([404, 'FLK-0100']);

    const { items } = (
      await api.get(`/flows/v1/audit-events?resourceId=${created.body.workflowId}&sortOrder=ASC`)
    ).body;
    expect(items.map(({ eventType }) => eventType.replace('WORKFLOW_', ''))).toEqual([
      'CREATED',
      'UPDATED',
      'ACTIVATED',
      'DEACTIVATED',
      'DRAFTED',
      'DELETED',
    ]);
    expect(items[0]).toMatchObject({
      action: 'CREATE',
      result: 'SUCCESS',
      resourceType: 'workflow',
      actor: { ipAddress: '127.0.0.1' },
      hash: expect.any(String),
    });
    expect((await api.get(`/flows/v1/audit-events/${items[5].eventId}/verify`)).body.isValid).toBe(true);
  });

  test('is listed a page at a time, by name', async () => {
    for (const name of ['~c', '~a', '~b']) await flows.draft({ name });
    const names = [];
    for (let query = 'sortBy=name&sortOrder=ASC'; query;) {
      const { items, nextCursor } = (await api.get(`/v1/workflows?status=draft&limit=2&${query}`)).body;
      names.push(...items.map(({ name }) => name));
      query = nextCursor && `cursor=${nextCursor}`;
    }
    expect(names.filter((name) => name.startsWith('~'))).toEqual(['~a', '~b', '~c']);
    expect((await api.get('/v1/dashboards/workflows/summary')).body.byStatus).toContainEqual({
      status: 'draft',
      count: names.length,
    });
    expect(refusal(await api.post('/v1/workflows', { name: '~a' }))).toEqual([409, 'FLK-0101', 'name']);
  });

  const call = (data) => graph([node('a', 'executor', data)]);
  const many = (count) => Array.from({ length: count }, (_, index) => log(`n${index}`));
  test.each([
    ['no name', { name: ' ' }, [400, 'FLK-0110', 'name']],
    ['a long name', { name: 'x'.repeat(101) }, [400, 'FLK-0111', 'name']],
    ['101 nodes', graph(many(100)), [400, 'FLK-0113', 'nodes']],
    ['201 edges', graph([log('a')], Array(201).fill('start>a').join(' ')), [400, 'FLK-0114', 'edges']],
    ['a dangling edge', graph([], 'start>b'), [400, 'FLK-0115', 'edges[0].target']],
    ['an unknown executor', call({ executorId: 'nothing' }), [404, 'FLK-0104', 'nodes[1].data.executorId']],
    [
      'no configuration',
      call({ executorId: 'http.request' }),
      [400, 'WORKFLOW_INVALID_EXECUTOR_CONFIG', 'nodes[1].data.providerConfigId'],
    ],
    [
      'a missing configuration',
      call({ providerConfigId: randomUUID() }),
      [400, 'FLK-0150', 'nodes[1].data.providerConfigId'],
    ],
    [
      'a path to a prototype',
      call({ inputMapping: [{ source: 'a', target: '__proto__.x' }] }),
      [400, 'FLK-0140', 'nodes[1].data.inputMapping[0].target'],
    ],
    [
      'an unknown operation',
      call({ transforms: [{ operation: 'fold', spec: {} }] }),
      [400, 'FLK-0142', 'nodes[1].data.transforms[0].operation'],
    ],
    [
      'a misspelt undo',
      graph([own('a', 'pay', {}, { compensaton: {} })]),
      [400, 'FLK-0001', 'nodes[1].data.compensaton'],
    ],
    [
      'an undo that names no executor',
      graph([own('a', 'pay', {}, { compensation: {} })]),
      [400, 'WORKFLOW_INVALID_EXECUTOR_CONFIG', 'nodes[1].data.compensation.executorId'],
    ],
    [
      'a credential in a header',
      call({ headers: { Authorization: 'x' } }),
      [400, 'WORKFLOW_INVALID_EXECUTOR_CONFIG', 'nodes[1].data.headers'],
    ],
    ['a NUL in its metadata', { name: 'nul', metadata: { a: '\0' } }, [400, 'FLK-0001', 'metadata']],
  ])('is not saved with %s', async (_name, definition, expected) => {
    expect(refusal(await api.post('/v1/workflows', definition))).toEqual(expected);
  });

  const diamonds = Array.from(
    { length: 10 },
    (_, index) => `n${index}>n${index + 1} n${index}>n${index + 1}`,
  ).join(' ');
  test.each([
    ['no nodes', { name: 'empty' }, 'FLK-0112', 'nodes must not be empty'],
    ['no trigger', { name: 'no trigger', nodes: [log('a')] }, 'FLK-0116', 'must have a trigger'],
    [
      'a cycle',
      graph([log('a'), log('b')], 'start>a a>b b>a'),
      'FLK-0508',
      'Node "a" is in a cycle: a > b > a',
    ],
    ['an unreachable node', graph([log('a'), log('b')], 'start>a'), 'TLY-0070', 'Node "b" cannot be reached'],
    [
      'a repeated id',
      graph([log('a'), log('a')], 'start>a'),
      'TLY-0070',
      'Node "a" has the id of an earlier node',
    ],
    [
      'a bad condition',
      graph([node('a', 'conditional', { condition: 'x ==' })]),
      'TLY-0070',
      'Node "a": condition is not valid: ',
    ],
    [
      'a bad expression',
      graph([node('a', 'conditional', { expression: '1 +' })]),
      'TLY-0070',
      'Node "a": expression',
    ],
    ['a misspelt handle', graph([log('a'), log('b')], 'start>a a>b:eror'), 'TLY-0070', 'looks like error'],
    [
      'another',
      graph([node('a', 'approval', { title: 'x' }), log('b')], 'start>a a>b:reject'),
      'TLY-0070',
      'looks like rejected',
    ],
    [
      'a misspelt trigger',
      graph([], undefined, { triggerType: 'shedule' }),
      'TLY-0070',
      'triggerType is not known, and looks like schedule',
    ],
    ['a misspelt action', graph([action('a', 'set-output')]), 'TLY-0070', 'looks like set_output'],
    [
      'a placeholder for no node',
      graph([output('a', { x: ['{{b.body}}'] })]),
      'TLY-0070',
      'Node "a": output reads "b", which is no node',
    ],
    ['a join on its own', graph([node('a', 'join')]), 'TLY-0070', 'Node "a" is a join with no parallel'],
    ['too many paths', graph(many(11), `start>n0 ${diamonds}`), 'TLY-0070', 'over 300 steps'],
    [
      'a bad cron expression',
      graph([], undefined, { triggerType: 'schedule', cron: '61 * * * *' }),
      'TLY-0070',
      'Node "start": cron is not a schedule (Minute is not in range',
    ],
    [
      'a cron expression for 30 February',
      graph([], undefined, { triggerType: 'schedule', cron: '0 6 30 2 *' }),
      'TLY-0070',
      'Node "start": cron names a time that never comes',
    ],
    [
      'a wait until what is no time',
      graph([node('a', 'wait', { until: 'soon' })]),
      'TLY-0070',
      'Node "a": until is not an RFC 3339 date and time',
    ],
  ])('is not activated with %s', async (_name, definition, code, message) => {
    const path = await flows.draft(definition);
    expect((await api.post(`${path}/activate`)).body).toMatchObject({
      code,
      message: expect.stringContaining(message),
    });
    expect((await api.get(path)).body.status).toBe('draft');
  });

  test('is activated with a cron expression for 29 February, and a wait until a fixed time', async () => {
    const wait = node('a', 'wait', { until: '2030-01-01T06:00:00Z' });
    const path = await flows.define(
      graph([wait], undefined, { triggerType: 'schedule', cron: '0 6 29 2 *' }),
    );
    expect((await api.post(`${path}/deactivate`)).status).toBe(200);
  });

  test('is not saved with a misspelt compensation', async () => {
    const { body } = await api.post('/v1/workflows', graph([own('a', 'pay', {}, { compensate: {} })]));
    expect(body.message).toBe('Node "a": compensate is not known, and looks like compensation.');
  });

  test("shows each step's request in a dry run, and sends nothing", async () => {
    const order = { from: '@c1', to: '@c2', asset: 'UNITS' };
    const server = await flows.provider(undefined, { bearer_token: 'the-secret-token' });
    const path = await flows.draft(
      graph([
        server.call('quote', {
          path: '/quotes/{{workflow.id}}',
          inputMapping: [{ source: 'workflow.id', target: 'executor.ref' }],
        }),
        node('ask', 'approval', { title: 'Pay {{quote.body.price}}?' }),
        own('pay', 'pay', { ...order, amount: '{{quote.body.price}}' }),
      ]),
    );
    const dry = async (responses?) =>
      (await api.post(`${path}/dry-run`, { inputData: { id: 'a/b' }, responses })).body;
    const { status, stepResults } = await dry({ quote: { body: { price: '7.00' } } });
    expect([status, ...stepResults.map(({ request }) => request)]).toEqual([
      'completed',
      { method: 'POST', url: `${server.url}/quotes/a%2Fb`, headers: {}, body: { ref: 'a/b' } },
      undefined,
      { method: 'POST', url: 'tallystick.pay', headers: {}, body: { ...order, amount: '7.00' } },
    ]);
    expect((await dry()).stepResults[1].errorMessage).toContain('quote.body.price');
    expect((await dry({ quote: { body: { price: 'abc' } } })).stepResults[2].errorMessage).toBe(
      'amount must be a decimal number.',
    );
    expect((await dry({ qoute: {} })).message).toBe('responses.qoute names no node.');
    expect([server.calls, await flows.executionsOf(path)]).toEqual([[], []]);
  });
});

describe('a start', () => {
  test('needs a key, and a known key gives the first execution', async () => {
    const path = await flows.define(graph([output('a', { n: '{{workflow.n}}' })]));
    const start = (n, key) =>
      api.post(`${path}/executions`, { inputData: { n } }, { 'idempotency-key': key });
    expect(refusal(await start(1, ' '))).toEqual([400, 'FLK-0509', 'Idempotency-Key']);
    expect(refusal(await start('x'.repeat(1024 * 1024), 'large'))).toEqual([413, 'FLK-0506']);

    const ids = (await Promise.all([1, 1, 1, 1].map((n) => start(n, 'once')))).map(
      ({ body }) => body.executionId,
    );
    expect(new Set(ids).size).toBe(1);
    expect(await flows.end(ids[0])).toMatchObject({
      finalOutput: { n: 1 },
      currentStepNumber: 1,
      totalSteps: 1,
    });
    await api.post(`${path}/deactivate`);
    expect(await start(2, 'once')).toMatchObject({
      status: 200,
      body: { executionId: ids[0], status: 'completed' },
    });
    expect(await flows.executionsOf(path)).toHaveLength(1);
    expect((await api.get('/v1/dashboards/executions?status=completed')).body).toMatchObject({
      total: 1,
      completed: 1,
      failed: 0,
    });
  });

  test('by webhook checks the token, and passes on no credential', async () => {
    const definition = graph(
      [log('a')],
      undefined,
      hook('/orders/new/', { verify_token: 'a-long-webhook-token' }),
    );
    const path = await flows.draft(definition);
    const read = (await api.get(path)).body;
    expect(read.nodes[0].data.verify_token).toBe('****oken');
    expect((await api.call('PUT', path, read)).status).toBe(200);
    await flows.activate(path);

    const token = { 'x-webhook-token': 'a-long-webhook-token' };
    expect(refusal(await api.post('/v1/webhooks/orders/new', {}))).toEqual([401, 'FLK-0362']);
    expect(refusal(await api.get('/v1/webhooks/orders/new', token))).toEqual([404, 'FLK-0361']);
    const { status, headers, body } = await api.post('/v1/webhooks/orders/new?page=2', { n: 1 }, token);
    expect([status, headers.get('x-webhook-execution-id')]).toEqual([201, body.executionId]);
    const { finalOutput } = await flows.end(body.executionId);
    expect(finalOutput.workflow).toMatchObject({
      n: 1,
      _webhook: { method: 'POST', path: '/orders/new', query: { page: '2' }, remote_ip: '127.0.0.1' },
    });
    expect(JSON.stringify(finalOutput)).not.toMatch(new RegExp(`webhook-token|${network.settings.API_KEY}`));

    const rival = await flows.draft(graph([], undefined, hook('orders/new')));
    expect(refusal(await api.post(`${rival}/activate`))).toEqual([400, 'FLK-0360', 'nodes[0].data.path']);
    await api.post(`${path}/deactivate`);
    await flows.activate(rival);
    expect((await api.post('/flows/v1/webhooks/orders/new')).status).toBe(201);
  });

  test('is open to an integration key, which cannot define a flow or read a configuration', async () => {
    const { call } = await screeningOf(network).keyFor('integration');
    await flows.define(graph([], undefined, hook('open')));
    const calls = [
      call('POST', '/v1/webhooks/open'),
      call('POST', '/v1/workflows', { name: 'x' }),
      call('GET', '/v1/provider-configurations'),
    ];
    expect((await Promise.all(calls)).map(({ status }) => status)).toEqual([201, 403, 403]);
  });
});

describe('the catalog', () => {
  test('gives each entry a JSON Schema', async () => {
    for (const [shelf, field] of Object.entries({
      providers: 'configSchema',
      executors: 'schema',
      triggers: 'schema',
      templates: 'paramSchema',
    })) {
      const entries = (await api.get(`/v1/catalog/${shelf}`)).body;
      expect(entries.length).toBeGreaterThan(2);
      for (const { id } of entries)
        expect(JSON.parse((await api.get(`/v1/catalog/${shelf}/${id}`)).body[field]).type).toBe('object');
    }
    expect((await api.get('/v1/catalog/providers/tracer/executors')).body.map(({ id }) => id)).toEqual([
      'tracer.validate-transaction',
      'tracer.list-validations',
    ]);
    expect(refusal(await api.get('/v1/catalog/providers/none'))).toEqual([404, 'FLK-0230', 'id']);
    expect(
      refusal(await api.post('/v1/catalog/executors/http.request/validate', { config: { method: 'TRACE' } })),
    ).toEqual([400, 'FLK-0201', 'config.method']);
  });

  test('offers a template the active configurations, and takes no other', async () => {
    const tracer = () => flows.configure('tracer', { base_url: 'http://127.0.0.1:1', api_key: 'k' });
    const [active, disabled] = [await tracer(), await tracer()];
    await api.post(`${disabled.path}/disable`);
    const template = '/v1/catalog/templates/tracer-midaz-validation';
    const { properties } = JSON.parse((await api.get(template)).body.paramSchema);
    expect(properties.tracerProviderConfigId.oneOf).toEqual([{ const: active.id, title: active.name }]);
    const params = { workflowName: 'x', tracerProviderConfigId: active.id, midazProviderConfigId: active.id };
    expect(refusal(await api.post(`${template}/validate`, { params }))).toEqual([
      400,
      'FLK-0242',
      'params.midazProviderConfigId',
    ]);
    const mismatched = graph([
      node('a', 'executor', { executorId: 'midaz.get-account', providerConfigId: active.id }),
    ]);
    expect(refusal(await api.post('/v1/workflows', mismatched))).toEqual([
      400,
      'FLK-0151',
      'nodes[1].data.providerConfigId',
    ]);
  });
});

describe('a provider configuration', () => {
  test('keeps its secrets sealed and masked at any depth, and a mask does not follow to another server', async () => {
    const auth = { type: 'bearer', config: { token: 'nested-secret-1234' } };
    const server = await flows.provider(undefined, { auth, extra: [{ deep: { password: 'short' } }] });
    const { path, config } = server.configuration;
    expect(config).toMatchObject({
      auth: { config: { token: '****1234' } },
      extra: [{ deep: { password: '********' } }],
    });
    const stored = await network.sql(
      `SELECT encode(sealed_body, 'escape') FROM provider_configurations UNION ALL SELECT context::text FROM audit_events`,
    );
    expect(JSON.stringify(stored)).not.toContain('nested-secret');

    expect((await api.patch(path, { config: { ...config, timeout_seconds: 5 } })).status).toBe(200);
    await flows.run(graph([server.call('a')]));
    expect(server.calls[0].headers.authorization).toBe('Bearer nested-secret-1234');
    expect(refusal(await api.patch(path, { config: { ...config, base_url: 'http://127.0.0.1:1' } }))).toEqual(
      [422, 'FLK-0293', 'config.auth.config.token'],
    );
  });

  test('masks a header such as X-Auth', async () => {
    const server = await flows.provider(undefined, {
      headers: { 'X-Auth': 'a-long-secret', 'X-Region': 'south' },
    });
    expect((await api.get(server.configuration.path)).body.config.headers).toEqual({
      'X-Auth': '****cret',
      'X-Region': 'south',
    });
  });

  test('fails its calls at once while it is disabled', async () => {
    const server = await flows.provider();
    const { path } = server.configuration;
    const flow = await flows.define(graph([server.call('a')]));
    expect((await api.post(`${path}/disable`)).body.status).toBe('disabled');
    expect(refusal(await api.post(`${path}/disable`))).toEqual([422, 'FLK-0292']);
    expect((await flows.end(await flows.start(flow))).errorMessage).toBe(
      'Node "a" failed. providerConfigId names a configuration that is disabled.',
    );
    await api.post(`${path}/enable`);
    expect((await flows.end(await flows.start(flow))).status).toBe('completed');
    expect((await api.remove(path)).status).toBe(204);
    expect(refusal(await api.get(path))).toEqual([404, 'FLK-0290']);
  });

  test.each([
    [{ providerId: 'none', config: {} }, [404, 'FLK-0294', 'providerId']],
    [
      { providerId: 'tracer', config: { base_url: 'http://127.0.0.1:1' } },
      [422, 'FLK-0293', 'config.api_key'],
    ],
    [{ providerId: 'http', config: { base_url: 'file:///etc' } }, [422, 'FLK-0293', 'config.base_url']],
  ])('is refused as %j', async (body, expected) => {
    expect(refusal(await api.post('/v1/provider-configurations', { name: 'refused', ...body }))).toEqual(
      expected,
    );
  });

  test.each([
    ['all is well', () => [200], 'passed', 'passed passed passed'],
    ['the key is wrong', () => [401], 'partial', 'passed failed skipped'],
    ['the path is wrong', () => [404], 'partial', 'passed passed failed'],
    ['the server is down', () => [503], 'failed', 'failed skipped skipped'],
  ])('is tested in stages when %s', async (_name, answer, overall, stages) => {
    const server = await flows.provider(answer, { api_key: 'a-key', test_path: '/health' });
    const { body } = await api.post(`${server.configuration.path}/test`);
    expect([body.overallStatus, body.stages.map(({ status }) => status).join(' ')]).toEqual([
      overall,
      stages,
    ]);
    expect(server.calls[0].headers['x-api-key']).toBeUndefined();
  });

  test('reaches no private address that the operator has not listed', async () => {
    const { id, path } = await flows.configure('http', { base_url: 'http://127.0.0.2:1' });
    expect(refusal(await api.post(`${path}/test`))).toEqual([422, 'FLK-0341', 'base_url']);
    const { stepResults } = await flows.run(graph([node('a', 'executor', { providerConfigId: id })]));
    expect(stepResults[0]).toMatchObject({
      attempts: 1,
      errorMessage: expect.stringContaining('OUTBOUND_ALLOWED_HOSTS'),
    });
  });
});

test('an executor configuration goes through its five states, and is used only while it is active', async () => {
  const server = await flows.provider(() => json({ state: 'open' }, 503));
  const endpoints = [
    { name: 'ping', path: '/ping', method: 'GET' },
    {
      name: 'book',
      path: '/book',
      method: 'PUT',
      outputMapping: [{ source: 'executor.state', target: 'state' }],
    },
  ];
  const { id, path, status } = await createIn(api, '/v1/executors', { name: 'Bookings' });
  const move = async (verb) => {
    const { body } = await api.post(`${path}/${verb}`);
    return body.code ?? (await api.get(path)).body.status;
  };
  const definition = graph([node('a', 'executor', { executorConfigId: id, endpointName: 'book' })]);
  const fields = {
    name: 'Bookings',
    baseUrl: server.url,
    endpoints,
    authentication: { type: 'bearer', config: { token: 'executor-secret' } },
  };

  expect([status, await move('configure'), await move('test')]).toEqual([
    'unconfigured',
    'FLK-0340',
    'FLK-0252',
  ]);
  expect((await api.patch(path, fields)).body).toMatchObject({
    status: 'unconfigured',
    authentication: { config: { token: '****cret' } },
  });
  expect([await move('configure'), await move('activate'), await move('test')]).toEqual([
    'configured',
    'FLK-0252',
    'configured',
  ]);
  server.answer = () => json({ state: 'open' });
  expect(await move('test')).toBe('tested');
  expect(
    [await api.patch(path, fields), await api.remove(path), await api.post('/v1/workflows', definition)].map(
      ({ body }) => body.code,
    ),
  ).toEqual(['FLK-0252', 'FLK-0252', 'FLK-0150']);

  expect(await move('activate')).toBe('active');
  const flow = await flows.define(definition);
  expect((await flows.end(await flows.start(flow))).finalOutput.a).toEqual({ state: 'open' });
  expect(server.calls.at(-1)).toMatchObject({
    method: 'PUT',
    url: '/book',
    headers: { authorization: 'Bearer executor-secret' },
  });
  expect(await move('disable')).toBe('disabled');
  expect(pathOf(await flows.end(await flows.start(flow)))).toEqual(['a failed']);
  expect([await move('enable'), await move('disable'), (await api.remove(path)).status]).toEqual([
    'active',
    'disabled',
    204,
  ]);
});
