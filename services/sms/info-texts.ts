import { randomInt } from 'node:crypto';
import type { Db } from '../../adapters/database/client.js';
import type { InfoText } from '../../adapters/database/generated/client.js';
import { lockNames } from '../../adapters/database/locks.js';
import type { Actor } from '../../domain/audit/actor.js';
import { DomainError } from '../../domain/errors.js';
import { fold } from '../../domain/sms/keyboard.js';
import { changeEntity, orNotFound, recordCreation } from '../entities.js';
import type { Tenant } from '../tenants/tenant.js';

export type InfoTextFields = Omit<InfoText, 'id'>;

const MAX_INFO_TEXTS = 1000;

/** The title of a text that is on, valid now, and has the keyword. Among several, any one. */
export async function pickInfoText({ db }: Tenant, keyword: string): Promise<string | undefined> {
  const now = new Date();
  const texts = await db.infoText.findMany({ where: { enabled: true, keywords: { has: fold(keyword) } } });
  const valid = texts.filter(
    ({ validFrom, validUntil }) => (validFrom ?? now) <= now && (!validUntil || now < validUntil),
  );
  return valid.length > 0 ? valid[randomInt(valid.length)]?.title : undefined;
}

export function listInfoTexts({ db }: Tenant): Promise<InfoText[]> {
  return db.infoText.findMany({ orderBy: { id: 'asc' } });
}

export async function getInfoText(db: Db, id: string): Promise<InfoText> {
  return orNotFound('info text', id, await db.infoText.findUnique({ where: { id } }));
}

export function createInfoText(tenant: Tenant, actor: Actor, fields: InfoTextFields): Promise<InfoText> {
  return tenant.db.$transaction(async (db) => {
    await lockNames(db, ['info texts']);
    if ((await db.infoText.count()) >= MAX_INFO_TEXTS)
      throw new DomainError(
        'INVALID_FIELD',
        `There are ${MAX_INFO_TEXTS} info texts already. Delete one first.`,
      );
    return recordCreation(db, actor, 'info text', await db.infoText.create({ data: toRow(fields) }));
  });
}

export function replaceInfoText(
  tenant: Tenant,
  actor: Actor,
  id: string,
  fields: InfoTextFields,
): Promise<InfoText> {
  return changeEntity(tenant, actor, {
    entity: 'info text',
    id,
    action: 'UPDATE',
    read: (db) => getInfoText(db, id),
    write: (db) => db.infoText.update({ where: { id }, data: toRow(fields) }),
  });
}

export function deleteInfoText(tenant: Tenant, actor: Actor, id: string): Promise<InfoText> {
  return changeEntity(tenant, actor, {
    entity: 'info text',
    id,
    action: 'DELETE',
    read: (db) => getInfoText(db, id),
    write: (db) => db.infoText.delete({ where: { id } }),
  });
}

function toRow(fields: InfoTextFields): InfoTextFields {
  return { ...fields, keywords: [...new Set(fields.keywords.map(fold))] };
}
