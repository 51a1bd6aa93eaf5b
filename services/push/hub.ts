import { networkOf } from '../../adapters/http/addresses.js';
import { type Loop, startLoop } from '../../adapters/loop.js';
import type { Signals } from '../../adapters/signals/signals.js';
import { DomainError, RateLimitError } from '../../domain/errors.js';
import type { Visitor } from '../access/visitor.js';
import type { TenantDirectory } from '../tenants/directory.js';
import type { Tenant } from '../tenants/tenant.js';
import { deliver } from './deliver.js';
import type { Listener, Outlet } from './listener.js';
import { PUSH_SIGNALS } from './publish.js';
import type { Subscription } from './subscribe.js';
import { watch } from './watch.js';

/** The open streams of this process. */
export interface PushHub {
  /** Refuses past a bound, before it calls `subscribe`. It returns what to call once the connection has closed. */
  join: (visitor: Visitor, outlet: Outlet, subscribe: () => Promise<Subscription>) => Promise<() => void>;
  /** Ends every stream, and takes no more. Their clients reconnect, and resume. */
  stop: () => Promise<void>;
}

const MAX_STREAMS = { member: 10, address: 200, process: 5000 };
/** Nobody knows when another stream will close. */
const RETRY_AFTER_SECONDS = 30;

const SHORTEST_PAUSE_MS = 1000;
const PAUSE_FOR_EACH_MS = 2;

/** A tenant's listeners, and the one loop that serves them all. */
interface Room {
  listeners: Set<Listener>;
  loop: Loop;
}

export function createPushHub(tenants: TenantDirectory, signals: Signals): PushHub {
  const rooms = new Map<string, Room>();
  const counts = new Map<string, number>();
  let isStopping = false;
  signals.listen(PUSH_SIGNALS, ({ subject: tenantId }) => rooms.get(tenantId)?.loop.wake());

  function takePlace({ tenant, member, address }: Visitor): () => void {
    if (isStopping)
      throw new DomainError('UNAVAILABLE', 'This server is stopping, and takes no more streams.');
    if ((counts.get('process') ?? 0) >= MAX_STREAMS.process)
      throw new DomainError('UNAVAILABLE', `This server is at its bound of ${MAX_STREAMS.process} streams.`);
    const own = [
      { key: `${tenant.id} ${networkOf(address)}`, most: MAX_STREAMS.address, whose: 'An address' },
      ...(member ? [{ key: `${tenant.id} ${member.id}`, most: MAX_STREAMS.member, whose: 'A user' }] : []),
    ];
    const full = own.find(({ key, most }) => (counts.get(key) ?? 0) >= most);
    if (full)
      throw new RateLimitError(`${full.whose} may have ${full.most} streams open.`, RETRY_AFTER_SECONDS);

    const count = (change: number): void => {
      for (const key of ['process', ...own.map(({ key }) => key)]) {
        const total = (counts.get(key) ?? 0) + change;
        if (total === 0) counts.delete(key);
        else counts.set(key, total);
      }
    };
    count(1);
    return () => count(-1);
  }

  function enter(listener: Listener): () => void {
    const { tenant } = listener.visitor;
    const room = rooms.get(tenant.id) ?? openRoom(tenants, tenant);
    rooms.set(tenant.id, room);
    room.listeners.add(listener);
    room.loop.wake();
    return () => {
      room.listeners.delete(listener);
      if (room.listeners.size > 0) return;
      rooms.delete(tenant.id);
      void room.loop.stop();
    };
  }

  return {
    async join(visitor, outlet, subscribe) {
      const givePlaceBack = takePlace(visitor);
      const subscription = await subscribe().catch((error: unknown) => {
        givePlaceBack();
        throw error;
      });
      const leave = enter({ ...subscription, visitor, outlet });
      if (isStopping) outlet.end();
      return () => {
        leave();
        givePlaceBack();
      };
    },

    async stop() {
      isStopping = true;
      const open = [...rooms.values()];
      for (const { listeners } of open) for (const { outlet } of listeners) outlet.end();
      await Promise.all(open.map(({ loop }) => loop.stop()));
    },
  };
}

/** A signal only brings the delivery forward, so one that is lost delays an event by a pause. */
function openRoom(tenants: TenantDirectory, { id }: Tenant): Room {
  const listeners = new Set<Listener>();
  const pauseMs = (): number => Math.max(SHORTEST_PAUSE_MS, listeners.size * PAUSE_FOR_EACH_MS);
  let nextLookAt = 0;

  async function turn(): Promise<'more' | 'done'> {
    // Asked each time, which keeps the tenant open and shows a suspension.
    const tenant = await tenants.find(id);
    if (!tenant || tenant.isSuspended) {
      for (const { outlet } of listeners) outlet.end();
      return 'done';
    }
    if (performance.now() >= nextLookAt) {
      nextLookAt = performance.now() + pauseMs();
      await watch(tenant, [...listeners]);
    }
    return (await deliver(tenant, [...listeners])) ? 'more' : 'done';
  }

  const log = tenants.home.log.child({ tenantId: id });
  return { listeners, loop: startLoop('The push streams', log, turn, pauseMs) };
}
