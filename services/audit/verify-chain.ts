import type pg from 'pg';
import { CHAIN_START, type ChainHead, HASHED_FIELDS, nextLink } from './chain.js';

const PAGE_SIZE = 2000;

interface StoredLink {
  sequence: string;
  hash: string;
  eventId: string;
  fields: string | null;
}

/** Hashes every event again, from the first. `head` is the last link that holds. */
export async function verifyChain(client: pg.PoolClient): Promise<{ head: ChainHead; faults: string[] }> {
  let head = CHAIN_START;
  for (;;) {
    const { rows } = await client.query<StoredLink>(
      `SELECT sequence, hash, event_id AS "eventId",
         (SELECT ${HASHED_FIELDS} FROM audit_events e WHERE e.id = event_id) AS fields
       FROM audit_links WHERE sequence > $1 ORDER BY sequence LIMIT $2`,
      [head.sequence, PAGE_SIZE],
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

function findFault(link: StoredLink, expected: ChainHead): string | undefined {
  const where = `The audit chain breaks at link ${expected.sequence}`;
  if (Number(link.sequence) !== expected.sequence) return `${where}: the link is missing.`;
  if (link.fields === null) return `${where}: event ${link.eventId} was deleted.`;
  if (link.hash !== expected.hash) return `${where}: event ${link.eventId} does not match its hash.`;
  return undefined;
}
