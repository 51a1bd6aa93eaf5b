import { NIL, v7 as uuidv7 } from 'uuid';
import type { Db } from '../../adapters/database/client.js';
import { type Backtest, type BacktestChange, Prisma } from '../../adapters/database/generated/client.js';
import { createdWithin } from '../../adapters/database/keyset.js';
import type { Actor } from '../../domain/audit/actor.js';
import type { OutboxEvent } from '../../domain/events/event.js';
import { type BacktestTally, EMPTY_TALLY, retry } from '../../domain/screening/backtest.js';
import { compileRule, type Rule } from '../../domain/screening/rules.js';
import { orNotFound, recordCreation } from '../entities.js';
import { wakeRelay } from '../events/outbox.js';
import type { Tenant } from '../tenants/tenant.js';
import { getControl } from './controls.js';
import { validationsById } from './history.js';
import { readSettings, ruleOf } from './policy.js';

export interface BacktestProgress {
  checked: number;
  total: number;
  changed: number;
  isDone: boolean;
}

const PAGE_SIZE = 1000;
const MAX_CHANGES_KEPT = 10_000;

/** It takes the rule as it is now. The outbox starts its workflow. */
export async function requestBacktest(
  tenant: Tenant,
  actor: Actor,
  ruleId: string,
  range: { startsAt: Date; endsAt: Date },
): Promise<Backtest> {
  const backtest = await tenant.db.$transaction(async (db) => {
    const rule = ruleOf(
      await getControl(db, { kind: 'rule', id: ruleId }),
    ) as unknown as Prisma.InputJsonObject;
    const event: OutboxEvent = { type: 'backtest.requested', payload: { backtestId: uuidv7() } };
    await db.outboxEvent.create({ data: event });
    const data = { id: event.payload.backtestId, ruleId, rule, tally: { ...EMPTY_TALLY }, ...range };
    return recordCreation(db, actor, 'backtest', await db.backtest.create({ data }));
  });
  wakeRelay(tenant);
  return backtest;
}

export async function getBacktest(db: Db, id: string): Promise<Backtest> {
  return orNotFound('backtest', id, await db.backtest.findUnique({ where: { id } }));
}

/** Oldest first. It gives one more than `limit` if there are more. */
export function listChanges(
  { db }: Tenant,
  backtestId: string,
  { limit, after = NIL }: { limit: number; after?: string },
): Promise<BacktestChange[]> {
  return db.backtestChange.findMany({
    where: { backtestId, validationId: { gt: after } },
    orderBy: { validationId: 'asc' },
    take: limit + 1,
  });
}

/** The findings commit with the cursor, so a page that is run twice counts once. */
export function backtestPage(tenant: Tenant, id: string): Promise<BacktestProgress> {
  const testPage = async (db: Db): Promise<BacktestProgress> => {
    await db.$executeRaw`SELECT FROM backtests WHERE id = ${id}::uuid FOR NO KEY UPDATE`;
    const backtest = await getBacktest(db, id);
    const inRange = Prisma.sql`NOT t.is_approval AND ${createdWithin({ from: backtest.startsAt, to: backtest.endsAt })}`;
    const total = backtest.total ?? (await count(db, inRange));
    const page = await db.$queryRaw<{ id: string }[]>`
      SELECT id FROM validations t WHERE ${inRange} AND id > ${backtest.lastValidationId ?? NIL}::uuid ORDER BY id LIMIT ${PAGE_SIZE}`;

    const tally = backtest.tally as unknown as BacktestTally;
    const room = Math.max(0, MAX_CHANGES_KEPT - tally.changed);
    const [rule, { defaultDecision }] = [
      compileRule(backtest.rule as unknown as Rule),
      await readSettings(db),
    ];
    const changes = (
      await validationsById(
        db,
        page.map((row) => row.id),
      )
    ).flatMap((record) => {
      const change = retry(rule, record, defaultDecision, tally);
      return change ? { backtestId: id, validationId: record.id, ...change } : [];
    });
    await db.backtestChange.createMany({
      data: changes.slice(0, room) as Prisma.BacktestChangeCreateManyInput[],
    });

    const isDone = page.length < PAGE_SIZE;
    const end = isDone ? { status: 'completed', finishedAt: new Date(), total: tally.checked } : { total };
    await db.backtest.update({
      where: { id },
      data: { tally: { ...tally }, lastValidationId: page.at(-1)?.id, ...end },
    });
    return { checked: tally.checked, total: end.total, changed: tally.changed, isDone };
  };
  return tenant.db.$transaction(testPage, { timeout: 10 * 60_000 });
}

export async function markCancelled({ db }: Tenant, id: string): Promise<void> {
  await db.backtest.updateMany({
    where: { id, status: 'running' },
    data: { status: 'cancelled', finishedAt: new Date() },
  });
}

async function count(db: Db, inRange: Prisma.Sql): Promise<number> {
  const [row] = await db.$queryRaw<{ count: bigint }[]>`SELECT count(*) FROM validations t WHERE ${inRange}`;
  return Number(row?.count);
}
