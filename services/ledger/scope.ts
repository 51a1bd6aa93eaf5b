// The fee and billing routes have no ledger in their path. A caller names it in the body, and may narrow any
// request to one organization.
import type { Db } from '../../adapters/database/client.js';
import type { Account, Ledger } from '../../adapters/database/generated/client.js';
import { DomainError, fieldError } from '../../domain/errors.js';
import { keepAlive } from '../entities.js';

export interface Scope {
  organizationId?: string;
}

/** Names one thing, which must be in the organization if one is given. */
export interface InScope extends Scope {
  id: string;
}

export interface ScopedQuery extends Scope {
  ledgerId?: string;
  page: number;
  limit: number;
}

export interface CountedPage<Row> {
  rows: Row[];
  total: number;
}

export async function ledgerInScope(db: Db, { organizationId }: Scope, id: string): Promise<Ledger> {
  const ledger = await db.ledger.findUnique({ where: { id, organizationId, deletedAt: null } });
  if (ledger) return ledger;
  throw fieldError(
    'INVALID_LEDGER_ID',
    'ledgerId',
    `names no ledger${organizationId ? ' of this organization' : ''}`,
  );
}

export async function requireSegment(db: Db, ledgerId: string, id: string | null | undefined): Promise<void> {
  await keepAlive(db, 'segment', id, { field: 'segmentId', ledgerId, kind: 'INVALID_SEGMENT_ID' });
}

/** Keeps the account from being deleted until the transaction `db` ends. `field` is where the caller named it. */
export async function namedAccount(db: Db, ledgerId: string, alias: string, field: string): Promise<Account> {
  const account = await db.account.findFirst({ where: { ledgerId, alias, deletedAt: null } });
  if (!account)
    throw fieldError('NAMED_ACCOUNT_NOT_FOUND', field, `is ${alias}, and the ledger has no such account`);
  await keepAlive(db, 'account', account.id, { field, kind: 'NAMED_ACCOUNT_NOT_FOUND' });
  return account;
}

/** The `where` of a list, and its slice. */
export async function scopedPage(
  db: Db,
  { organizationId, ledgerId, page, limit }: ScopedQuery,
): Promise<{ scope: { ledgerId?: string; ledger: Scope }; slice: { skip: number; take: number } }> {
  if (!organizationId && !ledgerId && (await db.organization.count({ where: { deletedAt: null } })) > 1) {
    throw new DomainError(
      'ORGANIZATION_HEADER_MISSING',
      'There are several organizations, so give X-Organization-Id or ledgerId.',
    );
  }
  return {
    scope: { ledgerId, ledger: { organizationId } },
    slice: { skip: (page - 1) * limit, take: limit },
  };
}
