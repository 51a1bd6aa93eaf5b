import pg from 'pg';
import { WaitEnded } from './errors.js';

/** A bound on the connections of many pools together. One that needs a connection takes another's idle one. */
export interface ConnectionBudget {
  Client: typeof pg.Client;
  watch: (pool: pg.Pool) => void;
}

// Inside the pool's own wait, which cannot interrupt this one.
const WAIT_MS = 4000;

export function createBudget(size: number, report: (inUse: number) => void): ConnectionBudget {
  let taken = 0;
  const waiting: (() => void)[] = [];
  /** Connections that are being closed for those who wait. */
  let closing = 0;
  /** The longest idle first. */
  const idle = new Map<pg.PoolClient, pg.Pool>();

  function take(): Promise<void> {
    if (taken < size) {
      report(++taken);
      return Promise.resolve();
    }
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        waiting.splice(waiting.indexOf(admit), 1);
        reject(
          new WaitEnded(
            `All of MULTI_TENANT_MAX_CONNECTIONS stayed in use for ${WAIT_MS / 1000} seconds. Try again soon.`,
          ),
        );
      }, WAIT_MS);
      const admit = (): void => {
        clearTimeout(timer);
        resolve();
      };
      waiting.push(admit);
      const spare = [...idle.values()].find((pool) => hasSpare(pool));
      if (!spare) return;
      closing += 1;
      closeOne(spare);
    });
  }

  function giveBack(): void {
    closing = Math.max(0, closing - 1);
    const next = waiting.shift();
    if (next) next();
    else report(--taken);
  }

  class Client extends pg.Client {
    override connect(): Promise<pg.Client>;
    override connect(callback: (error: Error) => void): void;
    override connect(callback?: (error: Error) => void): Promise<pg.Client> | undefined {
      const connecting = take().then(() => {
        this.once('end', giveBack);
        return super.connect();
      });
      if (!callback) return connecting;
      connecting.then(() => (callback as () => void)(), callback);
      return undefined;
    }
  }

  function watch(pool: pg.Pool): void {
    pool.on('acquire', (client) => idle.delete(client));
    pool.on('remove', (client) => idle.delete(client));
    pool.on('release', (isClosing: unknown, client) => {
      if (isClosing) return;
      if (waiting.length <= closing) idle.set(client, pool);
      else {
        // Otherwise a busy pool would keep its connections for its own queue, and starve the others.
        closing += 1;
        void (client as unknown as pg.Client).end();
      }
    });
  }

  return { Client, watch };
}

/**
 * Closes a pool's idle connections, and each of the others when its work is done. The pool is not ended, so
 * whoever still holds it is served, with a connection for each use.
 */
export function retire(pool: pg.Pool): void {
  pool.options.maxUses = 1;
  while (hasSpare(pool)) closeOne(pool);
}

function hasSpare({ idleCount, waitingCount, ending }: pg.Pool): boolean {
  return !ending && idleCount > waitingCount;
}

function closeOne(pool: pg.Pool): void {
  pool.connect().then(
    (client) => client.release(true),
    () => undefined,
  );
}
