import { fileURLToPath } from 'node:url';
import type { DataConverter } from '@temporalio/common';
import { type Cipher, createCodec } from './codec.js';

/** Workflows load these too, from their bundle. */
export const CONVERTER_PATHS = {
  payloadConverterPath: fileURLToPath(new URL('payload-converter.js', import.meta.url)),
  failureConverterPath: fileURLToPath(new URL('failure-converter.js', import.meta.url)),
};

/** For every client and worker. */
export function createDataConverter(cipher: Cipher): DataConverter {
  return { payloadCodecs: [createCodec(cipher)], ...CONVERTER_PATHS };
}
