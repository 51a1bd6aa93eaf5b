import type pg from 'pg';
import { SYSTEM_ACTOR } from '../../domain/audit/actor.js';
import { isChosen } from '../../domain/events/delivery.js';
import { PUBLIC_EVENTS } from '../../domain/events/event.js';
import { MAX_CAUSES } from '../../domain/flows/bounds.js';
import { DataError, type JsonObject } from '../../domain/flows/data/json.js';
import { nodeOf } from '../../domain/flows/definition.js';
import type { Node } from '../../domain/flows/nodes.js';
import { holds } from '../../domain/flows/perform.js';
import { envelopesOf } from '../events/envelopes.js';
import type { StoredEvent } from '../events/outbox.js';
import type { Tenant } from '../tenants/tenant.js';
import { insertExecution } from './start.js';
import { readVersion, type Version } from './versions.js';

interface Listener {
  version: Version;
  node: Node<'event'>;
  since: Date;
}

/**
 * Starts each flow that listens for one of these events, and says whether it started any. `client` is the transaction
 * that takes the events from the outbox, so each starts a flow exactly once.
 */
export async function startFlowsOn(
  tenant: Tenant,
  client: pg.PoolClient,
  page: StoredEvent[],
): Promise<boolean> {
  if (!page.some(({ type }) => isChosen(type, PUBLIC_EVENTS))) return false;
  const listeners = await readListeners(tenant, client);
  // A backlog may hold events from before a flow was activated, which it must not act on.
  const listenersOf = ({ type, createdAt }: { type: string; createdAt: Date }): Listener[] =>
    listeners.filter(({ node, since }) => createdAt >= since && isChosen(type, node.data.events));
  const wanted = page.filter((event) => isChosen(event.type, PUBLIC_EVENTS) && listenersOf(event).length > 0);
  if (wanted.length === 0) return false;

  let hasStarted = false;
  for (const { type, body } of await envelopesOf(tenant, client, wanted)) {
    const input = JSON.parse(body) as JsonObject;
    const interested = listenersOf({ type, createdAt: new Date(input.createdAt as string) }).filter(
      ({ node }) => passes(node, input),
    );
    const causes = interested.length > 0 ? await causesOf(client, input.data as JsonObject) : [];
    for (const { version, node } of interested) {
      if (causes.includes(version.flowId) || causes.length >= MAX_CAUSES) continue;
      await insertExecution(client, version, node.id, { input, actor: SYSTEM_ACTOR, causes });
      hasStarted = true;
    }
  }
  return hasStarted;
}

async function readListeners(tenant: Tenant, client: pg.PoolClient): Promise<Listener[]> {
  const { rows } = await client.query<{ versionId: string; nodeId: string; since: Date }>(
    `SELECT version_id AS "versionId", node_id AS "nodeId", created_at AS since FROM flow_triggers WHERE kind = 'event'`,
  );
  const listeners = [];
  for (const { versionId, nodeId, since } of rows) {
    const version = await readVersion(tenant, versionId, client);
    listeners.push({ version, node: nodeOf(version, nodeId) as Node<'event'>, since });
  }
  return listeners;
}

/** A condition that cannot be evaluated starts the execution, which then fails where an operator sees it. */
function passes({ data }: Node<'event'>, input: JsonObject): boolean {
  try {
    return holds(data, { workflow: input });
  } catch (error) {
    if (error instanceof DataError) return true;
    throw error;
  }
}

/** The flows that led to an event. A flow's payment has its step's id at the end of its key. */
async function causesOf(
  client: pg.PoolClient,
  { paymentId, reviewId, transactionId }: JsonObject,
): Promise<string[]> {
  const { rows } = await client.query<{ causes: string[] }>(
    `SELECT causes || flow_id AS causes FROM flow_executions WHERE id = ANY (ARRAY(
       SELECT execution_id FROM flow_steps
       WHERE id = (SELECT right(key, 36)::uuid FROM payments WHERE id = $1 AND channel = 'flow')
       UNION ALL
       SELECT (requested_by ->> 'executionId')::uuid FROM reviews WHERE id = $2 OR transaction_id = $3
     ))`,
    [paymentId, reviewId, transactionId],
  );
  return [...new Set(rows.flatMap(({ causes }) => causes))];
}
