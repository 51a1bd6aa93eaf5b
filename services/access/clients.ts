import { randomInt } from 'node:crypto';
import type { Db } from '../../adapters/database/client.js';
import type { AccessClient, Member } from '../../adapters/database/generated/client.js';
import { resolveId } from '../../adapters/database/public-ids.js';
import { newToken } from '../../adapters/secrets/tokens.js';
import { DomainError, notFound } from '../../domain/errors.js';
import { locateOwner } from '../members/locate.js';
import { lockMember } from '../members/lock.js';
import { recordMemberChange } from '../members/members.js';
import { hashOf } from './sessions.js';
import { forgetTries, throttle } from './throttle.js';
import { mayOver, signedIn, type Visitor } from './visitor.js';

export type Client = AccessClient & { member: Member };

const NEEDS = { managed: 'clients:manage' } as const;

const ACTIVATION_TRIES = { most: 5, seconds: 3600 };

/** Or a stolen token could make itself another, or undo its own block. */
function refuseClients({ login }: Visitor): void {
  if (login?.by === 'client')
    throw new DomainError('NOT_PERMITTED', 'An access client cannot manage access clients.');
}

export function activationCodeOf({ tenant }: Visitor, { sealedCode }: AccessClient): string | undefined {
  return sealedCode ? tenant.vault.open(sealedCode).toString() : undefined;
}

/** Under the member's lock, which also keeps two codes from being the same. */
async function ownClients(db: Db, memberId: string): Promise<AccessClient[]> {
  await lockMember(db, memberId);
  return db.accessClient.findMany({ where: { memberId, status: { not: 'removed' } } });
}

type Activation = Pick<AccessClient, 'status' | 'sealedCode' | 'hash' | 'activatedAt'>;

function newActivation(prefix: string): { token: string; activation: Activation } {
  const token = newToken() + newToken();
  const hash = hashOf(prefix + token);
  return { token, activation: { status: 'active', sealedCode: null, hash, activatedAt: new Date() } };
}

function unassigned(visitor: Visitor, others: AccessClient[]): Activation {
  for (;;) {
    const code = String(randomInt(1000, 10_000));
    if (!others.some((other) => activationCodeOf(visitor, other) === code))
      return {
        status: 'unassigned',
        sealedCode: visitor.tenant.vault.seal(code),
        hash: null,
        activatedAt: null,
      };
  }
}

function audit(
  visitor: Visitor,
  db: Db,
  { id, memberId, type }: AccessClient,
  action: string,
): Promise<void> {
  return recordMemberChange(db, visitor.actor, { id: memberId }, ['ACCESS_CLIENT_CHANGED', action], {
    accessClientId: id,
    type,
  });
}

export async function createClient(
  visitor: Visitor,
  userKey: string,
  typeKey: string,
  name: string,
  activation?: Activation,
): Promise<Client> {
  refuseClients(visitor);
  const { tenant, definitions } = visitor;
  const member = await locateOwner(visitor, userKey, NEEDS);
  const type = definitions.get('accessClientType', typeKey);
  if (definitions.find('group', member.groupId)?.accessClientTypes.includes(type.name) === false)
    throw new DomainError('NOT_PERMITTED', "The user's group has no access clients of this type.");
  return tenant.db.$transaction(async (db) => {
    const others = await ownClients(db, member.id);
    if (others.filter((other) => other.type === type.name).length >= type.maxPerMember)
      throw new DomainError(
        'TOO_MANY_ITEMS',
        `A user has at most ${type.maxPerMember} access clients of this type.`,
      );
    const client = await db.accessClient.create({
      data: { memberId: member.id, type: type.name, name, ...(activation ?? unassigned(visitor, others)) },
    });
    await audit(visitor, db, client, 'CREATE');
    if (activation) await audit(visitor, db, client, 'ACTIVATE');
    return { ...client, member };
  });
}

/** For the visitor's own use, so no code is needed. */
export async function createActiveClient(
  visitor: Visitor,
  typeKey: string,
  name: string,
  prefix = '',
): Promise<{ token: string; client: Client }> {
  const { token, activation } = newActivation(prefix);
  return { token, client: await createClient(visitor, 'self', typeKey, name, activation) };
}

export async function listClients(visitor: Visitor, userKey: string): Promise<Client[]> {
  refuseClients(visitor);
  const { id: memberId } = await locateOwner(visitor, userKey, NEEDS);
  return visitor.tenant.db.accessClient.findMany({
    where: { memberId, status: { not: 'removed' } },
    include: { member: true },
    orderBy: { id: 'asc' },
  });
}

/** An access client sees only itself. */
export async function readClient(visitor: Visitor, key: string): Promise<Client> {
  const { tenant, login } = visitor;
  const id = await resolveId(tenant.db, 'access_clients', key);
  const client =
    id && (await tenant.db.accessClient.findUnique({ where: { id }, include: { member: true } }));
  if (
    !client ||
    !mayOver(visitor, client.member, NEEDS) ||
    (login?.by === 'client' && login.client.id !== id)
  )
    throw notFound('access client', key);
  return client;
}

/** The token is shown once, without its prefix. */
export async function activateClient(
  visitor: Visitor,
  code: string,
  prefix = '',
): Promise<{ token: string; client: Client }> {
  refuseClients(visitor);
  const { tenant } = visitor;
  const member = signedIn(visitor);
  const subject = ['activation codes', member.id];
  await throttle(tenant, subject, ACTIVATION_TRIES);
  const { token, activation } = newActivation(prefix);
  const client = await tenant.db.$transaction(async (db) => {
    const found = (await ownClients(db, member.id)).find((each) => activationCodeOf(visitor, each) === code);
    if (!found) throw notFound('access client', 'code');
    await audit(visitor, db, found, 'ACTIVATE');
    return db.accessClient.update({ where: { id: found.id }, data: activation });
  });
  await forgetTries(tenant, subject);
  return { token, client: { ...client, member } };
}

export const CLIENT_ACTIONS = {
  block: { from: ['active'], to: 'blocked' },
  unblock: { from: ['blocked'], to: 'active' },
  unassign: { from: ['active', 'blocked'], to: 'unassigned' },
  remove: { from: ['unassigned', 'active', 'blocked'], to: 'removed' },
};

export async function actOnClient(
  visitor: Visitor,
  key: string,
  action: keyof typeof CLIENT_ACTIONS,
): Promise<void> {
  const { id, memberId } = await readClient(visitor, key);
  const { from, to } = CLIENT_ACTIONS[action];
  await visitor.tenant.db.$transaction(async (db) => {
    const all = await ownClients(db, memberId);
    const client = all.find((each) => each.id === id);
    if (!client || !from.includes(client.status))
      throw new DomainError('ILLEGAL_ACTION', `The access client is ${client?.status ?? 'removed'}.`);
    const isManager = visitor.member?.id !== memberId;
    if (client.isBlockedByManager && !isManager)
      throw new DomainError('NOT_PERMITTED', 'A manager has blocked this access client.');
    const data =
      to === 'unassigned'
        ? unassigned(visitor, all)
        : { status: to, ...(to === 'removed' && { hash: null, sealedCode: null }) };
    await db.accessClient.update({
      where: { id },
      data: { ...data, isBlockedByManager: isManager && to === 'blocked' },
    });
    await audit(visitor, db, client, action.toUpperCase());
  });
}
