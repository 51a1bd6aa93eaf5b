// The delivery log, and what an operator does with dead letters.
import type { Db } from '../../adapters/database/client.js';
import type { Delivery, EventDeliveryStatus } from '../../adapters/database/generated/client.js';
import { firstIdAt } from '../../adapters/database/ids.js';
import { inIdOrder, type KeysetQuery, pageOf } from '../../adapters/database/keyset.js';
import type { Actor } from '../../domain/audit/actor.js';
import { DomainError } from '../../domain/errors.js';
import type { OutboxEvent } from '../../domain/events/event.js';
import { recordChange } from '../audit/record.js';
import { orNotFound } from '../entities.js';
import type { Tenant } from '../tenants/tenant.js';
import { wakeRelay } from './outbox.js';

export interface DeliveryFilter {
  id?: string;
  status?: EventDeliveryStatus;
  destination?: string;
  eventId?: string;
  eventType?: string;
}

const KEPT_MS = 30 * 24 * 60 * 60_000;
const ARCHIVE_PAGE = 2000;

export async function listDeliveries(
  { db }: Tenant,
  filter: Omit<DeliveryFilter, 'id'>,
  keyset: KeysetQuery,
): Promise<{ rows: Delivery[]; hasMore: boolean }> {
  return pageOf(await db.delivery.findMany(inIdOrder(filter, keyset)), keyset);
}

export async function getDelivery(db: Db, id: string): Promise<Delivery> {
  return orNotFound('delivery', id, await db.delivery.findUnique({ where: { id } }));
}

/** Queues again, or gives up, each dead letter that the filter takes in, and says how many. */
export async function settleDeadLetters(
  tenant: Tenant,
  actor: Actor,
  action: 'RETRY' | 'DISCARD',
  filter: Pick<DeliveryFilter, 'id' | 'destination'>,
): Promise<number> {
  const where = { ...filter, status: 'dead' as const };
  const settled = await tenant.db.$transaction(async (db) => {
    const groups = await db.delivery.groupBy({ by: 'destination', where });
    const destinations = groups.map(({ destination }) => destination);
    const { count } = await db.delivery.updateMany({
      where: { ...where, destination: { in: destinations } },
      data: action === 'RETRY' ? { status: 'pending', tries: 0, dueAt: new Date() } : { status: 'discarded' },
    });
    if (count === 0 && filter.id !== undefined)
      throw new DomainError(
        'NOT_A_DEAD_LETTER',
        `The delivery is ${(await getDelivery(db, filter.id)).status}.`,
      );
    if (count === 0) return 0;

    if (action === 'RETRY') await announceDue(db, destinations);
    await recordChange(db, {
      eventType: action === 'RETRY' ? 'DEAD_LETTERS_RETRIED' : 'DEAD_LETTERS_DISCARDED',
      action,
      resourceType: 'delivery',
      resourceId: filter.id ?? filter.destination ?? 'all',
      actor,
      context: { count },
    });
    return count;
  });
  wakeRelay(tenant);
  return settled;
}

export async function announceDue(db: Db, destinations: string[]): Promise<void> {
  const events = destinations.map((destination): OutboxEvent => ({
    type: 'delivery.due',
    payload: { destination },
  }));
  await db.outboxEvent.createMany({ data: events });
}

/** Moves old deliveries to the tenant's files, a page to a file. A dead letter stays until someone deals with it. */
export async function archiveDeliveries({ db, files }: Tenant): Promise<void> {
  const where = {
    id: { lt: firstIdAt(Date.now() - KEPT_MS) },
    status: { in: ['delivered', 'discarded'] as EventDeliveryStatus[] },
  };
  for (;;) {
    const page = await db.delivery.findMany({ where, orderBy: { id: 'asc' }, take: ARCHIVE_PAGE });
    const [first] = page;
    if (!first) return;
    const lines = page.map((delivery) => `${JSON.stringify(delivery)}\n`).join('');
    await files.put(
      `deliveries/${first.createdAt.toISOString().slice(0, 10)}-${first.id}.jsonl`,
      Buffer.from(lines),
    );
    await db.delivery.deleteMany({ where: { id: { in: page.map(({ id }) => id) } } });
  }
}
