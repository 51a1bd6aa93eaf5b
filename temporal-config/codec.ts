import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Payload, PayloadCodec } from '@temporalio/common';
import proto from '@temporalio/proto';

const { Payload: PayloadMessage } = proto.temporal.api.common.v1;

const ENCODING = 'binary/encrypted';
const DEFLATED = 'binary/deflated';
const DEFLATE_ABOVE_BYTES = 4096;

/** Payloads have a key of their own, so whoever may decode them still cannot open a stored text. */
export const PAYLOAD_PURPOSE = 'workflow payloads';

export interface Cipher {
  keyId: string;
  seal: (plain: Uint8Array) => Uint8Array;
  open: (sealed: Uint8Array) => Uint8Array;
}

/** Encrypts each payload whole, its metadata included, so Temporal stores nothing that it can read. */
export function createCodec(cipher: Cipher): PayloadCodec {
  const metadata = { encoding: Buffer.from(ENCODING), 'encryption-key-id': Buffer.from(cipher.keyId) };

  const encrypt = (payload: Payload): Payload => ({
    metadata,
    data: cipher.seal(bytesOf(deflate(payload))),
  });

  // Temporal's own tools send payloads in clear, and those pass through.
  const decrypt = (payload: Payload): Payload =>
    encodingOf(payload) === ENCODING
      ? inflate(PayloadMessage.decode(cipher.open(payload.data ?? new Uint8Array())))
      : payload;

  return {
    encode: (payloads) => Promise.resolve(payloads).then((all) => all.map(encrypt)),
    decode: (payloads) => Promise.resolve(payloads).then((all) => all.map(decrypt)),
  };
}

/** A list of payments is mostly repeats, and Temporal stores every byte. */
function deflate(payload: Payload): Payload {
  if ((payload.data?.length ?? 0) <= DEFLATE_ABOVE_BYTES) return payload;
  return {
    metadata: { encoding: Buffer.from(DEFLATED) },
    data: deflateRawSync(bytesOf(payload), { level: 1 }),
  };
}

function inflate(payload: Payload): Payload {
  return encodingOf(payload) === DEFLATED
    ? PayloadMessage.decode(inflateRawSync(payload.data ?? ''))
    : payload;
}

function bytesOf(payload: Payload): Uint8Array {
  return PayloadMessage.encode(payload).finish();
}

function encodingOf({ metadata }: Payload): string {
  return Buffer.from(metadata?.encoding ?? []).toString();
}
