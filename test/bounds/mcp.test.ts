import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { expect } from '@jest/globals';
import { pageOfText, toResult } from '../../api/mcp/results.js';
import { INHERITED_ENVIRONMENT } from '../support/command.js';
import { clientOf } from '../support/http.js';
import { createIn } from '../support/ledger.js';
import { connectAssistant } from '../support/mcp.js';
import { startHost } from '../support/tenants.js';
import {
  around,
  edge,
  expectAccepted,
  expectRefused,
  keyed,
  KIB,
  letters,
  MIB,
  padded,
} from './support/cases.js';
import { CAPPED, section } from './support/section.js';

const rpc = (method, params?) => ({ jsonrpc: '2.0', id: 1, method, params });
const INITIALIZE = rpc('initialize', {
  protocolVersion: '2025-06-18',
  capabilities: {},
  clientInfo: { name: 'test-client', version: '1' },
});

let host;

const row = section('MCP', async () => (host = await startHost({}, CAPPED)));

/** A JSON-RPC error's code and message are put where a refusal has them. */
async function send(key, body, session?) {
  const headers = {
    accept: 'application/json, text/event-stream',
    ...(session && { 'mcp-session-id': session }),
  };
  const answer = await clientOf(host.server.url, key).post('/mcp', body, headers);
  return { ...answer, body: answer.body.error ?? answer.body, session: answer.headers.get('mcp-session-id') };
}

const newKey = async (api = host.api) =>
  (await createIn(api, '/v1/api-keys', { name: 'An assistant', role: 'read-only' })).key;

async function withAssistant(work) {
  const assistant = await connectAssistant('http', host.server.url, await newKey());
  await work(assistant).finally(() => assistant.client.close());
}

row('A message', {
  'over HTTP': edge(100 * KIB, '413', (bytes) => send(host.settings.API_KEY, padded(INITIALIZE, bytes))),
  'over stdio': around(MIB, async (most) => {
    const env = { ...INHERITED_ENVIRONMENT, TALLYSTICK_URL: host.server.url, API_KEY: host.settings.API_KEY };
    const child = spawn(process.execPath, [...CAPPED, 'bin/tallystick.js', 'mcp'], { env });
    const [ended, lines] = [once(child, 'close'), createInterface(child.stdout)];
    // The line's end counts.
    const answerTo = async (bytes) => {
      child.stdin.write(`${padded(rpc('ping'), bytes - 1)}\n`);
      return JSON.parse((await once(lines, 'line'))[0]);
    };
    try {
      expect((await answerTo(most)).result).toEqual({});
      expect((await answerTo(most + 1)).error).toEqual({
        code: -32600,
        message: expect.stringContaining(String(most)),
      });
      await ended;
    } finally {
      child.kill();
    }
  }),
});

row('Sessions of a caller', {
  count: around(20, async (most) => {
    const [key, sessions] = [await newKey(), []];
    const open = async () => sessions.push((await send(key, INITIALIZE)).session);
    const ping = async (index) => (await send(key, rpc('ping'), sessions[index])).status;
    while (sessions.length < most) await open();
    expect(await ping(0)).toBe(200);
    await open();
    expect([await ping(0), await ping(1), await ping(2)]).toEqual([200, 404, 200]);
  }),
});

row('A page of a list', {
  count: around(50, (most) =>
    withAssistant(async (assistant) => {
      await assistant.use('list-organizations', { limit: most });
      await expect(assistant.call('list-organizations', { limit: most + 1 })).rejects.toMatchObject({
        code: -32602,
        message: expect.stringContaining(String(most)),
      });
    }),
  ),
});

row('A result', {
  characters: around(40_000, (most) =>
    withAssistant(async (assistant) => {
      const { id, path } = await createIn(host.api, '/v1/organizations', {
        legalName: 'Wordy',
        legalDocument: '1',
        metadata: { ...keyed(19, () => letters(2000)), last: '' },
      });
      const readWith = async (length) => {
        expectAccepted(await host.api.patch(path, { metadata: { last: letters(length) } }));
        const { content, structuredContent } = await assistant.call('get-organization', {
          organization_id: id,
        });
        return { length: content[0].text.length, truncated: structuredContent.truncated };
      };
      const room = most - (await readWith(1)).length + 1;
      expect(await readWith(room)).toEqual({ length: most, truncated: undefined });
      expect((await readWith(room + 1)).truncated).toBe(true);
    }),
  ),
  'what cannot be cut': around(40_000, (most) => {
    expect(() => toResult({ items: Array(most / 2).fill(1) })).toThrow(`over ${most} characters`);
  }),
});

row('A page of the manual', {
  // No page of the manual has just that length, so the edge is tried on the function that cuts them.
  characters: around(20_000, (most) => {
    expect(pageOfText(letters(most), 0)).toBe(letters(most));
    expect(pageOfText(letters(most + 1), 0)).toBe(
      `${letters(most)}\n\n[It goes on. Call again with offset ${most}.]`,
    );
  }),
});

row('Sessions of a tenant, and of a process', {
  count: around(1000, async (most) => {
    const tenants = [];
    while (tenants.length < most / 200) tenants.push(await host.addTenant());
    await host.server.stop();
    await host.start();
    for (const { api } of tenants) {
      let key;
      for (let count = 0; count < 200; count++) {
        if (count % 20 === 0) key = await newKey(api());
        expectAccepted(await send(key, INITIALIZE));
      }
      expectRefused(await send(await newKey(api()), INITIALIZE), '429', 200);
    }
    expectRefused(await send(await newKey(), INITIALIZE), '503', most);
  }),
});
