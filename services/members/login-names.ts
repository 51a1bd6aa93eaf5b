import type { Db } from '../../adapters/database/client.js';
import { orNotFound } from '../entities.js';

/** For each login name, in whichever case it is written, its member's id, or null. */
export async function idsOfLoginNames(db: Db, names: string[]): Promise<(string | null)[]> {
  const rows = await db.$queryRaw<{ id: string | null }[]>`
    SELECT (SELECT id FROM members WHERE lower(username) = lower(given.name)) AS id
    FROM unnest(${names}::text[]) WITH ORDINALITY AS given (name, place) ORDER BY place`;
  return rows.map(({ id }) => id);
}

export async function idOfLoginName(db: Db, name: string): Promise<string> {
  const [id = null] = await idsOfLoginNames(db, [name]);
  return orNotFound('member', name, id);
}
