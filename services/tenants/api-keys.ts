import type { Db } from '../../adapters/database/client.js';
import type { ApiKey } from '../../adapters/database/generated/client.js';
import { lockNames } from '../../adapters/database/locks.js';
import { hashToken, newToken } from '../../adapters/secrets/tokens.js';
import type { Actor } from '../../domain/audit/actor.js';
import { fieldError } from '../../domain/errors.js';
import { changeEntity, orNotFound, recordCreation } from '../entities.js';
import type { Tenant } from './tenant.js';

export type KeyRecord = Omit<ApiKey, 'hash' | 'previousHash'>;

const MAX_KEYS = 1000;
const TRUSTED_FOR_MS = 1000;

const omit = { hash: true, previousHash: true } as const;

const hashOf = (secret: string): string => hashToken(secret).toString('hex');

/** A key names its tenant, since each tenant's keys are in its own database. */
export function newSecret(tenantId: string): { secret: string; hash: string } {
  const secret = `tly_${tenantId.replaceAll('-', '')}_${newToken()}`;
  return { secret, hash: hashOf(secret) };
}

export function tenantNamedBy(secret: string): string | undefined {
  return /^tly_([\da-f]{8})([\da-f]{4})([\da-f]{4})([\da-f]{4})([\da-f]{12})_/
    .exec(secret)
    ?.slice(1)
    .join('-');
}

/** This is the only time that the secret is known. `member` is a login name. */
export function createKey(
  tenant: Tenant,
  actor: Actor,
  { member: username, ...fields }: { name: string; role: string; member?: string },
): Promise<KeyRecord & { secret: string }> {
  return tenant.db.$transaction(async (db) => {
    const member = username === undefined ? undefined : await db.member.findUnique({ where: { username } });
    if (member === null) throw fieldError('INVALID_FIELD', 'member', 'is not the login name of a member');
    await lockNames(db, ['API keys']);
    if ((await db.apiKey.count({ where: { revokedAt: null } })) >= MAX_KEYS) {
      throw fieldError(
        'TOO_MANY_ITEMS',
        'name',
        `would be more than the ${MAX_KEYS} keys that a network may have`,
      );
    }
    const { secret, hash } = newSecret(tenant.id);
    return { ...(await storeKey(db, actor, { ...fields, memberId: member?.id, hash })), secret };
  });
}

export async function storeKey(
  db: Db,
  actor: Actor,
  data: { name: string; role: string; hash: string; memberId?: string },
): Promise<KeyRecord> {
  return recordCreation(db, actor, 'API key', await db.apiKey.create({ data, omit }));
}

export function listKeys({ db }: Tenant): Promise<KeyRecord[]> {
  return db.apiKey.findMany({ where: { revokedAt: null }, orderBy: { id: 'asc' }, omit });
}

/** The key keeps its id, so its holder is the same person to the reviews and the audit log. */
export async function rotateKey(
  tenant: Tenant,
  actor: Actor,
  id: string,
  graceSeconds: number,
): Promise<KeyRecord & { secret: string }> {
  const { secret, hash } = newSecret(tenant.id);
  const previousEndsAt = new Date(Date.now() + graceSeconds * 1000);
  const key = await changeEntity(tenant, actor, {
    entity: 'API key',
    id,
    action: 'UPDATE',
    read: (db) => getKey(db, id),
    async write(db) {
      const { hash: previousHash } = await db.apiKey.findUniqueOrThrow({ where: { id } });
      return db.apiKey.update({ where: { id }, data: { hash, previousHash, previousEndsAt }, omit });
    },
  });
  return { ...key, secret };
}

export function revokeKey(tenant: Tenant, actor: Actor, id: string): Promise<KeyRecord> {
  return changeEntity(tenant, actor, {
    entity: 'API key',
    id,
    action: 'DELETE',
    read: (db) => getKey(db, id),
    write: (db) => db.apiKey.update({ where: { id }, data: { revokedAt: new Date() }, omit }),
  });
}

/** A busy key is looked up once a second, so a revocation takes at most that long to reach every process. */
export function findKey(tenant: Tenant, secret: string): Promise<KeyRecord | undefined> {
  const hash = hashOf(secret);
  const OR = [{ hash }, { previousHash: hash, previousEndsAt: { gt: new Date() } }];
  return tenant.cache.remember(
    `api-key:${hash}`,
    () =>
      tenant.db.apiKey.findFirst({
        where: { OR, revokedAt: null, NOT: { member: { is: { status: { not: 'active' } } } } },
        omit,
      }),
    TRUSTED_FOR_MS,
  );
}

async function getKey(db: Db, id: string): Promise<KeyRecord> {
  return orNotFound('API key', id, await db.apiKey.findUnique({ where: { id, revokedAt: null }, omit }));
}
