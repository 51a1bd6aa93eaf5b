import type { Db } from '../../adapters/database/client.js';
import type { Session } from '../../adapters/database/generated/client.js';
import { hashToken, newToken } from '../../adapters/secrets/tokens.js';
import { localTime } from '../../domain/configuration/formats.js';
import { DomainError } from '../../domain/errors.js';
import { wakeRelay } from '../events/outbox.js';
import { canMail, queueMail } from '../mail/queue.js';
import type { Tenant } from '../tenants/tenant.js';
import { countTry } from './throttle.js';
import { signedIn, type Visitor } from './visitor.js';

const MAX_SESSIONS = 50;

const ADDRESS_KNOWN_SECONDS = 90 * 86_400;

export function hashOf(token: string): string {
  return hashToken(token).toString('hex');
}

export function loggedOut(): DomainError {
  return new DomainError('LOGGED_OUT', 'The session has ended. Sign in again.');
}

/** For a visitor who has been admitted. It returns the token. The oldest sessions make room. */
export async function openSession(visitor: Visitor, wantedSeconds = Infinity): Promise<string> {
  const { tenant, channel, address } = visitor;
  const memberId = signedIn(visitor).id;
  const token = newToken() + newToken();
  const idleSeconds = Math.min(wantedSeconds, channel.setting('sessionSeconds'));
  const expiresAt = new Date(Date.now() + idleSeconds * 1000);
  await tenant.db.session.create({
    data: { hash: hashOf(token), memberId, channel: channel.name, address, idleSeconds, expiresAt },
  });
  await tenant.db.$executeRaw`DELETE FROM sessions WHERE hash IN (
    SELECT hash FROM sessions WHERE member_id = ${memberId}::uuid ORDER BY created_at DESC OFFSET ${MAX_SESSIONS})`;
  await tellOfNewAddress(visitor);
  return token;
}

async function tellOfNewAddress(visitor: Visitor): Promise<void> {
  const { tenant, configuration, address } = visitor;
  const member = signedIn(visitor);
  if (!configuration.setting('access.notifyOfNewAddresses') || !canMail(configuration, member)) return;
  if ((await countTry(tenant, ['known address', member.id, address], ADDRESS_KNOWN_SECONDS)) > 1) return;
  const fields = { address, time: localTime(configuration, new Date()) };
  await tenant.db.$transaction((db) =>
    queueMail({ tenant, db, configuration }, member, 'newAddress', fields),
  );
  wakeRelay(tenant);
}

export async function findSession({ db }: Tenant, token: string): Promise<Session | undefined> {
  return (
    (await db.session.findUnique({ where: { hash: hashOf(token), expiresAt: { gt: new Date() } } })) ??
    undefined
  );
}

/** To spare a write on every call, a session may end up to a twentieth of its time-out early. */
export async function prolong({ db }: Tenant, session: Session): Promise<Session> {
  const expiresAt = new Date(Date.now() + session.idleSeconds * 1000);
  if (expiresAt.getTime() - session.expiresAt.getTime() < session.idleSeconds * 50) return session;
  await db.session.updateMany({ where: { hash: session.hash }, data: { expiresAt } });
  return { ...session, expiresAt };
}

/** For a token that has been in a URL. Of two who race with it, one gets the new token. */
export async function replaceSession({ db }: Tenant, token: string): Promise<string> {
  const next = newToken() + newToken();
  const { count } = await db.session.updateMany({
    where: { hash: hashOf(token), expiresAt: { gt: new Date() } },
    data: { hash: hashOf(next) },
  });
  if (count === 0) throw loggedOut();
  return next;
}

export async function endSession({ db }: Tenant, { hash }: Session): Promise<void> {
  await db.session.deleteMany({ where: { hash } });
}

export async function endSessionsOf(db: Db, memberId: string, except?: Session): Promise<void> {
  await db.session.deleteMany({ where: { memberId, hash: { not: except?.hash } } });
}
