import { fileURLToPath } from 'node:url';
import type { DataConverter } from '@temporalio/common';
import { type Cipher, createCodec } from './codec.js';

export const FAILURE_CONVERTER_PATH: string = fileURLToPath(new URL('failure-converter.js', import.meta.url));

/** For every client and worker. */
export function createDataConverter(cipher: Cipher): DataConverter {
  return { payloadCodecs: [createCodec(cipher)], failureConverterPath: FAILURE_CONVERTER_PATH };
}
