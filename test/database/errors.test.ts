import { afterAll, afterEach, beforeAll, describe, expect, jest, test } from '@jest/globals';
import { createBudget } from '../../adapters/database/budget.js';
import { withinTimeLimit } from '../../adapters/database/client.js';
import { describePassingFault, isPassingFault } from '../../adapters/database/errors.js';
import { SYSTEM_ACTOR } from '../../domain/audit/actor.js';
import { updateOrganization } from '../../services/ledger/organizations.js';
import { openTenant } from '../support/tenant.js';

const withCode = (code) => Object.assign(new Error('Failed'), { code });

test.each([
  'ECONNREFUSED',
  'EMFILE',
  'ENOENT',
  'EADDRNOTAVAIL',
  'EAI_AGAIN',
  '40P01',
  '53300',
  '57P01',
  '08006',
  'P2028',
])('%s is waited out, however deep it is wrapped', (code) => {
  expect([withCode(code), new Error('Outer', { cause: withCode(code) })].map(isPassingFault)).toEqual([
    true,
    true,
  ]);
});

test.each(['23514', '22P02', 'P2002', 'ERR_INVALID_ARG_TYPE', undefined])('%s is a fault', (code) => {
  expect(isPassingFault(withCode(code))).toBe(false);
});

describe('a wait that runs out is a passing fault, and is named', () => {
  let opened;
  beforeAll(async () => (opened = await openTenant()));
  afterEach(() => jest.useRealTimers());
  afterAll(() => opened.close());

  const toldOf = (work) => work.catch((error) => isPassingFault(error) && describePassingFault(error));

  test("a search's", async () => {
    const searching = withinTimeLimit(opened.tenant.db, async (db) => {
      await db.$executeRaw`SET LOCAL statement_timeout = '10ms'`;
      await db.$executeRaw`SELECT pg_sleep(5)`;
    });
    expect(await toldOf(searching)).toContain('more than 8 seconds. Narrow it');
  });

  test("a change's, for a lock", async () => {
    const { tenant, ledger } = opened;
    const told = await tenant.db.$transaction(async (db) => {
      await db.$executeRaw`SELECT FROM organizations FOR UPDATE`;
      return toldOf(updateOrganization(tenant, SYSTEM_ACTOR, ledger.organizationId, { legalName: 'New' }));
    });
    expect(told).toContain('locked for 2 seconds');
  });

  test('that for a connection', async () => {
    jest.useFakeTimers({ doNotFake: ['nextTick'] });
    const told = toldOf(new (createBudget(0, () => {}).Client)(opened.url).connect());
    jest.advanceTimersByTime(4000);
    expect(await told).toContain('in use for 4 seconds');
  });
});
