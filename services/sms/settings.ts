import { randomUUID } from 'node:crypto';
import type { Db } from '../../adapters/database/client.js';
import { openJson } from '../../adapters/secrets/sealed-json.js';
import { isKnownEncoding } from '../../adapters/sms/generic-http.js';
import type { Actor } from '../../domain/audit/actor.js';
import { redactAll } from '../../domain/audit/redact.js';
import { DomainError, fieldErrors, type FieldProblems } from '../../domain/errors.js';
import { findErrors, unprovidedCommands } from '../../domain/sms/check.js';
import { maskDrivers } from '../../domain/sms/driver-secrets.js';
import { compileNetwork, type SmsNetwork } from '../../domain/sms/network.js';
import type { SmsPlugin } from '../../domain/sms/plugin.js';
import { type SmsSettings, smsSettings } from '../../domain/sms/settings.js';
import { recordChange } from '../audit/record.js';
import type { Tenant } from '../tenants/tenant.js';
import { prepareLedger } from './ledger-set-up.js';

/** Asks the database each time whether it has changed, so a change applies at once in every process. */
export async function findNetwork(tenant: Tenant): Promise<SmsNetwork | undefined> {
  const known = tenant.compiled.sms;
  const { rows } = await tenant.pool.query<{ revision: string; sealed: Buffer | null }>({
    name: 'read_sms_settings',
    text: 'SELECT revision, CASE WHEN revision IS DISTINCT FROM $1 THEN sealed END AS sealed FROM sms_settings',
    values: [known?.revision],
  });
  const [row] = rows;
  if (!row?.sealed) return row && known?.network;

  const network = compileNetwork(unseal(tenant, row.sealed), tenant.smsPlugin);
  tenant.compiled.sms = { revision: row.revision, network };
  return network;
}

export async function readNetwork(tenant: Tenant): Promise<SmsNetwork> {
  const network = await findNetwork(tenant);
  if (network) return network;
  throw new DomainError(
    'SMS_NOT_SET_UP',
    'This network has no SMS number. Set one with PUT /v1/sms/settings.',
  );
}

/** Everything that is wrong with the settings themselves, whatever the ledger holds. */
export function problemsOf(network: SmsNetwork, plugin: SmsPlugin): FieldProblems {
  const encodings = Object.entries(network.settings.drivers).flatMap(([name, driver]) =>
    driver.type === 'http' && !isKnownEncoding(driver.encoding)
      ? [
          [
            `drivers.${name}.encoding`,
            'is not an encoding that is known, as UTF-8 and ISO-8859-1 are',
          ] as const,
        ]
      : [],
  );
  return { ...findErrors(network, plugin), ...Object.fromEntries(encodings) };
}

/** Stores what `change` makes of the present settings, or throws and stores nothing. `db` is a transaction. */
export async function changeSmsSettings(
  tenant: Tenant,
  db: Db,
  actor: Actor,
  change: (before: SmsSettings | undefined) => SmsSettings,
): Promise<SmsNetwork> {
  await db.$executeRaw`LOCK sms_settings IN SHARE ROW EXCLUSIVE MODE`;
  const stored = await db.smsSettings.findFirst();
  const before = stored ? unseal(tenant, stored.sealed) : undefined;
  const network = compileNetwork(change(before), tenant.smsPlugin);
  const problems = { ...unprovidedCommands(network), ...problemsOf(network, tenant.smsPlugin) };
  if (Object.keys(problems).length > 0) throw fieldErrors('INVALID_FIELD', problems);
  await prepareLedger({ tenant, db, actor }, network);

  const json = JSON.stringify(network.settings);
  if (json === JSON.stringify(before)) return network;
  const row = { revision: randomUUID(), sealed: tenant.vault.seal(json) };
  await db.smsSettings.upsert({ where: { id: 1 }, create: row, update: row });
  // Texts that were sent while there was no cap are not in the month's count.
  await db.smsMonth.deleteMany();
  await recordChange(db, {
    eventType: 'SMS_SETTINGS_UPDATED',
    action: 'UPDATE',
    resourceType: 'sms_settings',
    resourceId: 'sms',
    actor,
    context: { before: before && forAudit(before), after: forAudit(network.settings) },
  });
  return network;
}

function unseal({ vault }: Tenant, sealed: Uint8Array): SmsSettings {
  return smsSettings.parse(openJson(vault, sealed));
}

/** The settings of a plug-in's command may hold its credentials. */
function forAudit(settings: SmsSettings): object {
  return { ...settings, drivers: maskDrivers(settings.drivers), commands: redactAll(settings.commands) };
}
