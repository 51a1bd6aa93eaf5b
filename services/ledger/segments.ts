import type { Db } from '../../adapters/database/client.js';
import type { Segment } from '../../adapters/database/generated/client.js';
import type { Actor } from '../../domain/audit/actor.js';
import {
  changeEntity,
  keepAlive,
  orNotFound,
  recordCreation,
  refuseDuplicate,
  refuseIfInUse,
} from '../entities.js';
import type { Tenant } from '../tenants/tenant.js';
import { type EntityNotes, toColumns } from './columns.js';
import { dependantsOfSegment } from './dependants.js';
import type { InLedger } from './ledgers.js';
import { pageArguments, type PageQuery } from './page.js';

type SegmentChanges = EntityNotes & { name?: string };

const nameTaken = refuseDuplicate('SEGMENT_NAME_TAKEN', 'name');

export function createSegment(
  tenant: Tenant,
  actor: Actor,
  input: SegmentChanges & { ledgerId: string; name: string },
): Promise<Segment> {
  return tenant.db.$transaction(async (db) => {
    await keepAlive(db, 'ledger', input.ledgerId, { field: 'ledgerId' });
    return recordCreation(
      db,
      actor,
      'segment',
      await db.segment.create({ data: toColumns(input) }).catch(nameTaken),
    );
  });
}

export function listSegments(tenant: Tenant, ledgerId: string, query: PageQuery): Promise<Segment[]> {
  return tenant.db.segment.findMany(pageArguments({ ledgerId }, query));
}

export function countSegments(tenant: Tenant, ledgerId: string): Promise<number> {
  return tenant.db.segment.count({ where: { ledgerId, deletedAt: null } });
}

export async function getSegment(db: Db, { ledgerId, id }: InLedger): Promise<Segment> {
  return orNotFound('segment', id, await db.segment.findUnique({ where: { id, ledgerId, deletedAt: null } }));
}

export function updateSegment(
  tenant: Tenant,
  actor: Actor,
  ref: InLedger,
  changes: SegmentChanges,
): Promise<Segment> {
  return changeEntity(tenant, actor, {
    entity: 'segment',
    id: ref.id,
    action: 'UPDATE',
    read: (db) => getSegment(db, ref),
    write: (db, before) =>
      db.segment.update({ where: { id: ref.id }, data: toColumns(changes, before) }).catch(nameTaken),
  });
}

export function deleteSegment(tenant: Tenant, actor: Actor, ref: InLedger): Promise<Segment> {
  return changeEntity(tenant, actor, {
    entity: 'segment',
    id: ref.id,
    action: 'DELETE',
    read: (db) => getSegment(db, ref),
    async write(db, { id }) {
      refuseIfInUse('segment', {
        accounts: await db.account.count({ where: { segmentId: id, deletedAt: null } }),
        'a group of members': await db.definition.count({ where: { id } }),
        ...(await dependantsOfSegment(db, id)),
      });
      return db.segment.update({ where: { id }, data: { deletedAt: new Date() } });
    },
  });
}
