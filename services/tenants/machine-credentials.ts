import { z } from 'zod';
import { lockNames } from '../../adapters/database/locks.js';
import { parseJson } from '../../adapters/http/exact-json.js';
import { sealJson } from '../../adapters/secrets/sealed-json.js';
import type { Actor } from '../../domain/audit/actor.js';
import { DomainError, fieldError } from '../../domain/errors.js';
import { recordChange } from '../audit/record.js';
import type { Tenant } from './tenant.js';

const printable = z.string().regex(/^[ -~]{1,2000}$/, 'must be 1 to 2000 characters of printable ASCII');

/** The names are those of Lerian's secrets. */
export const machineCredentials = z.object({
  clientId: printable.refine((id) => !id.includes(':'), 'must have no colon, which HTTP Basic cannot carry'),
  clientSecret: printable,
  targetBaseUrl: z
    .url({ protocol: /^https?$/ })
    .max(2000)
    .optional()
    .describe('If it is set, they are sent to no other origin.'),
});

export type MachineCredentials = z.output<typeof machineCredentials>;

const MEMORY_MS = 30_000;
const MAX_SERVICES = 100;

const keyOf = (service: string): string => `m2m:${service}`;

/** From this process's memory, or else from Redis, where they are encrypted, or else from their store. */
export function findCredentials(tenant: Tenant, service: string): Promise<MachineCredentials | undefined> {
  const load = async (): Promise<MachineCredentials | null> => {
    const cached = await tenant.sharedCache.get(keyOf(service));
    const sealed = cached ?? (await readStore(tenant, service));
    if (!sealed) return null;
    const { data } = machineCredentials.safeParse(parseJson(tenant.vault.open(sealed).toString()));
    if (!data)
      throw new Error(`The credentials for ${service} are not JSON with a clientId and a clientSecret`);
    // They are the operator's, and a tenant's administrator must not be able to have them sent anywhere.
    if (tenant.machineSecrets.readOutside && data.targetBaseUrl === undefined)
      throw new Error(`The credentials for ${service} need a targetBaseUrl`);
    if (!cached) await tenant.sharedCache.set(keyOf(service), sealed, tenant.machineSecrets.sharedForSeconds);
    return data;
  };
  return tenant.cache.remember(keyOf(service), load, MEMORY_MS);
}

/** For when a service has refused them. */
export async function forgetCredentials(tenant: Tenant, service: string): Promise<void> {
  await tenant.sharedCache.forget(keyOf(service));
  tenant.cache.forget(keyOf(service));
}

export function listServices({ db }: Tenant): Promise<{ service: string; updatedAt: Date }[]> {
  return db.machineCredential.findMany({ omit: { sealed: true }, orderBy: { service: 'asc' } });
}

/** With no `credentials`, it deletes them. */
export async function setCredentials(
  tenant: Tenant,
  actor: Actor,
  service: string,
  credentials?: MachineCredentials,
): Promise<void> {
  if (tenant.machineSecrets.readOutside)
    throw new DomainError(
      'MANAGED_ELSEWHERE',
      'This installation keeps machine credentials in AWS Secrets Manager.',
    );

  await tenant.db.$transaction(async (db) => {
    await lockNames(db, ['machine credentials']);
    const { count } = await db.machineCredential.deleteMany({ where: { service } });
    if (!credentials && count === 0)
      throw new DomainError('MACHINE_CREDENTIALS_NOT_FOUND', `There are no credentials for ${service} here.`);
    if ((await db.machineCredential.count()) >= MAX_SERVICES)
      throw fieldError(
        'TOO_MANY_ITEMS',
        'service',
        `would be more than the ${MAX_SERVICES} that a network may have`,
      );
    if (credentials) {
      const row = { service, sealed: sealJson(tenant.vault, credentials) };
      await db.machineCredential.upsert({ where: { service }, create: row, update: row });
    }
    const action = credentials ? 'UPDATE' : 'DELETE';
    const resource = { resourceType: 'machine_credentials', resourceId: service };
    await recordChange(db, {
      eventType: `MACHINE_CREDENTIALS_${action}D`,
      action,
      ...resource,
      actor,
      context: {},
    });
  });
  await forgetCredentials(tenant, service);
}

async function readStore(
  { id, db, vault, machineSecrets }: Tenant,
  service: string,
): Promise<Buffer | undefined> {
  if (machineSecrets.readOutside) {
    const json = await machineSecrets.readOutside(id, service);
    return json === undefined ? undefined : vault.seal(json);
  }
  const stored = await db.machineCredential.findUnique({ where: { service } });
  return stored ? Buffer.from(stored.sealed) : undefined;
}
