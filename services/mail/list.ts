import type { Mail } from '../../adapters/database/generated/client.js';
import type { Tenant } from '../tenants/tenant.js';

export const MAILS_A_PAGE = 100;

/** Newest first, and without their words. */
export function listMails(
  { db }: Tenant,
  { status, before }: { status?: Mail['status']; before?: string },
): Promise<Omit<Mail, 'sealed' | 'sentAt'>[]> {
  return db.mail.findMany({
    where: { status, id: { lt: before } },
    omit: { sealed: true, sentAt: true },
    orderBy: { id: 'desc' },
    take: MAILS_A_PAGE,
  });
}
