import { randomBytes, randomUUID } from 'node:crypto';
import { link, mkdir, readFile, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { z } from 'zod';
import { newToken } from '../adapters/secrets/tokens.js';
import { ENCRYPTION_KEY_BYTES } from '../adapters/secrets/vault.js';
import { OperatorError } from '../domain/operator-error.js';
import { errorCode, explainFileError } from './embedded/failures.js';
import { OWNER_ONLY_FOLDER, syncFolder, writePrivateFile } from './embedded/private-files.js';
import type { Settings } from './settings.js';
import { apiKey, encryptionKey } from './settings/kinds.js';

// What the command keeps in the data folder, for its owner's eyes only.
export const API_KEY_FILE = 'api-key';
export const OPERATOR_KEY_FILE = 'operator-key';
export const URL_FILE = 'url';
export const ENCRYPTION_KEY_FILE = 'encryption-key';
const NEXT_ENCRYPTION_KEY_FILE = 'encryption-key.next';

export interface ApiKey {
  value: string;
  source: 'environment' | 'file' | 'new';
  variable: 'API_KEY' | 'OPERATOR_API_KEY';
  file: string;
}

export interface Keys {
  administrator: ApiKey;
  /** Only where there are many tenants. */
  operator?: ApiKey;
}

export interface NextKey {
  key: Buffer;
  /** Puts it in the old key's place, once the database has taken it. */
  adopt: () => Promise<void>;
}

export async function findKeys(settings: Settings): Promise<Keys> {
  const administrator = await findKey(settings, 'API_KEY', API_KEY_FILE);
  if (!settings.MULTI_TENANT_ENABLED) return { administrator };

  const operator = await findKey(settings, 'OPERATOR_API_KEY', OPERATOR_KEY_FILE);
  if (new Set([administrator.value, operator.value, settings.MULTI_TENANT_SERVICE_API_KEY]).size < 3)
    throw new OperatorError('API_KEY, OPERATOR_API_KEY and MULTI_TENANT_SERVICE_API_KEY must differ.');
  return { administrator, operator };
}

async function findKey(settings: Settings, variable: ApiKey['variable'], file: string): Promise<ApiKey> {
  const given = settings[variable];
  if (given) return { value: given, source: 'environment', variable, file };
  const fresh = `tly_${newToken()}`;
  const value = await readOrCreate(settings, file, fresh, apiKey);
  return { value, source: value === fresh ? 'new' : 'file', variable, file };
}

export async function findEncryptionKey(settings: Settings): Promise<Buffer> {
  return settings.ENCRYPTION_KEY ?? readOrCreate(settings, ENCRYPTION_KEY_FILE, freshKey(), encryptionKey);
}

/** Never makes one. */
export async function readEncryptionKey(settings: Settings): Promise<Buffer | undefined> {
  const isKept = settings.ENCRYPTION_KEY ?? (await readLocalFile(settings, ENCRYPTION_KEY_FILE));
  return isKept === undefined ? undefined : findEncryptionKey(settings);
}

export async function requireEncryptionKey(settings: Settings): Promise<Buffer> {
  const key = await readEncryptionKey(settings);
  if (key) return key;
  throw new OperatorError(
    `${settings.TALLYSTICK_DATA_DIR} has no encryption key. Set ENCRYPTION_KEY, or give --data-dir.`,
  );
}

/** It is on disk before the database takes it, and a rotation that was cut short finds the same one again. */
export async function draftEncryptionKey(settings: Settings): Promise<NextKey> {
  const folder = settings.TALLYSTICK_DATA_DIR;
  return {
    key: await readOrCreate(settings, NEXT_ENCRYPTION_KEY_FILE, freshKey(), encryptionKey),
    adopt: () =>
      rename(join(folder, NEXT_ENCRYPTION_KEY_FILE), join(folder, ENCRYPTION_KEY_FILE))
        .then(() => syncFolder(folder))
        .catch(explainFileError),
  };
}

function freshKey(): string {
  return randomBytes(ENCRYPTION_KEY_BYTES).toString('base64');
}

export async function readLocalFile(settings: Settings, name: string): Promise<string | undefined> {
  try {
    return (await readFile(join(settings.TALLYSTICK_DATA_DIR, name), 'utf8')).trim();
  } catch (error) {
    return errorCode(error) === 'ENOENT' ? undefined : explainFileError(error);
  }
}

/** Lets the other commands find the server. Returns the way to take that back. */
export async function publishUrl(settings: Settings, url: string): Promise<() => Promise<void>> {
  const path = join(settings.TALLYSTICK_DATA_DIR, URL_FILE);
  await writePrivateFile(path, `${url}\n`).catch(explainFileError);
  return () => rm(path, { force: true });
}

async function readOrCreate<Value>(
  settings: Settings,
  name: string,
  fresh: string,
  schema: z.ZodType<Value>,
): Promise<Value> {
  const folder = settings.TALLYSTICK_DATA_DIR;
  if ((await readLocalFile(settings, name)) === undefined)
    await createOnce(folder, name, fresh).catch(explainFileError);

  const result = schema.safeParse(await readLocalFile(settings, name));
  if (!result.success) throw new OperatorError(`${join(folder, name)} is damaged. Restore it from a backup.`);
  return result.data;
}

/** A link never replaces a file, so processes that start together all end up with the same secret. */
async function createOnce(folder: string, name: string, text: string): Promise<void> {
  await mkdir(folder, { recursive: true, mode: OWNER_ONLY_FOLDER });
  const draft = join(folder, `${name}.${randomUUID()}`);
  await writePrivateFile(draft, `${text}\n`);
  try {
    await link(draft, join(folder, name));
    await syncFolder(folder);
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error;
  } finally {
    await rm(draft);
  }
}
