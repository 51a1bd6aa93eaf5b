import { z } from 'zod';

/** An id, an internal name or a principal. A JSON number is taken too. */
export const key = z
  .union([z.string().min(1).max(300), z.int()], 'must be an id or a name')
  .transform(String);
