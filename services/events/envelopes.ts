import type pg from 'pg';
import { v7 as uuidv7 } from 'uuid';
import { formatAmount } from '../../domain/money/amount.js';
import type { Tenant } from '../tenants/tenant.js';
import type { StoredEvent } from './outbox.js';

interface PaymentFacts {
  id: string;
  channel: string;
  reason: string | null;
  ledgerId: string | null;
  asset: string | null;
  amount: string | null;
  scale: number | null;
  sources: string[] | null;
  destinations: string[] | null;
}

/** Each event, with the facts of its payment. */
export async function envelopesOf(
  tenant: Tenant,
  client: pg.PoolClient,
  events: StoredEvent[],
): Promise<{ type: string; eventId: string; body: string }[]> {
  const facts = await readFacts(client, events);
  return events.map(({ type, payload, createdAt }) => {
    const data = { ...payload, ...('paymentId' in payload && facts.get(payload.paymentId ?? '')) };
    return { type, ...envelope(tenant, type, data, createdAt) };
  });
}

/** An event as a receiver gets it. */
export function envelope(
  tenant: Tenant,
  type: string,
  data: object,
  createdAt: Date,
): { eventId: string; body: string } {
  const id = uuidv7();
  return { eventId: id, body: JSON.stringify({ id, type, tenantId: tenant.id, createdAt, data }) };
}

/** Only what cannot have changed since the event. */
async function readFacts(client: pg.PoolClient, events: StoredEvent[]): Promise<Map<string, object>> {
  const { rows } = await client.query<PaymentFacts>(
    `SELECT p.id, p.channel, p.decline ->> 'reason' AS reason, t.ledger_id AS "ledgerId", t.asset_code AS asset, t.amount,
       a.scale, t.sources, t.destinations
     FROM payments p
     LEFT JOIN transactions t ON t.id = p.transaction_id
     LEFT JOIN assets a ON a.ledger_id = t.ledger_id AND a.code = t.asset_code
     WHERE p.id = ANY ($1)`,
    [events.flatMap(({ payload }) => ('paymentId' in payload ? (payload.paymentId ?? []) : []))],
  );
  return new Map(
    rows.map(({ id, amount, scale, ...rest }) => [
      id,
      { ...rest, amount: amount && formatAmount(amount, scale ?? 0) },
    ]),
  );
}
