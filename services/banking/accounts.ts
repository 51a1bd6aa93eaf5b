import {
  Prisma,
  type Account,
  type Asset,
  type Balance,
  type Member,
} from '../../adapters/database/generated/client.js';
import { resolveId } from '../../adapters/database/public-ids.js';
import type { MemberPermission } from '../../domain/access/permissions.js';
import { SYSTEM_ACTOR } from '../../domain/audit/actor.js';
import type { Named } from '../../domain/definitions/kind.js';
import { notFound } from '../../domain/errors.js';
import { DEFAULT_BALANCE_KEY } from '../../domain/ledger/transfer.js';
import { isManaged } from '../access/conditions.js';
import { isListed, mayOver, requirePermission, type Visitor } from '../access/visitor.js';
import { locateOwner } from '../members/locate.js';
import { lockMember } from '../members/lock.js';
import { readCurrencies } from './currencies.js';
import { openMissingAccounts } from './open-accounts.js';

export type Owner = Member | 'system';

/** A ledger account as members see it. One that has no member is the network's. */
export interface BankAccount extends Omit<Account, 'type'> {
  type: Pick<Named, 'id' | 'name' | 'label'>;
  member: Member | null;
  asset: Asset;
}

export interface AccountWithStatus extends BankAccount {
  balance: Balance;
}

/** What it takes to act for oneself, for a member whom one manages, and for the network. */
export interface Needs {
  own?: MemberPermission;
  managed: MemberPermission;
  system: MemberPermission;
}

export const TO_VIEW: Needs = { managed: 'accounts:view', system: 'systemAccounts:view' };

export function toPay(own: MemberPermission): Needs {
  return { own, managed: 'payments:asUser', system: 'payments:fromSystem' };
}

export function isSystem(key: string): boolean {
  return key.toLowerCase() === 'system';
}

export async function locateAccountOwner(visitor: Visitor, key: string, needs: Needs): Promise<Owner> {
  if (!isSystem(key)) return locateOwner(visitor, key, needs);
  requirePermission(visitor, needs.system);
  return 'system';
}

export function mayActFor(visitor: Visitor, { member }: BankAccount, needs: Needs): boolean {
  return member ? mayOver(visitor, member, needs) : visitor.permissions.has(needs.system);
}

type Reader = Pick<Visitor, 'tenant' | 'definitions'>;

function typeOf({ definitions }: Reader, { id, name, type, alias, memberId }: Account): BankAccount['type'] {
  const defined = memberId
    ? definitions.find('accountType', type)
    : definitions.all('accountType').find(({ systemAccount }) => systemAccount === alias);
  return defined ?? { id, name: type, label: name };
}

/** Oldest first. A type that the member's group has gained since they joined is opened here, when it is first needed. */
export async function accountsOf(reader: Reader, owner: Owner): Promise<AccountWithStatus[]> {
  const { tenant, definitions } = reader;
  const held = await readAccounts(reader, owner);
  if (owner === 'system' || !isListed(owner)) return held;
  const wanted = definitions.find('group', owner.groupId)?.accountTypes ?? [];
  if (wanted.every((name) => held.some(({ type }) => type.name === name))) return held;
  await tenant.db.$transaction(async (db) => {
    const member = await lockMember(db, owner.id);
    if (isListed(member)) await openMissingAccounts({ tenant, db, actor: SYSTEM_ACTOR, definitions }, member);
  });
  return readAccounts(reader, owner);
}

async function readAccounts(reader: Reader, owner: Owner): Promise<AccountWithStatus[]> {
  const { tenant, definitions } = reader;
  const currencyOf = await readCurrencies(tenant, definitions);
  const ofSystem = definitions
    .all('accountType')
    .flatMap(({ name, systemAccount: alias }) =>
      alias ? { alias, ledgerId: currencyOf(name).ledgerId, assetCode: currencyOf(name).code } : [],
    );
  const accounts = await tenant.db.account.findMany({
    where: {
      deletedAt: null,
      ...(owner === 'system' ? { memberId: null, OR: ofSystem } : { memberId: owner.id }),
    },
    include: { balances: { where: { key: DEFAULT_BALANCE_KEY, deletedAt: null } } },
    orderBy: { id: 'asc' },
  });
  return accounts.flatMap(({ balances: [balance], ...account }) => {
    const type = typeOf(reader, account);
    return balance
      ? { ...account, type, balance, asset: currencyOf(type.name), member: owner === 'system' ? null : owner }
      : [];
  });
}

export async function listAccounts(visitor: Visitor, ownerKey: string): Promise<AccountWithStatus[]> {
  return accountsOf(visitor, await locateAccountOwner(visitor, ownerKey, TO_VIEW));
}

export async function readAccount(
  visitor: Visitor,
  ownerKey: string,
  typeKey: string,
): Promise<AccountWithStatus> {
  const wanted = visitor.definitions.find('accountType', typeKey);
  const account = (await listAccounts(visitor, ownerKey)).find(({ type }) => type.id === wanted?.id);
  if (!account) throw notFound('account', typeKey);
  return account;
}

/** `key` is an id, or after `'` or if it is no number, an account number. */
export async function readAccountByKey(visitor: Visitor, key: string): Promise<AccountWithStatus> {
  const { db } = visitor.tenant;
  const id = await resolveId(db, 'accounts', key);
  const found = await db.account.findUnique({
    where: id ? { id } : { number: key.replace(/^'/, '') },
    include: { member: true },
  });
  const own =
    found && (await accountsOf(visitor, found.member ?? 'system')).find((each) => each.id === found.id);
  if (!own || !mayActFor(visitor, own, TO_VIEW)) throw notFound('account', key);
  return own;
}

/** Gives a way to find each of these accounts, whoever holds it and even if it is closed. */
export async function loadAccounts(reader: Reader, ids: string[]): Promise<(id: string) => BankAccount> {
  const rows = await reader.tenant.db.account.findMany({
    where: { id: { in: [...new Set(ids)] } },
    include: { member: true, asset: true },
  });
  const byId = new Map(rows.map((row) => [row.id, { ...row, type: typeOf(reader, row) }]));
  return (id) => byId.get(id) as BankAccount;
}

/** A query for the ids of some accounts. */
export type AccountScope = Prisma.Sql;

export function scopeOf(accounts: { id: string }[]): AccountScope {
  return Prisma.sql`SELECT unnest(${accounts.map(({ id }) => id)}::uuid[])`;
}

/** All the accounts that the visitor may see into. */
export function scopeOfVisitor(visitor: Visitor): AccountScope {
  const { member, permissions } = visitor;
  const ways = [Prisma.sql`a.member_id = ${member?.id}::uuid`];
  if (permissions.has('systemAccounts:view')) ways.push(Prisma.sql`a.member_id IS NULL`);
  if (permissions.has('accounts:view'))
    ways.push(Prisma.sql`a.member_id IN (SELECT id FROM members m WHERE ${isManaged(visitor)})`);
  return Prisma.sql`SELECT a.id FROM accounts a WHERE ${Prisma.join(ways, ' OR ')}`;
}
