import { v7 as uuidv7 } from 'uuid';
import type { Db } from '../../adapters/database/client.js';
import type { Delivery, Webhook } from '../../adapters/database/generated/client.js';
import { lockNames } from '../../adapters/database/locks.js';
import { openJson, sealJson } from '../../adapters/secrets/sealed-json.js';
import { newToken } from '../../adapters/secrets/tokens.js';
import type { Actor } from '../../domain/audit/actor.js';
import { MASK } from '../../domain/definitions/secrets.js';
import { fieldError } from '../../domain/errors.js';
import { changeEntity, orNotFound, recordCreation } from '../entities.js';
import type { Tenant } from '../tenants/tenant.js';
import { announceDue } from './deliveries.js';
import { envelope } from './envelopes.js';
import { wakeRelay } from './outbox.js';

type Audited = Omit<Webhook, 'sealed'>;

/** Its URL's query is masked. */
export type ShownWebhook = Audited & { url: string };

export interface Secrets {
  url: string;
  secret: string;
}

type Fields = Pick<Webhook, 'eventTypes' | 'signatureVersion' | 'maxRetries' | 'isActive'> &
  Partial<Pick<Webhook, 'description' | 'credentials'>>;

const MAX_WEBHOOKS = 50;

const omit = { sealed: true } as const;

export function createWebhook(
  tenant: Tenant,
  actor: Actor,
  { url, secret = `whsec_${newToken()}`, ...fields }: Fields & { url: string; secret?: string },
): Promise<ShownWebhook & { secret: string }> {
  return tenant.db.$transaction(async (db) => {
    await lockNames(db, ['webhooks']);
    if ((await db.webhook.count({ where: { deletedAt: null } })) >= MAX_WEBHOOKS)
      throw fieldError(
        'TOO_MANY_ITEMS',
        'url',
        `would be more than the ${MAX_WEBHOOKS} webhooks that a network may have`,
      );
    const webhook = await db.webhook.create({ data: { ...fields, ...seal(tenant, { url, secret }) }, omit });
    return { ...(await recordCreation(db, actor, 'webhook', webhook)), url: masked(url), secret };
  });
}

export async function listWebhooks(tenant: Tenant): Promise<ShownWebhook[]> {
  const webhooks = await tenant.db.webhook.findMany({ where: { deletedAt: null }, orderBy: { id: 'asc' } });
  return webhooks.map((webhook) => show(tenant, webhook));
}

export async function showWebhook(tenant: Tenant, id: string): Promise<ShownWebhook> {
  return show(
    tenant,
    orNotFound('webhook', id, await tenant.db.webhook.findUnique({ where: { id, deletedAt: null } })),
  );
}

async function getWebhook(db: Db, id: string): Promise<Audited> {
  return orNotFound('webhook', id, await db.webhook.findUnique({ where: { id, deletedAt: null }, omit }));
}

/** Deliveries that are waiting go to the new URL, under the new secret. */
export function changeWebhook(
  tenant: Tenant,
  actor: Actor,
  id: string,
  { url, secret, ...fields }: Partial<Fields & Secrets>,
): Promise<Audited> {
  return changeEntity(tenant, actor, {
    entity: 'webhook',
    id,
    action: 'UPDATE',
    read: (db) => getWebhook(db, id),
    async write(db) {
      const before = secretsOf(tenant, await db.webhook.findUniqueOrThrow({ where: { id } }));
      const secrets = {
        url: url === undefined || url === masked(before.url) ? before.url : url,
        secret: secret ?? before.secret,
      };
      return db.webhook.update({ where: { id }, data: { ...fields, ...seal(tenant, secrets) }, omit });
    },
  });
}

export function deleteWebhook(tenant: Tenant, actor: Actor, id: string): Promise<Audited> {
  return changeEntity(tenant, actor, {
    entity: 'webhook',
    id,
    action: 'DELETE',
    read: (db) => getWebhook(db, id),
    async write(db) {
      await db.delivery.updateMany({
        where: { destination: id, status: { in: ['pending', 'dead'] } },
        data: { status: 'discarded' },
      });
      return db.webhook.update({ where: { id }, data: { deletedAt: new Date(), isActive: false }, omit });
    },
  });
}

export async function sendTest(tenant: Tenant, id: string): Promise<Delivery> {
  const eventType = 'webhook.test';
  const delivery = await tenant.db.$transaction(async (db) => {
    await getWebhook(db, id);
    await announceDue(db, [id]);
    const event = envelope(tenant, eventType, { webhookId: id }, new Date());
    return db.delivery.create({ data: { id: uuidv7(), destination: id, eventType, ...event } });
  });
  wakeRelay(tenant);
  return delivery;
}

export function secretsOf({ vault }: Tenant, { sealed }: Pick<Webhook, 'sealed'>): Secrets {
  return openJson(vault, sealed) as Secrets;
}

function seal({ vault }: Tenant, secrets: Secrets): Pick<Webhook, 'sealed' | 'origin'> {
  return { sealed: sealJson(vault, secrets), origin: new URL(secrets.url).origin };
}

function show(tenant: Tenant, { sealed, ...webhook }: Webhook): ShownWebhook {
  return { ...webhook, url: masked(secretsOf(tenant, { sealed }).url) };
}

function masked(url: string): string {
  return url.replace(/(?<=\?).*/, MASK);
}
