import { type Member, Prisma } from '../../adapters/database/generated/client.js';
import { firstIdAt } from '../../adapters/database/ids.js';
import type { Actor } from '../../domain/audit/actor.js';
import { notFound } from '../../domain/errors.js';
import { isPublicId, isUuid } from '../../domain/ids.js';
import type { MinorUnits } from '../../domain/money/amount.js';
import type { Visitor } from '../access/visitor.js';
import { type AccountScope, type BankAccount, loadAccounts, scopeOfVisitor } from './accounts.js';
import { CHANNEL } from './filters.js';
import { FEE_ID, PLAN_NUMBER, TRANSFER_KIND } from './history.js';

export const AUTHORIZATION_STATUSES = ['pending', 'authorized', 'denied', 'canceled', 'expired'] as const;

/** A ledger transaction as one of its parties sees it: their own leg, and the first that faces it. */
export interface SeenTransaction {
  id: string;
  number: string;
  date: Date;
  amount: MinorUnits;
  from: BankAccount;
  to: BankAccount;
  route: string | null;
  description: string | null;
  channel: string;
  transferKind: string;
  isPosted: boolean;
  /** Only for one that was held. */
  authorizationStatus: (typeof AUTHORIZATION_STATUSES)[number] | null;
  reviewId: string | null;
  /** Numbers. */
  planNumber: string | null;
  chargebackOf: string | null;
  chargedBackBy: string | null;
  isWhollyReverted: boolean;
}

/** For a transaction `t`. */
export const AUTHORIZATION_STATUS = Prisma.sql`CASE
  WHEN t.held_legs IS NULL THEN NULL WHEN t.status = 'PENDING' THEN 'pending' WHEN t.status = 'APPROVED' THEN 'authorized'
  WHEN t.cancel_reason = 'rejected' THEN 'denied' WHEN t.cancel_reason = 'expired' THEN 'expired' ELSE 'canceled' END`;

/** Those of the transactions that an account of `scope` has an entry in. A payee has none until a hold is committed. */
export async function loadTransactions(
  visitor: Visitor,
  scope: AccountScope,
  where: Prisma.Sql,
): Promise<SeenTransaction[]> {
  const leg = (types: Prisma.Sql): Prisma.Sql => Prisma.sql`
    SELECT b.account_id, e.amount, b.account_id IN (${scope}) AS is_own FROM entries e JOIN balances b ON b.id = e.balance_id
    WHERE e.transaction_id = t.id AND e.type IN (${types}) ORDER BY is_own DESC, e.is_fee, e.sequence LIMIT 1`;
  const rows = await visitor.tenant.db.$queryRaw<
    (Omit<SeenTransaction, 'from' | 'to'> & { fromId: string; toId: string })[]
  >`
    SELECT t.id, t.number::text, t.created_at AS date, t.route, t.description, ${CHANNEL} AS channel,
      (CASE WHEN payer.is_own THEN payer.amount ELSE payee.amount END)::text AS amount, payer.account_id AS "fromId",
      coalesce(payee.account_id, (
        SELECT b.account_id FROM jsonb_array_elements(t.held_legs) WITH ORDINALITY held (leg, place)
        JOIN balances b ON b.id = (leg ->> 'balance_id')::uuid WHERE leg ->> 'side' = 'to' ORDER BY place LIMIT 1
      )) AS "toId",
      ${TRANSFER_KIND} AS "transferKind", t.status = 'APPROVED' AS "isPosted", ${AUTHORIZATION_STATUS} AS "authorizationStatus",
      (SELECT id FROM reviews WHERE transaction_id = t.id) AS "reviewId", t.reverted_amount = t.amount AS "isWhollyReverted",
      ${PLAN_NUMBER}::text AS "planNumber",
      (SELECT number::text FROM transactions WHERE id = t.parent_transaction_id) AS "chargebackOf",
      (SELECT max(number)::text FROM transactions WHERE parent_transaction_id = t.id) AS "chargedBackBy"
    FROM transactions t
    CROSS JOIN LATERAL (${leg(Prisma.sql`'DEBIT', 'ON_HOLD'`)}) payer LEFT JOIN LATERAL (${leg(Prisma.sql`'CREDIT'`)}) payee ON true
    WHERE ${where} AND t.status <> 'NOTED' AND (payer.is_own OR payee.is_own)`;
  return withAccounts(visitor, rows);
}

/** `key` is its number, or its UUID. */
export async function findTransaction(visitor: Visitor, key: string): Promise<SeenTransaction | undefined> {
  if (!isUuid(key) && !isPublicId(key)) return undefined;
  const where = isUuid(key) ? Prisma.sql`t.id = ${key}::uuid` : Prisma.sql`t.number = ${key}::bigint`;
  return (await loadTransactions(visitor, scopeOfVisitor(visitor), where))[0];
}

export async function findTransactionOfPayment(
  visitor: Visitor,
  paymentId: string,
): Promise<SeenTransaction | undefined> {
  const payment = await visitor.tenant.db.payment.findUnique({ where: { id: paymentId } });
  return payment?.transactionId ? findTransaction(visitor, payment.transactionId) : undefined;
}

export async function readTransaction(visitor: Visitor, key: string): Promise<SeenTransaction> {
  const found = await findTransaction(visitor, key);
  if (!found) throw notFound('transaction', key);
  return found;
}

/** The member who made it, if one did. The audit log knows, and its ids start with their time. */
export async function madeBy(
  { tenant: { db } }: Visitor,
  { id }: SeenTransaction,
): Promise<Member | undefined> {
  const { paymentId, createdAt } = await db.entry.findFirstOrThrow({
    where: { transactionId: id },
    orderBy: { sequence: 'asc' },
  });
  const around = { gte: firstIdAt(createdAt.getTime() - 1000), lt: firstIdAt(createdAt.getTime() + 1000) };
  const event = await db.auditEvent.findFirst({ where: { id: around, resourceId: paymentId } });
  const actor = event?.actor as Actor | undefined;
  return (
    (actor?.type === 'user' &&
      isUuid(actor.id) &&
      (await db.member.findUnique({ where: { id: actor.id } }))) ||
    undefined
  );
}

export interface SeenFee {
  id: string;
  label: string | null;
  amount: MinorUnits;
  from: BankAccount;
  to: BankAccount;
}

/** The fees that an account which the visitor sees into paid or collected. */
async function feesOf(visitor: Visitor, transaction: SeenTransaction): Promise<SeenFee[]> {
  const scope = scopeOfVisitor(visitor);
  // A fee that was added has a debit of its own, and its id is that entry's. One that was deducted has only its credit.
  const rows = await visitor.tenant.db.$queryRaw<
    (Omit<SeenFee, 'from' | 'to'> & { fromId: string; toId: string })[]
  >`
    SELECT (${FEE_ID})::text AS id, credit.description AS label, credit.amount::text, payer.id AS "fromId", b.account_id AS "toId"
    FROM transactions t JOIN entries credit ON credit.transaction_id = t.id AND credit.is_fee AND credit.type = 'CREDIT'
    JOIN balances b ON b.id = credit.balance_id
    JOIN accounts payer ON payer.id IN (${transaction.from.id}::uuid, ${transaction.to.id}::uuid) AND payer.alias = credit.metadata ->> 'source'
    CROSS JOIN LATERAL (
      SELECT o.sequence FROM entries o JOIN balances ob ON ob.id = o.balance_id
      WHERE o.transaction_id = t.id AND (o.id = credit.id OR o.is_fee AND o.type = 'DEBIT' AND ob.account_id = payer.id
        AND o.amount = credit.amount AND o.description IS NOT DISTINCT FROM credit.description)
      ORDER BY o.id = credit.id LIMIT 1
    ) e
    WHERE t.id = ${transaction.id}::uuid AND (payer.id IN (${scope}) OR b.account_id IN (${scope})) ORDER BY credit.sequence`;
  return withAccounts(visitor, rows);
}

/** A transfer is a transaction that has posted, or one of its fees. A collector's own entry leads to the transaction. */
export async function readTransfer(
  visitor: Visitor,
  key: string,
): Promise<{ transaction: SeenTransaction; fees: SeenFee[]; fee?: SeenFee }> {
  const isFee = isPublicId(key) && key.startsWith('-');
  const transaction = await findTransaction(visitor, isFee ? String(-BigInt(key) / 1048576n) : key);
  const fees = transaction?.isPosted ? await feesOf(visitor, transaction) : [];
  const fee = fees.find(({ id }) => id === key);
  if (!transaction?.isPosted) throw notFound('transfer', key);
  return { transaction, fees, fee };
}

async function withAccounts<Row extends Record<'fromId' | 'toId', string>>(
  visitor: Visitor,
  rows: Row[],
): Promise<(Omit<Row, 'fromId' | 'toId'> & Record<'from' | 'to', BankAccount>)[]> {
  const accountWith = await loadAccounts(
    visitor,
    rows.flatMap(({ fromId, toId }) => [fromId, toId]),
  );
  return rows.map(({ fromId, toId, ...row }) => ({
    ...row,
    from: accountWith(fromId),
    to: accountWith(toId),
  }));
}
