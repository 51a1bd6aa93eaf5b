import { mergeMetadata } from '../../domain/ledger/metadata.js';
import type { Metadata } from '../../domain/ledger/transfer.js';

/** What a caller may set on any entity. */
export interface EntityNotes {
  status?: { code?: string; description?: string };
  metadata?: Metadata;
}

/** Turns a caller's fields into columns. With `before`, the metadata is merged into what it had. */
export function toColumns<Input extends EntityNotes>(
  { status, metadata, ...fields }: Input,
  before?: { metadata: unknown },
): Omit<Input, keyof EntityNotes> & {
  status?: string;
  statusDescription?: string | null;
  metadata?: Metadata;
} {
  return {
    ...fields,
    status: status?.code,
    statusDescription: status && (status.description ?? null),
    metadata: metadataAfter(metadata, before),
  };
}

export function metadataAfter(
  patch: Metadata | undefined,
  before?: { metadata: unknown },
): Metadata | undefined {
  return patch && mergeMetadata((before?.metadata ?? {}) as Metadata, patch);
}
