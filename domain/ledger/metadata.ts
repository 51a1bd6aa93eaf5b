import { fieldError } from '../errors.js';
import type { Metadata } from './transfer.js';

export const MAX_METADATA_KEYS = 100;

/** A JSON merge patch: keys that it leaves out stay, and a null removes its key. */
export function mergeMetadata(stored: Metadata, patch: Metadata): Metadata {
  const entries = Object.entries({ ...stored, ...patch }).filter(([, value]) => value !== null);
  if (entries.length > MAX_METADATA_KEYS) {
    throw fieldError('INVALID_FIELD', 'metadata', `would have more than ${MAX_METADATA_KEYS} keys`);
  }
  return Object.fromEntries(entries);
}
