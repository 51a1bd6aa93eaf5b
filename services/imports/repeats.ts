import { hash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { Db } from '../../adapters/database/client.js';
import type { Import } from '../../adapters/database/generated/client.js';
import type { Tenant } from '../tenants/tenant.js';

export interface Repeat {
  warning: string;
  /** The other import has moved the money, or is about to. */
  isUnderWay: boolean;
}

type Started = Pick<Import, 'id' | 'finishedAt'>;

/** Each key names all that its comparison was made from. */
const compared = new LRUCache<string, { shared?: Repeat }>({ max: 1000 });

/** Whether the file, or some of its lines, came before. */
export function findRepeat(db: Db, found: Import): Promise<Repeat | undefined> {
  return findRepeatBy(db, found, (started) => findSharedLines(db, found, started));
}

/**
 * The same, to show and not to decide by. Comparing sorts the lines of every import, so it is done again only when a
 * line of this one is revised, or another import starts, ends or is archived.
 */
export function recallRepeat({ id: tenantId, db }: Tenant, found: Import): Promise<Repeat | undefined> {
  return findRepeatBy(db, found, async (started) => {
    const revisions = await db.importLine.aggregate({
      where: { importId: found.id },
      _sum: { version: true },
    });
    const key = hash('sha256', JSON.stringify([tenantId, found.id, revisions, started]));
    const known = compared.get(key) ?? { shared: await findSharedLines(db, found, started) };
    compared.set(key, known);
    return known.shared;
  });
}

async function findRepeatBy(
  db: Db,
  found: Import,
  compare: (started: Started[]) => Promise<Repeat | undefined>,
): Promise<Repeat | undefined> {
  const earlier = await findSameFile(db, found);
  const whole = earlier ? { warning: warningOf(earlier), isUnderWay: earlier.startedAt !== null } : undefined;
  if (whole?.isUnderWay || found.fingerprint === null || found.status !== 'ready') return whole;

  const started = await db.import.findMany({
    where: { kind: found.kind, startedAt: { not: null }, status: { not: 'archived' } },
    select: { id: true, finishedAt: true },
    orderBy: { id: 'asc' },
  });
  return started.length > 0 ? ((await compare(started)) ?? whole) : whole;
}

/** The usual cause: a few cells of the original were put right, and all of it was uploaded again. */
async function findSharedLines(db: Db, { id }: Import, started: Started[]): Promise<Repeat | undefined> {
  // A window sorts the lines once. A join may compare every pair, while the planner has not counted them.
  const [shared] = await db.$queryRaw<{ other: string; count: number; first: number }[]>`
    SELECT other, count(*)::integer AS count, min(line) AS first FROM (
      SELECT import_id, line, max(nullif(import_id, ${id}::uuid)::text) OVER (PARTITION BY digest) AS other
      FROM import_lines
      WHERE import_id = ANY (${[id, ...started.map((each) => each.id)]}::uuid[]) AND status IN ('ready', 'imported')
    ) lines
    WHERE import_id = ${id}::uuid AND other IS NOT NULL GROUP BY other ORDER BY count DESC LIMIT 1`;
  if (!shared) return undefined;
  const warning = `Import ${shared.other} has already taken ${shared.count} of these lines. The first is line ${shared.first}.`;
  return { warning, isUnderWay: true };
}

/** Another import of the same lines that has moved money or still may. One that was started comes first. */
function findSameFile(db: Db, { id, fingerprint, startedAt }: Import): Promise<Import | null> {
  if (fingerprint === null) return Promise.resolve(null);
  return db.import.findFirst({
    where: {
      fingerprint,
      id: { not: id },
      AND: [
        { OR: [{ finishedAt: null }, { counts: { path: ['imported'], gt: 0 } }] },
        startedAt
          ? { startedAt: { lt: startedAt } }
          : { OR: [{ startedAt: { not: null } }, { id: { lt: id } }] },
      ],
    },
    orderBy: [{ startedAt: { sort: 'asc', nulls: 'last' } }, { id: 'asc' }],
  });
}

function warningOf({ id, createdAt, startedAt }: Import): string {
  return startedAt
    ? `The same lines were imported at ${startedAt.toISOString()}, by import ${id}.`
    : `The same lines were uploaded at ${createdAt.toISOString()}, as import ${id}, which has not been started.`;
}
