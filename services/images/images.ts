import { v7 as uuidv7 } from 'uuid';
import type { Db } from '../../adapters/database/client.js';
import type { Image } from '../../adapters/database/generated/client.js';
import { lockNames } from '../../adapters/database/locks.js';
import { resolveId } from '../../adapters/database/public-ids.js';
import type { Upload } from '../../adapters/http/multipart.js';
import { type Picture, redraw } from '../../adapters/images/codec.js';
import type { ActiveConfiguration } from '../../domain/configuration/active.js';
import { DomainError, fieldError, notFound } from '../../domain/errors.js';
import { throttleOpenAction } from '../access/guests.js';
import { signedIn, type Visitor } from '../access/visitor.js';
import { recordChange } from '../audit/record.js';
import type { Tenant } from '../tenants/tenant.js';

export interface ImageOwner {
  /** `owners.ts` says who may see the images of each. */
  kind: 'member' | 'ad' | 'temporary';
  id: string;
}

/** An owner's images, with the rules for changing them. Whoever makes one has checked that the visitor may. */
export interface Album extends ImageOwner {
  most: number;
  /** The owner's, whose `image.*` settings apply. */
  configuration: ActiveConfiguration;
  /** Runs in the transaction of each change, with the images as they then are. It may refuse the change. */
  follow?: (db: Db, images: Image[]) => Promise<void>;
}

const TEMPORARY_MS = 86_400_000;
const SWEPT_AT_ONCE = 100;

export function pathOf({ id }: Pick<Image, 'id'>): string {
  return `images/${id}`;
}

/** Oldest first, for one owner or for a page of them. */
export function listImages(db: Db, kind: ImageOwner['kind'], ownerIds: string[]): Promise<Image[]> {
  return db.image.findMany({ where: { ownerKind: kind, ownerId: { in: ownerIds } }, orderBy: { id: 'asc' } });
}

/** It checks no permission. */
export async function findImage(db: Db, key: string): Promise<Image | undefined> {
  const id = await resolveId(db, 'images', key);
  return (id && (await db.image.findUnique({ where: { id } }))) || undefined;
}

/** The image as it would be stored. It writes nothing. */
export async function fitImage(configuration: ActiveConfiguration, bytes: Uint8Array): Promise<Picture> {
  const most = configuration.setting('image.maxBytes');
  if (bytes.length > most)
    throw new DomainError('BODY_TOO_LARGE', `The image is over the limit of ${most} bytes.`, undefined, {
      maxFileSize: most,
    });
  return redraw(bytes, {
    width: configuration.setting('image.maxWidth'),
    height: configuration.setting('image.maxHeight'),
    quality: configuration.setting('image.jpegQuality'),
  });
}

/** The row is written, as unfinished, before the file is, so that no failure leaves a file that nothing will sweep. */
export async function storeImage(visitor: Visitor, album: Album, upload: Upload): Promise<Image> {
  const { tenant } = visitor;
  const { bytes, ...picture } = await fitImage(album.configuration, upload.bytes);

  const id = uuidv7();
  const name = upload.name?.replace(/\p{C}/gu, '').slice(0, 100).toWellFormed() || 'image';
  await tenant.db.image.create({
    data: { ...picture, id, name, length: bytes.length, ownerKind: 'unfinished', ownerId: album.id },
  });
  await tenant.files.put(pathOf({ id }), bytes);
  return changeAlbum(visitor, album, 'IMAGE_ADDED', async (db, held) => {
    if (held >= album.most)
      throw new DomainError('TOO_MANY_ITEMS', `There can be at most ${album.most} images.`, undefined, {
        maxItems: album.most,
      });
    return db.image.update({ where: { id }, data: { ownerKind: album.kind } });
  }).catch(async (error: unknown) => {
    if (error instanceof DomainError) await deleteImage(tenant, { id });
    throw error;
  });
}

export async function removeImage(visitor: Visitor, album: Album, key: string): Promise<void> {
  const removed = await changeAlbum(visitor, album, 'IMAGE_REMOVED', async (db) => {
    const image = await findImage(db, key);
    if (image?.ownerKind !== album.kind || image.ownerId !== album.id) throw notFound('image', key);
    return db.image.update({ where: { id: image.id }, data: { ownerKind: 'discarded' } });
  });
  await deleteImage(visitor.tenant, removed);
}

function changeAlbum(
  { tenant, actor }: Visitor,
  { kind, id, follow }: Album,
  eventType: string,
  change: (db: Db, held: number) => Promise<Image>,
): Promise<Image> {
  return tenant.db.$transaction(async (db) => {
    await lockNames(db, [`images of ${id}`]);
    const image = await change(db, await db.image.count({ where: { ownerKind: kind, ownerId: id } }));
    await follow?.(db, await listImages(db, kind, [id]));
    if (kind !== 'temporary') {
      const context = { imageId: image.id };
      await recordChange(db, {
        eventType,
        action: 'UPDATE',
        resourceType: kind,
        resourceId: id,
        actor,
        context,
      });
    }
    return image;
  });
}

/** For a form whose images are sent before their owner exists. Whoever knows its id can see it and use it. */
export async function storeTemporaryImage(visitor: Visitor, upload: Upload): Promise<Image> {
  if (visitor.role === 'guest' && visitor.configuration.setting('guests.registrationGroups').length === 0)
    signedIn(visitor);
  if (visitor.role !== 'administrator') await throttleOpenAction(visitor, 'temporary image');
  const album = { kind: 'temporary', id: uuidv7(), most: 1, configuration: visitor.configuration } as const;
  return storeImage(visitor, album, upload);
}

/** Gives temporary images to an owner, in the transaction `db`, and returns their ids, oldest first. */
export async function adoptImages(
  db: Db,
  { kind, id: ownerId }: ImageOwner,
  keys: string[],
): Promise<string[]> {
  const ids = [];
  for (const key of keys) ids.push(await resolveId(db, 'images', key));
  const known = ids.filter((id) => id !== undefined);
  const { count } = await db.image.updateMany({
    where: {
      id: { in: known },
      ownerKind: 'temporary',
      createdAt: { gt: new Date(Date.now() - TEMPORARY_MS) },
    },
    data: { ownerKind: kind, ownerId },
  });
  if (count < keys.length)
    throw fieldError(
      'INVALID_FIELD',
      'images',
      'has an id that is of no temporary image, or of one over a day old',
    );
  return known.sort();
}

/** For an owner that goes, in the transaction `db`. The next `sweepImages` removes the files. */
export async function discardImages(db: Db, { kind, id }: ImageOwner): Promise<void> {
  await db.image.updateMany({ where: { ownerKind: kind, ownerId: id }, data: { ownerKind: 'discarded' } });
}

export async function sweepImages(tenant: Tenant): Promise<void> {
  await tenant.db.image.updateMany({
    where: {
      ownerKind: { in: ['temporary', 'unfinished'] },
      createdAt: { lt: new Date(Date.now() - TEMPORARY_MS) },
    },
    data: { ownerKind: 'discarded' },
  });
  for (;;) {
    const images = await tenant.db.image.findMany({ where: { ownerKind: 'discarded' }, take: SWEPT_AT_ONCE });
    for (const image of images) await deleteImage(tenant, image);
    if (images.length < SWEPT_AT_ONCE) return;
  }
}

async function deleteImage({ db, files }: Tenant, { id }: Pick<Image, 'id'>): Promise<void> {
  await files.remove(pathOf({ id }));
  await db.image.deleteMany({ where: { id } });
}
