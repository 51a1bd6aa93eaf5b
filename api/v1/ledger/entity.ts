import { z } from 'zod';

export const statusReply = z.object({ code: z.string(), description: z.string().nullable() });

export const metadataReply = z.record(z.string(), z.unknown());

/** What Midaz puts on every entity. */
export const entityReply = z.object({
  id: z.guid(),
  metadata: metadataReply,
  createdAt: z.iso.datetime(),
  updatedAt: z.iso.datetime(),
  deletedAt: z.null(),
});

interface Entity {
  id: string;
  metadata?: unknown;
  createdAt: Date;
  updatedAt: Date;
}

export function toEntityReply({ id, metadata, createdAt, updatedAt }: Entity): z.input<typeof entityReply> {
  return {
    id,
    metadata: (metadata ?? {}) as Record<string, unknown>,
    createdAt: createdAt.toISOString(),
    updatedAt: updatedAt.toISOString(),
    deletedAt: null,
  };
}
