import { hashToken, matchesToken } from '../../../adapters/secrets/tokens.js';
import { RPC, RpcError } from '../errors.js';

export interface Owner {
  tenantId: string;
  actorId: string;
  credential: string;
}

interface Ending {
  end: () => Promise<void>;
}

export interface SessionTable<Session> {
  add: (id: string, owner: Owner, session: Session) => void;
  /** Someone else's session is answered as an unknown one is. */
  use: (id: string, owner: Owner) => Session;
  end: (id: string) => Promise<void>;
  endAll: () => Promise<void>;
}

const SESSION_BOUNDS = { perCaller: 20, perTenant: 200, perProcess: 1000, idleMs: 30 * 60_000 };

export function createSessionTable<Session extends Ending>(
  bounds = SESSION_BOUNDS,
  now: () => number = Date.now,
): SessionTable<Session> {
  // In order of use, the least recent first.
  const entries = new Map<string, { owner: Owner; session: Session; usedAt: number }>();

  async function end(id: string): Promise<void> {
    const entry = entries.get(id);
    entries.delete(id);
    await entry?.session.end();
  }

  function endIdle(): void {
    for (const [id, { usedAt }] of entries) {
      if (now() - usedAt < bounds.idleMs) return;
      void end(id);
    }
  }

  return {
    add(id, owner, session) {
      endIdle();
      const ofTenant = [...entries].filter(([, entry]) => entry.owner.tenantId === owner.tenantId);
      const own = ofTenant.filter(([, entry]) => entry.owner.actorId === owner.actorId);
      // Few clients say goodbye, so a caller's stalest session makes way. Nobody else's ever does.
      if (own[0] && own.length >= bounds.perCaller) void end(own[0][0]);
      else if (ofTenant.length >= bounds.perTenant) throw noRoom(`The tenant has ${bounds.perTenant}`, 429);
      else if (entries.size >= bounds.perProcess) throw noRoom(`The server has ${bounds.perProcess}`, 503);
      entries.set(id, { owner, session, usedAt: now() });
    },

    use(id, { tenantId, credential }) {
      endIdle();
      const entry = entries.get(id);
      if (entry?.owner.tenantId !== tenantId || !matchesToken(credential, hashToken(entry.owner.credential)))
        throw new RpcError(
          RPC.NO_SESSION,
          'There is no such session. Send initialize again.',
          undefined,
          404,
        );
      entries.delete(id);
      entries.set(id, { ...entry, usedAt: now() });
      return entry.session;
    },

    end,
    async endAll() {
      await Promise.all([...entries.keys()].map(end));
    },
  };
}

function noRoom(whose: string, status: number): RpcError {
  return new RpcError(RPC.REFUSED, `${whose} sessions open, which is its limit.`, undefined, status);
}
