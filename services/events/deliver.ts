import pMap from 'p-map';
import type { Delivery, Webhook } from '../../adapters/database/generated/client.js';
import { basicAuthorization, OversizedReply } from '../../adapters/http/outbound.js';
import { redactUrls } from '../../adapters/logging/redact.js';
import { type SignatureVersion, signWebhook } from '../../adapters/webhooks/signature.js';
import { type Attempt, BROKER, waitAfter } from '../../domain/events/delivery.js';
import { findCredentials, forgetCredentials } from '../tenants/machine-credentials.js';
import type { Tenant } from '../tenants/tenant.js';
import { secretsOf } from './webhooks.js';

interface Tried {
  delivery: Delivery;
  attempt: Attempt;
}

const PAGE_SIZE = 100;
const CALLS_AT_ONCE = 20;
const TIMEOUT_MS = 10_000;
/** About three days. */
const BROKER_RETRIES = 600;
const ATTEMPTS_KEPT = 50;

/**
 * Tries a page of the deliveries that are due, and says how long it is until the next is, or null if none waits.
 * A destination has one workflow, so nothing else sends these meanwhile.
 */
export async function deliverDue(tenant: Tenant, destination: string): Promise<number | null> {
  const pending = { where: { destination, status: 'pending' as const }, orderBy: { dueAt: 'asc' as const } };
  const due = await tenant.db.delivery.findMany({
    ...pending,
    where: { ...pending.where, dueAt: { lte: new Date() } },
    take: PAGE_SIZE,
  });
  due.sort((a, b) => a.id.localeCompare(b.id));

  if (due.length > 0 && destination === BROKER)
    await record(tenant, await publish(tenant, due), BROKER_RETRIES);
  else if (due.length > 0) {
    const webhook = await tenant.db.webhook.findUniqueOrThrow({ where: { id: destination } });
    const call = async (delivery: Delivery): Promise<Tried> => ({
      delivery,
      attempt: await timed(() => callWebhook(tenant, webhook, delivery)),
    });
    await record(
      tenant,
      await pMap(due, call, { concurrency: CALLS_AT_ONCE }),
      webhook.isActive ? webhook.maxRetries : 0,
    );
  }

  const next = await tenant.db.delivery.findFirst({ ...pending, select: { dueAt: true } });
  return next && Math.max(0, next.dueAt.getTime() - Date.now());
}

async function publish(tenant: Tenant, due: Delivery[]): Promise<Tried[]> {
  const attempt = await timed(async () => {
    if (!tenant.publish) throw new Error('This worker has no broker for the tenant');
    await tenant.publish(due.map(({ eventId: id, eventType: type, body }) => ({ id, type, body })));
    return undefined;
  });
  return due.map((delivery) => ({ delivery, attempt }));
}

async function callWebhook(
  tenant: Tenant,
  webhook: Webhook,
  { id, eventId, eventType, body }: Delivery,
): Promise<number> {
  if (!webhook.isActive) throw new Error('The webhook is switched off');
  const { url, secret } = secretsOf(tenant, webhook);
  const service = webhook.credentials;

  const post = async (): Promise<number> => {
    const timestamp = String(Math.floor(Date.now() / 1000));
    const headers = {
      'content-type': 'application/json',
      'x-webhook-signature': signWebhook(
        { payload: body, timestamp, secret },
        webhook.signatureVersion as SignatureVersion,
      ),
      'x-webhook-timestamp': timestamp,
      'x-webhook-event': eventType,
      'x-webhook-event-id': eventId,
      'x-webhook-delivery-id': id,
      'x-tenant-id': tenant.id,
      ...(service !== null && { authorization: await authorizationFor(tenant, service, url) }),
    };
    return tenant.outbound
      .call({ url, method: 'POST', headers, body, timeoutMs: TIMEOUT_MS })
      .then(({ status }) => status, statusOfOversized);
  };

  const status = await post();
  if (status !== 401 || service === null) return status;
  await forgetCredentials(tenant, service);
  return post();
}

/** Only the status counts, so a receiver that says too much has still answered. */
function statusOfOversized(error: unknown): number {
  if (error instanceof OversizedReply) return error.status;
  throw error;
}

async function authorizationFor(tenant: Tenant, service: string, url: string): Promise<string> {
  const found = await findCredentials(tenant, service);
  if (!found) throw new Error(`There are no machine credentials for ${service}`);
  if (found.targetBaseUrl !== undefined && new URL(found.targetBaseUrl).origin !== new URL(url).origin)
    throw new Error(`The machine credentials for ${service} are for another origin`);
  return basicAuthorization(found.clientId, found.clientSecret);
}

/** `send` gives an HTTP status, if it has one. A reply's body is never kept, so a webhook is no way to read a server. */
async function timed(send: () => Promise<number | undefined>): Promise<Attempt> {
  const started = new Date();
  const outcome = await send().then(
    (statusCode) => ({
      statusCode,
      error: statusCode !== undefined && statusCode >= 300 ? `It answered ${statusCode}` : undefined,
    }),
    (error: unknown) => ({ error: reasonOf(error as NodeJS.ErrnoException) }),
  );
  return { at: started.toISOString(), durationMs: Date.now() - started.getTime(), ...outcome };
}

function reasonOf({ message, code = 'It failed' }: NodeJS.ErrnoException): string {
  return redactUrls(message || code)
    .replace(/[^ -~]/g, '?')
    .slice(0, 300);
}

async function record(tenant: Tenant, tried: Tried[], maxRetries: number): Promise<void> {
  // One chance for the page, so that what failed together is retried together.
  const chance = Math.random();
  const rows = tried.map(({ delivery: { id, destination, tries, attempts }, attempt }) => {
    const status = attempt.error === undefined ? 'delivered' : tries < maxRetries ? 'pending' : 'dead';
    tenant.metrics.deliveries.inc({
      destination: destination === BROKER ? BROKER : 'webhook',
      result: status,
    });
    const due_at = new Date(Date.now() + waitAfter(tries + 1, chance));
    return {
      id,
      status,
      tries: tries + 1,
      due_at,
      attempts: [...(attempts as unknown as Attempt[]), attempt].slice(-ATTEMPTS_KEPT),
    };
  });
  await tenant.pool.query(
    `UPDATE deliveries d SET status = n.status, tries = n.tries, due_at = n.due_at, attempts = n.attempts
     FROM json_populate_recordset(NULL::deliveries, $1) n WHERE d.id = n.id AND d.status = 'pending'`,
    [JSON.stringify(rows)],
  );
  const dead = rows.filter(({ status }) => status === 'dead').length;
  if (dead > 0) tenant.log.error('Deliveries ran out of tries, and are dead letters', { count: dead });
}
