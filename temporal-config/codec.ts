import type { Payload, PayloadCodec } from '@temporalio/common';
import proto from '@temporalio/proto';

const { Payload: PayloadMessage } = proto.temporal.api.common.v1;

const ENCODING = 'binary/encrypted';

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
    data: cipher.seal(PayloadMessage.encode(payload).finish()),
  });

  // Temporal's own tools send payloads in clear, and those pass through.
  const decrypt = (payload: Payload): Payload =>
    Buffer.from(payload.metadata?.encoding ?? []).toString() === ENCODING
      ? PayloadMessage.decode(cipher.open(payload.data ?? new Uint8Array()))
      : payload;

  return {
    encode: (payloads) => Promise.resolve(payloads).then((all) => all.map(encrypt)),
    decode: (payloads) => Promise.resolve(payloads).then((all) => all.map(decrypt)),
  };
}
