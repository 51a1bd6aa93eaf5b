import type { Db } from '../../adapters/database/client.js';
import type { CustomRecord } from '../../adapters/database/generated/client.js';
import { DomainError, refuseIfStale } from '../../domain/errors.js';
import { toSearchable } from '../../domain/marketplace/keywords.js';
import { type CustomValues, readCustomValues } from '../../domain/members/custom-fields.js';
import type { Visitor } from '../access/visitor.js';
import { recordChange } from '../audit/record.js';
import { holdMembers } from '../members/lock.js';
import { type Folder, locateFolder, type RecordType, requireEditing } from './access.js';
import { type FoundRecord, readRecord } from './read.js';

const MAX_OF_A_TYPE_PER_MEMBER = 1000;

/** For one that is brought from another system. By default the visitor makes it, now. */
type History = Partial<Pick<CustomRecord, 'createdAt' | 'createdById' | 'modifiedAt' | 'modifiedById'>>;

interface Content {
  customValues: CustomValues;
  words: string;
}

export type CheckedRecord = Pick<CustomRecord, 'typeId' | 'ownerId'> & Content & History;

/** Returns its id. */
export async function createRecord(
  visitor: Visitor,
  ownerKey: string,
  typeKey: string,
  values: CustomValues,
): Promise<string> {
  const checked = checkRecord(visitor, await locateFolder(visitor, ownerKey, typeKey), values);
  return visitor.tenant.db.$transaction((db) => insertRecord(visitor, db, checked));
}

export function checkRecord(
  visitor: Visitor,
  folder: Folder,
  values: CustomValues,
  history: History = {},
): CheckedRecord {
  requireEditing(visitor, folder);
  return {
    ...history,
    ...contentOf(folder.type, values),
    typeId: folder.type.id,
    ownerId: folder.owner?.id ?? null,
    createdById: history.createdById ?? visitor.member?.id,
  };
}

/** `db` is a transaction. */
export async function insertRecord(visitor: Visitor, db: Db, checked: CheckedRecord): Promise<string> {
  const { typeId, ownerId } = checked;
  if (ownerId) {
    await holdMembers(db, ownerId);
    await requireRoomForRecord(db, typeId, ownerId);
  }
  const record = await db.customRecord.create({ data: checked });
  await audit(visitor, db, 'CREATE', record);
  return record.id;
}

/** Returns how many more of the type the member may have. */
export async function requireRoomForRecord(db: Db, typeId: string, ownerId: string): Promise<number> {
  const room = MAX_OF_A_TYPE_PER_MEMBER - (await db.customRecord.count({ where: { ownerId, typeId } }));
  if (room <= 0)
    throw new DomainError(
      'TOO_MANY_ITEMS',
      `A member has at most ${MAX_OF_A_TYPE_PER_MEMBER} records of one type.`,
    );
  return room;
}

/** A field that is left out stays as it is, and an empty value clears one. */
export function changeRecord(
  visitor: Visitor,
  key: string,
  { customValues, version }: { customValues: CustomValues; version?: number },
): Promise<void> {
  return editing(visitor, key, async (db, before) => {
    refuseIfStale(version, before);
    const content = contentOf(before.type, customValues, before.customValues);
    const stamp = {
      version: before.version + 1,
      modifiedAt: new Date(),
      modifiedById: visitor.member?.id ?? null,
    };
    await db.customRecord.update({ where: { id: before.id }, data: { ...content, ...stamp } });
    const changed = Object.keys(customValues).filter(
      (name) => content.customValues[name] !== before.customValues[name],
    );
    await audit(visitor, db, 'UPDATE', before, changed);
  });
}

export function removeRecord(visitor: Visitor, key: string): Promise<void> {
  return editing(visitor, key, async (db, { id }) => {
    await audit(visitor, db, 'DELETE', await db.customRecord.delete({ where: { id } }));
  });
}

async function editing(
  visitor: Visitor,
  key: string,
  edit: (db: Db, record: FoundRecord) => Promise<void>,
): Promise<void> {
  const record = await readRecord(visitor, key);
  requireEditing(visitor, record);
  await visitor.tenant.db.$transaction(async (db) => {
    await db.$executeRaw`SELECT FROM records WHERE id = ${record.id}::uuid FOR UPDATE`;
    await edit(db, await readRecord(visitor, key, db));
  });
}

function contentOf({ fields }: RecordType, given: CustomValues, before?: CustomValues): Content {
  const customValues = readCustomValues(fields, given, before);
  return { customValues, words: toSearchable('', Object.values(customValues).join(' ')) };
}

/** The values may be personal, so only the fields' names go in. */
function audit(
  { actor, definitions }: Visitor,
  db: Db,
  action: 'CREATE' | 'UPDATE' | 'DELETE',
  { id, typeId, ownerId }: Pick<CustomRecord, 'id' | 'typeId' | 'ownerId'>,
  changedFields?: string[],
): Promise<void> {
  return recordChange(db, {
    eventType: `RECORD_${action}D`,
    action,
    resourceType: 'record',
    resourceId: id,
    actor,
    context: { type: definitions.get('recordType', typeId).name, ownerId, changedFields },
  });
}
