import { hash } from 'node:crypto';
import type pg from 'pg';

export interface ChainHead {
  sequence: number;
  hash: string;
}

const CHAIN_START: ChainHead = { sequence: 0, hash: 'GENESIS' };

/** Every field of the audit event `e` as one text, as prisma/routines/extend_chain.sql hashed it. */
const HASHED_FIELDS = `jsonb_build_array(
  e.id, e.event_type, e.action, e.result, e.resource_type, e.resource_id, e.actor, e.context,
  to_char(e.created_at AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"')
)::text`;

const PAGE_SIZE = 2000;

// A decision names the rules that it evaluated by the hash of their list, so the chain vouches for that list too.
const HAS_ITS_RULE_SET = `EXISTS (
  SELECT FROM rule_sets WHERE hash = e.context #>> '{response,evaluatedRuleSet}'
    AND hash = encode(sha256(convert_to(array_to_string(rule_ids, ','), 'UTF8')), 'hex')
  OFFSET 0
)`;

interface StoredLink {
  sequence: string;
  hash: string;
  eventId: string;
  fields: string | null;
  isWhole: boolean | null;
}

/**
 * Hashes every event again, from the first, as far as the link `through`. `head` is the last link that holds, so a
 * fault is at the one after it.
 */
export async function verifyChain(
  client: pg.PoolClient,
  through = Infinity,
): Promise<{ head: ChainHead; faults: string[] }> {
  let head = CHAIN_START;
  for (;;) {
    const { rows } = await client.query<StoredLink>(
      `SELECT sequence, hash, event_id AS "eventId", e.fields, e.is_whole AS "isWhole"
       FROM audit_links LEFT JOIN LATERAL (
         SELECT ${HASHED_FIELDS} AS fields, e.action <> 'VALIDATE' OR ${HAS_ITS_RULE_SET} AS is_whole
         FROM audit_events e WHERE e.id = event_id LIMIT 1
       ) e ON true
       WHERE sequence > $1 ORDER BY sequence LIMIT $2`,
      [head.sequence, Math.min(PAGE_SIZE, through - head.sequence)],
    );
    for (const link of rows) {
      const expected = nextLink(head, link.fields ?? '');
      const fault = findFault(link, expected);
      if (fault) return { head, faults: [fault] };
      head = expected;
    }
    if (rows.length < PAGE_SIZE) return { head, faults: [] };
  }
}

function nextLink(previous: ChainHead, fields: string): ChainHead {
  const sequence = previous.sequence + 1;
  return { sequence, hash: hash('sha256', `${previous.hash}|${sequence}|${fields}`) };
}

function findFault(link: StoredLink, expected: ChainHead): string | undefined {
  const where = `The audit chain breaks at link ${expected.sequence}`;
  if (Number(link.sequence) !== expected.sequence) return `${where}: the link is missing.`;
  if (link.fields === null) return `${where}: event ${link.eventId} was deleted.`;
  if (link.hash !== expected.hash) return `${where}: event ${link.eventId} does not match its hash.`;
  if (!link.isWhole) return `${where}: the list of rules that event ${link.eventId} names was changed.`;
  return undefined;
}
