export interface PageQuery {
  page: number;
  limit: number;
  order: 'asc' | 'desc';
  /** Both ends count. */
  createdBetween?: { from: Date; to: Date };
  metadata?: { key: string; value: string };
}

interface PageArguments<Where> {
  where: Where & {
    deletedAt: null;
    createdAt?: { gte: Date; lte: Date };
    metadata?: { path: string[]; equals: string };
  };
  orderBy: { id: PageQuery['order'] };
  skip: number;
  take: number;
}

/** For `findMany` on the live rows of an entity. Ids are in order of creation. */
export function pageArguments<Where extends object>(
  where: Where,
  { page, limit, order, createdBetween, metadata }: PageQuery,
): PageArguments<Where> {
  return {
    where: {
      ...where,
      deletedAt: null,
      createdAt: createdBetween && { gte: createdBetween.from, lte: createdBetween.to },
      metadata: metadata && { path: [metadata.key], equals: metadata.value },
    },
    orderBy: { id: order },
    skip: (page - 1) * limit,
    take: limit,
  };
}
