import type { Db } from '../../adapters/database/client.js';
import type { Ad, Member } from '../../adapters/database/generated/client.js';
import { DomainError, fieldError, notFound, refuseIfStale } from '../../domain/errors.js';
import { type AdAction, afterAction, MAX_AD_IMAGES } from '../../domain/marketplace/ad.js';
import { requireOver, type Visitor } from '../access/visitor.js';
import { recordChange } from '../audit/record.js';
import { adoptImages, discardImages, sweepImages } from '../images/images.js';
import { locateOwner } from '../members/locate.js';
import { lockMember, refuseIfGone } from '../members/lock.js';
import {
  type AdChanges,
  checkAd,
  type CheckedAd,
  type EditedAd,
  type NewAd,
  submittedStage,
} from './check.js';
import { readAd } from './read.js';
import { TO_EDIT } from './visibility.js';

const EVENTS = {
  create: 'AD_CREATED',
  update: 'AD_UPDATED',
  delete: 'AD_DELETED',
  hide: 'AD_HIDDEN',
  unhide: 'AD_UNHIDDEN',
  draft: 'AD_WITHDRAWN',
  submit: 'AD_SUBMITTED',
  approve: 'AD_APPROVED',
  reject: 'AD_REJECTED',
};

/** Returns its id. */
export async function createAd(
  visitor: Visitor,
  ownerKey: string,
  given: NewAd & { images?: string[] },
): Promise<string> {
  const { db } = visitor.tenant;
  const checked = await checkAd(visitor, db, await locateOwner(visitor, ownerKey, TO_EDIT), given);
  return db.$transaction((inside) => insertAd(visitor, inside, checked, given.images));
}

/** `db` is a transaction, and `images` are the ids of temporary ones. */
export async function insertAd(
  visitor: Visitor,
  db: Db,
  checked: CheckedAd,
  images: string[] = [],
): Promise<string> {
  if (images.length > MAX_AD_IMAGES)
    throw fieldError('INVALID_FIELD', 'images', `must have at most ${MAX_AD_IMAGES} items`);
  const { ownerId } = checked;
  const owner = await lockMember(db, ownerId);
  refuseIfGone(owner);
  await requireRoomForAd(visitor, db, owner);
  const ad = await db.ad.create({ data: checked });
  await adoptImages(db, { kind: 'ad', id: ad.id }, images);
  await audit(visitor, db, 'create', ad);
  return ad.id;
}

/** Returns how many more the owner may have. */
export async function requireRoomForAd({ definitions }: Visitor, db: Db, owner: Member): Promise<number> {
  const most = definitions.configurationOf(owner).setting('ads.maxPerMember');
  const room = most - (await db.ad.count({ where: { ownerId: owner.id } }));
  if (room <= 0) throw new DomainError('TOO_MANY_ITEMS', `A member has at most ${most} advertisements.`);
  return room;
}

export function changeAd(
  visitor: Visitor,
  key: string,
  { version, ...changes }: AdChanges & { version?: number },
): Promise<void> {
  return editing(visitor, key, async (db, before) => {
    refuseIfStale(version, before);
    await updateAd(visitor, db, 'update', before, await checkAd(visitor, db, before.owner, changes, before));
  });
}

/** With a `version`, a manager approves only the text that they have read. */
export function actOnAd(visitor: Visitor, key: string, action: AdAction, version?: number): Promise<void> {
  return editing(visitor, key, async (db, ad) => {
    if (action === 'approve' || action === 'reject')
      requireOver(visitor, ad.owner, { ...TO_EDIT, own: false });
    refuseIfStale(version, ad);
    await updateAd(visitor, db, action, ad, afterAction(ad, action, submittedStage(visitor, ad.owner)));
  });
}

export async function removeAd(visitor: Visitor, key: string): Promise<void> {
  await editing(visitor, key, async (db, { id }) => {
    await discardImages(db, { kind: 'ad', id });
    await audit(visitor, db, 'delete', await db.ad.delete({ where: { id } }));
  });
  await sweepImages(visitor.tenant);
}

async function editing(
  visitor: Visitor,
  key: string,
  edit: (db: Db, ad: EditedAd) => Promise<void>,
): Promise<void> {
  const { id } = await readAd(visitor, key);
  await visitor.tenant.db.$transaction(async (db) => edit(db, await lockAd(visitor, db, id)));
}

/** The advertisement as it stays until the transaction `db` ends, if the visitor may change it. */
export async function lockAd(visitor: Visitor, db: Db, id: string): Promise<EditedAd> {
  await db.$executeRaw`SELECT FROM ads WHERE id = ${id}::uuid FOR UPDATE`;
  const ad = await db.ad.findUnique({ where: { id }, include: { owner: true, asset: true } });
  if (!ad) throw notFound('advertisement', id);
  requireOver(visitor, ad.owner, TO_EDIT);
  return ad;
}

export async function updateAd(
  visitor: Visitor,
  db: Db,
  action: keyof typeof EVENTS,
  { id, version }: Ad,
  changes: Partial<CheckedAd>,
): Promise<void> {
  const ad = await db.ad.update({ where: { id }, data: { ...changes, version: version + 1 } });
  await audit(visitor, db, action, ad);
}

function audit({ actor }: Visitor, db: Db, action: keyof typeof EVENTS, ad: Ad): Promise<void> {
  const { id, ownerId, stage, isHidden, version } = ad;
  return recordChange(db, {
    eventType: EVENTS[action],
    action: action.toUpperCase(),
    resourceType: 'advertisement',
    resourceId: id,
    actor,
    context: { ownerId, stage, isHidden, version },
  });
}
