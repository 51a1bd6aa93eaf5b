import type { Db } from '../../adapters/database/client.js';
import type { Actor } from '../../domain/audit/actor.js';

export interface Change {
  eventType: string;
  action: 'CREATE' | 'UPDATE' | 'DELETE' | 'BLOCK';
  resourceType: string;
  resourceId: string;
  actor: Actor;
  context: object;
}

/** `db` is the transaction that makes the change. Payments are recorded by `post_payments` instead. */
export async function recordChange(db: Db, { actor, ...change }: Change): Promise<void> {
  await db.auditEvent.createMany({ data: { ...change, actor: { ...actor }, result: 'SUCCESS' } });
}
