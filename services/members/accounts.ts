// What a member's status and group mean for their accounts in the ledger.
import type { Db } from '../../adapters/database/client.js';
import type { Account, Member, Prisma } from '../../adapters/database/generated/client.js';
import { DomainError } from '../../domain/errors.js';
import { isListed } from '../access/visitor.js';
import type { Editing } from '../definitions/editing.js';
import { recordEntityChange, refuseIfInUse } from '../entities.js';
import { dependantsOfAccount } from '../ledger/dependants.js';

type Writing = Pick<Editing, 'db' | 'actor'>;

/** In an account's metadata, so that a block which somebody placed for another reason outlasts this one. */
const MARK = 'blockedWithMember';

/** The accounts of a member who cannot be paid are blocked, so that no door lets money in or out. */
export async function blockAccountsByStatus(writing: Writing, member: Member): Promise<void> {
  const blocked = !isListed(member);
  await lockBalances(writing.db, member);
  for (const account of await accountsOf(writing.db, member)) {
    const { [MARK]: isMarked, ...rest } = account.metadata as Prisma.JsonObject;
    if (blocked ? account.blocked : !isMarked) continue;
    await changeAccount(writing, account, { blocked, metadata: blocked ? { ...rest, [MARK]: true } : rest });
  }
}

export async function moveAccountsToGroup(writing: Writing, member: Member): Promise<void> {
  await lockBalances(writing.db, member);
  for (const account of await accountsOf(writing.db, member))
    await changeAccount(writing, account, { segmentId: member.groupId });
}

/** No payment can reach the accounts between this and the end of the transaction. */
export async function refuseIfAccountsAreInUse(db: Db, member: Member): Promise<void> {
  if (!(await lockBalances(db, member)).every(({ isEmpty }) => isEmpty))
    throw new DomainError(
      'ACCOUNT_HAS_FUNDS',
      'A user cannot be removed while an account of theirs holds or owes funds.',
    );
  for (const account of await accountsOf(db, member))
    refuseIfInUse('account', await dependantsOfAccount(db, account));
}

function accountsOf(db: Db, { id }: Member): Promise<Account[]> {
  return db.account.findMany({ where: { memberId: id, deletedAt: null } });
}

/** In the order in which postings lock them. */
function lockBalances(db: Db, { id }: Member): Promise<{ isEmpty: boolean }[]> {
  return db.$queryRaw`
    SELECT b.available = 0 AND b.on_hold = 0 AS "isEmpty" FROM balances b JOIN accounts a ON a.id = b.account_id
    WHERE a.member_id = ${id}::uuid AND b.deleted_at IS NULL ORDER BY b.id FOR NO KEY UPDATE OF b`;
}

async function changeAccount(
  { db, actor }: Writing,
  { id, blocked, segmentId }: Account,
  data: Prisma.AccountUncheckedUpdateInput,
): Promise<void> {
  const after = await db.account.update({ where: { id }, data, select: { blocked: true, segmentId: true } });
  await recordEntityChange(db, actor, 'account', 'UPDATE', id, { before: { blocked, segmentId }, after });
}
