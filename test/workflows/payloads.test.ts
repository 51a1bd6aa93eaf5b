import { randomBytes } from 'node:crypto';
import { expect, test } from '@jest/globals';
import { defaultPayloadConverter } from '@temporalio/common';
import fc from 'fast-check';
import { createVault } from '../../adapters/secrets/vault.js';
import { createCodec, PAYLOAD_PURPOSE } from '../../temporal-config/codec.js';
import { payloadConverter } from '../../temporal-config/payload-converter.js';

const codec = createCodec(createVault([randomBytes(32)], PAYLOAD_PURPOSE));

test("a value is written and read as by the SDK's own converter", () => {
  fc.assert(
    fc.property(fc.jsonValue({ stringUnit: 'binary' }), (value) => {
      const [ours, theirs] = [payloadConverter, defaultPayloadConverter].map((each) => each.toPayload(value));
      expect([...ours.data]).toEqual([...theirs.data]);
      expect(payloadConverter.fromPayload(theirs)).toEqual(defaultPayloadConverter.fromPayload(ours));
    }),
    { seed: 1 },
  );
});

test.each([
  [4096, false],
  [4097, true],
])('a payload of %i bytes comes back whole, and is stored smaller: %s', async (bytes, isSmaller) => {
  const text = 'x'.repeat(bytes - 2);
  const [stored] = await codec.encode([payloadConverter.toPayload(text)]);
  expect(stored.data.length < bytes).toBe(isSmaller);
  expect(payloadConverter.fromPayload((await codec.decode([stored]))[0])).toBe(text);
});
