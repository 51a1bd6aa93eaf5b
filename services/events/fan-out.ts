import type pg from 'pg';
import { v7 as uuidv7 } from 'uuid';
import { BROKER, isChosen } from '../../domain/events/delivery.js';
import { PUBLIC_EVENTS } from '../../domain/events/event.js';
import type { Tenant } from '../tenants/tenant.js';
import { envelopesOf } from './envelopes.js';
import type { StoredEvent } from './outbox.js';

/**
 * Makes a delivery of each event for each destination that wants it, and says whether it made any. `client` is the
 * transaction that takes the events from the outbox, so each is fanned out exactly once.
 */
export async function fanOut(tenant: Tenant, client: pg.PoolClient, page: StoredEvent[]): Promise<boolean> {
  const events = page.filter(({ type }) => isChosen(type, PUBLIC_EVENTS));
  if (events.length === 0) return false;
  const { rows: webhooks } = await client.query<{ id: string; types: string[] }>(
    'SELECT id, event_types AS types FROM webhooks WHERE is_active AND deleted_at IS NULL',
  );
  const destinations = [...webhooks, ...(tenant.publish ? [{ id: BROKER, types: ['*'] }] : [])];
  const wanted = events.filter(({ type }) => destinations.some(({ types }) => isChosen(type, types)));
  if (wanted.length === 0) return false;

  const deliveries = (await envelopesOf(tenant, client, wanted)).flatMap(({ type, eventId, body }) =>
    destinations
      .filter(({ types }) => isChosen(type, types))
      .map(({ id }) => ({ id: uuidv7(), destination: id, event_id: eventId, event_type: type, body })),
  );
  await client.query(
    `WITH queued AS (
       INSERT INTO deliveries (id, destination, event_id, event_type, body)
       SELECT id, destination, event_id, event_type, body FROM json_populate_recordset(NULL::deliveries, $1)
       RETURNING destination
     )
     INSERT INTO outbox_events (type, payload)
     SELECT DISTINCT 'delivery.due', jsonb_build_object('destination', destination) FROM queued`,
    [JSON.stringify(deliveries)],
  );
  return true;
}
