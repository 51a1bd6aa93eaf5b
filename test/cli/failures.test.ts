import { randomBytes, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { run } from '../support/command.js';
import { startNetwork } from '../support/network.js';

let network, hangsUp, deadEnd;
beforeAll(async () => {
  network = await startNetwork();
  // A port that stays ours, and where no server speaks.
  hangsUp = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  await once(hangsUp, 'listening');
  deadEnd = `127.0.0.1:${hangsUp.address().port}`;
});
afterAll(async () => {
  hangsUp.close();
  await network.close();
});

async function expectOneLine(args, settings, line) {
  const { code, stderr } = await run(args, { ...network.settings, SERVER_PORT: '0', ...settings });
  expect(stderr).toMatch(/^tallystick: [^\n]+\n$/);
  expect(stderr).toMatch(line);
  expect(stderr).not.toContain('s3cret');
  expect(code).toBe(1);
}

test.each([
  [['start', '--port', 'http'], {}, /--port must be a whole number from 0 to 65535/],
  [['start'], { SERVER_PORT: '70000' }, /SERVER_PORT must be a whole number/],
  [['start'], { LOG_LEVEL: 'loud' }, /LOG_LEVEL must be one of: error, warn, info, debug/],
  [['start'], { DATABASE_URL: 'mysql://me:s3cret@localhost' }, /DATABASE_URL must be a URL such as/],
  [['start'], { ENCRYPTION_KEY: 's3cret' }, /ENCRYPTION_KEY must be 32 bytes/],
  [['start'], { ENCRYPTION_KEY: randomBytes(32).toString('base64') }, /set up with another encryption key/],
  [['start'], { DEFAULT_TENANT_ID: randomUUID() }, /belongs to tenant .* Set DEFAULT_TENANT_ID/],
  [['start'], { TEMPORAL_NAMESPACE: 'missing' }, /Cannot use Temporal's namespace missing/],
  [['start', '--demo'], { SERVER_HOST: '0.0.0.0' }, /loopback only/],
  [['start', '--data-dir', process.execPath], {}, /is a file/],
  [['api'], {}, /needs REDIS_URL/],
  [['worker'], { DATABASE_URL: '' }, /needs DATABASE_URL, REDIS_URL/],
  [['verify'], { API_KEY: '' }, /has no API key/],
])('%j with %j says what is wrong in one line', expectOneLine);

test('so does a taken port', () =>
  expectOneLine(
    ['start'],
    { SERVER_PORT: String(hangsUp.address().port) },
    /Port \d+ on 127.0.0.1 is in use/,
  ));

test.each([
  [
    'start',
    'DATABASE_URL',
    'postgresql://me:s3cret@HOST/db',
    /Cannot reach PostgreSQL at 127.* Check DATABASE_URL/,
  ],
  ['start', 'REDIS_URL', 'redis://:s3cret@HOST', /Cannot reach Redis at 127.* Check REDIS_URL/],
  ['start', 'TEMPORAL_ADDRESS', 'HOST', /Cannot reach Temporal at 127.* Check TEMPORAL_ADDRESS/],
  ['verify', 'TALLYSTICK_URL', 'http://HOST', /Cannot reach Tallystick at http:\/\/127/],
])('so does %s with an unreachable %s', (command, name, value, line) =>
  expectOneLine([command], { [name]: value.replace('HOST', deadEnd) }, line),
);

test('so does verify with a wrong key', () =>
  expectOneLine(
    ['verify'],
    { TALLYSTICK_URL: network.server.url, API_KEY: 's3cret' },
    /answered 401. The API key is not valid/,
  ));

test('verify passes, and then fails on a tampered balance', async () => {
  const verify = () =>
    run(['verify'], { TALLYSTICK_URL: network.server.url, API_KEY: network.settings.API_KEY });
  expect((await verify()).code).toBe(0);
  await network.sql('UPDATE balances SET available = available + 1 WHERE available > 0');
  expect(await verify()).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/FAULT +Balance default of @c1 has 100001 available/),
  });
});
