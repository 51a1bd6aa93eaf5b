import { LRUCache } from 'lru-cache';
import { openJson } from '../../adapters/secrets/sealed-json.js';
import { type Definition, readDefinition } from '../../domain/flows/definition.js';
import type { Graph } from '../../domain/flows/graph.js';
import type { Tenant } from '../tenants/tenant.js';

export interface Version extends Definition {
  id: string;
  flowId: string;
  name: string;
}

/** A version never changes, so nothing here goes stale. */
const known = new LRUCache<string, Version>({ max: 1000, maxSize: 32 * 1024 * 1024 });

export async function readVersion(
  tenant: Tenant,
  id: string,
  db: Pick<Tenant['pool'], 'query'> = tenant.pool,
): Promise<Version> {
  const key = `${tenant.id} ${id}`;
  const cached = known.get(key);
  if (cached) return cached;

  const { rows } = await db.query<{ flowId: string; name: string; sealed: Buffer }>(
    'SELECT flow_id AS "flowId", name, sealed_graph AS sealed FROM flow_versions WHERE id = $1',
    [id],
  );
  if (!rows[0]) throw new Error(`There is no flow version ${id}`);
  const { flowId, name, sealed } = rows[0];
  const version = { id, flowId, name, ...readDefinition(openJson(tenant.vault, sealed) as Graph) };
  known.set(key, version, { size: sealed.length });
  return version;
}
