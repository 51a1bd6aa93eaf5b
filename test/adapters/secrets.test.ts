import { randomBytes } from 'node:crypto';
import { PassThrough } from 'node:stream';
import { expect, test } from '@jest/globals';
import { createCaches } from '../../adapters/cache/tenant-cache.js';
import { createLogger } from '../../adapters/logging/logger.js';
import { createVault } from '../../adapters/secrets/vault.js';

const key = randomBytes(32);
const vault = createVault([key], 'tenant a');

test('a vault opens what it sealed, and seals the same text differently each time', () => {
  const sealed = vault.seal('pay 7410');
  expect(vault.open(sealed).toString()).toBe('pay 7410');
  expect(sealed.includes('7410')).toBe(false);
  expect(vault.seal('pay 7410')).not.toEqual(sealed);
});

test('a vault refuses altered bytes, another purpose and another key', () => {
  const sealed = vault.seal('pay 7410');
  expect(() => createVault([key], 'tenant b').open(sealed)).toThrow(/authenticate/);
  expect(() => createVault([randomBytes(32)], 'tenant a').open(sealed)).toThrow(/another encryption key/);
  sealed[20] ^= 1;
  expect(() => vault.open(sealed)).toThrow(/authenticate/);
});

test('with a later key it opens the old, keeps its fingerprints, and seals what the old key cannot open', () => {
  const rotated = createVault([key, randomBytes(32)], 'tenant a');
  expect(rotated.open(vault.seal('old')).toString()).toBe('old');
  expect(rotated.open(rotated.seal('new')).toString()).toBe('new');
  expect(rotated.fingerprint('card', '1234')).toBe(vault.fingerprint('card', '1234'));
  expect(() => vault.open(rotated.seal('new'))).toThrow(/another encryption key/);
});

test.each(['json', 'text'])('the %s log redacts secrets at any depth', (format) => {
  const stream = new PassThrough();
  const error = Object.assign(new Error('no way to postgres://me:s3cret@db/x'), {
    detail: 'Key (pin)=(s3cret)',
  });
  createLogger({ level: 'info', format, stream })
    .child({ tenantId: 'a-tenant' })
    .warn('Hello', {
      pin: 's3cret',
      request: { headers: [{ 'x-api-key': 's3cret' }], text: 's3cret' },
      error,
      count: 1n,
    });

  const line = stream.read().toString();
  expect(line).not.toContain('s3cret');
  expect(line).toMatch(/Hello.*a-tenant.*postgres:\/\/me:\[redacted\]@db/);
});

test('tenants do not share cache entries, and a miss is not kept', async () => {
  const cacheFor = createCaches();
  expect(await cacheFor('a').remember('ledger', async () => ({ owner: 'a' }))).toEqual({ owner: 'a' });
  expect(await cacheFor('b').remember('ledger', async () => null)).toBeUndefined();
  expect(await cacheFor('b').remember('ledger', async () => ({ owner: 'b' }))).toEqual({ owner: 'b' });
  expect(await cacheFor('a').remember('ledger', async () => ({ owner: 'never loaded' }))).toEqual({
    owner: 'a',
  });
});

test('lines of one turn share a write, and a warning takes them with it at once', async () => {
  const writes = [];
  const log = createLogger({ level: 'info', format: 'text', stream: { write: (text) => writes.push(text) } });
  log.info('one').info('two').warn('three').info('four').info('five');
  expect(writes).toEqual([expect.stringMatching(/one\n.*two\n.*three\n$/)]);
  await new Promise(setImmediate);
  expect(writes.slice(1)).toEqual([expect.stringMatching(/four\n.*five\n$/)]);
});
