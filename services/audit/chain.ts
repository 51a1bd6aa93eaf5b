import { createHash } from 'node:crypto';
import type pg from 'pg';
import { inTransaction } from '../../adapters/database/client.js';
import type { Tenant } from '../tenants/tenant.js';

export interface ChainHead {
  sequence: number;
  hash: string;
}

export const CHAIN_START: ChainHead = { sequence: 0, hash: 'GENESIS' };

/** Every field of the audit event `e` as one text. Stored hashes depend on it, so it can never change. */
export const HASHED_FIELDS = `jsonb_build_array(
  e.id, e.event_type, e.action, e.result, e.resource_type, e.resource_id, e.actor, e.context,
  to_char(e.created_at AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"')
)::text`;

export function nextLink(previous: ChainHead, fields: string): ChainHead {
  const sequence = previous.sequence + 1;
  return {
    sequence,
    hash: createHash('sha256').update(`${previous.hash}|${sequence}|${fields}`).digest('hex'),
  };
}

/** Links up to `size` committed events into the chain, and says how many. Writers never wait for it. */
export function extendChain(tenant: Tenant, size: number): Promise<number> {
  return inTransaction(tenant.pool, async (client) => {
    if (!(await takeTurn(client))) return 0;
    const events = await takeBacklog(client, size);
    if (events.length === 0) return 0;

    let head = await readHead(client);
    const links = events.map((event) => {
      head = nextLink(head, event.fields);
      return { ...head, event_id: event.id };
    });
    await client.query(
      'INSERT INTO audit_links SELECT * FROM json_populate_recordset(NULL::audit_links, $1)',
      [JSON.stringify(links)],
    );
    return links.length;
  });
}

/** False while another worker is extending the chain. */
async function takeTurn(client: pg.PoolClient): Promise<boolean> {
  const { rows } = await client.query<{ taken: boolean }>(
    `SELECT pg_try_advisory_xact_lock(hashtext('audit chain ' || current_schema())) AS taken`,
  );
  return rows[0]?.taken === true;
}

async function takeBacklog(client: pg.PoolClient, size: number): Promise<{ id: string; fields: string }[]> {
  const { rows } = await client.query<{ id: string; fields: string }>(
    `WITH page AS (
       DELETE FROM audit_backlog
       WHERE position = ANY (ARRAY(SELECT position FROM audit_backlog ORDER BY position LIMIT $1))
       RETURNING position, event_id
     )
     SELECT event_id AS id, coalesce((SELECT ${HASHED_FIELDS} FROM audit_events e WHERE e.id = event_id), '') AS fields
     FROM page ORDER BY position`,
    [size],
  );
  return rows;
}

async function readHead(client: pg.PoolClient): Promise<ChainHead> {
  const { rows } = await client.query<{ sequence: string; hash: string }>(
    'SELECT sequence, hash FROM audit_links ORDER BY sequence DESC LIMIT 1',
  );
  const [last] = rows;
  return last ? { sequence: Number(last.sequence), hash: last.hash } : CHAIN_START;
}
