import type { Db } from '../../adapters/database/client.js';
import type { SmsSettings } from '../../domain/sms/settings.js';
import type { Tenant } from '../tenants/tenant.js';

/** One member's inbound text, and the transaction in which it is being dealt with. */
export interface Exchange {
  tenant: Tenant;
  settings: SmsSettings;
  textId: string;
  memberId: string;
  db: Db;
}

/** Runs `work` in one transaction. A member's exchanges take turns, so that their counts are exact. */
export function inExchange<Result>(
  context: Omit<Exchange, 'db'>,
  work: (exchange: Exchange) => Promise<Result>,
): Promise<Result> {
  return context.tenant.db.$transaction(async (db) => {
    await db.$executeRaw`SELECT FROM members WHERE id = ${context.memberId}::uuid FOR NO KEY UPDATE`;
    return work({ ...context, db });
  });
}
