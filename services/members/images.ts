import type { Image, Member } from '../../adapters/database/generated/client.js';
import type { Upload } from '../../adapters/http/multipart.js';
import { fieldError } from '../../domain/errors.js';
import { MAX_MEMBER_IMAGES } from '../../domain/members/registration.js';
import { isListed, sees, type Visitor } from '../access/visitor.js';
import { type Album, listImages, storeImage } from '../images/images.js';
import { EDITING } from './change.js';
import { isAnonymousTo } from './display.js';
import { locateMember, locateOwner } from './locate.js';
import { lockMember, refuseIfGone } from './lock.js';

export async function maySeeImagesOf(visitor: Visitor, memberId: string): Promise<boolean> {
  const member = await visitor.tenant.db.member.findUniqueOrThrow({ where: { id: memberId } });
  return (sees(visitor, member) || isInDirectory(visitor, member)) && !isAnonymousTo(visitor, member);
}

/** A guest may be shown a member in a list and not be let into their profile. */
function isInDirectory({ role, configuration, definitions }: Visitor, member: Member): boolean {
  const groups = [
    ...configuration.setting('guests.searchGroups'),
    ...configuration.setting('guests.mapGroups'),
  ];
  return (
    role === 'guest' &&
    isListed(member) &&
    groups.includes(definitions.find('group', member.groupId)?.name ?? '')
  );
}

export async function memberAlbum(visitor: Visitor, key: string): Promise<Album> {
  const member = await locateOwner(visitor, key, EDITING);
  const { id } = member;
  const configuration = visitor.definitions.configurationOf(member);
  return {
    kind: 'member',
    id,
    most: MAX_MEMBER_IMAGES,
    configuration,
    async follow(db, [first]) {
      refuseIfGone(await lockMember(db, id));
      if (!first && configuration.setting('image.required'))
        throw fieldError('MISSING_FIELD', 'images', 'must have at least one');
      await db.member.update({ where: { id }, data: { imageId: first?.id ?? null } });
    },
  };
}

export async function addMemberImage(visitor: Visitor, key: string, upload: Upload): Promise<Image> {
  return storeImage(visitor, await memberAlbum(visitor, key), upload);
}

export async function listMemberImages(visitor: Visitor, key: string): Promise<Image[]> {
  const member = await locateMember(visitor, key);
  return isAnonymousTo(visitor, member) ? [] : listImages(visitor.tenant.db, 'member', [member.id]);
}
