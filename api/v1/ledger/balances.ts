import { z } from 'zod';
import type { ErrorKind } from '../../../domain/errors.js';
import { overdraft } from '../../../domain/ledger/balance.js';
import { externalAlias } from '../../../domain/ledger/transfer.js';
import { formatShortAmount } from '../../../domain/money/amount.js';
import { accountByAlias } from '../../../services/ledger/accounts.js';
import { type LedgerRef, requireLedger } from '../../../services/ledger/ledgers.js';
import type { Tenant } from '../../../services/tenants/tenant.js';
import { type Route, route } from '../../http/route.js';
import { text } from '../fields.js';
import { entityReply, toEntityReply } from './entity.js';
import { pageQuery } from './page-query.js';
import { LEDGER_ERRORS, LEDGER_PATH, ledgerParams } from './paths.js';

const balanceReply = entityReply
  .extend({
    organizationId: z.guid(),
    ledgerId: z.guid(),
    accountId: z.guid(),
    alias: z.string(),
    key: z.string(),
    assetCode: z.string(),
    available: z.string(),
    onHold: z.string(),
    version: z.int(),
    accountType: z.string(),
    allowSending: z.boolean(),
    allowReceiving: z.boolean(),
    overdraftUsed: z.string().describe('How much of the credit limit is in use.'),
    creditLimit: z.string().nullable().describe('How far `available` may go below zero. Null is no limit.'),
    upperLimit: z.string().nullable().describe('The most that the balance may hold. Null is no limit.'),
  })
  .meta({ id: 'Balance' });

const balanceList = z.object({ items: z.array(balanceReply), limit: z.int() });

const listing = {
  method: 'get',
  tag: 'Ledger',
  permission: 'ledger:read',
  responses: { 200: { description: "The account's balances", schema: balanceList } },
  errors: [...LEDGER_ERRORS, 'ALIAS_NOT_FOUND', 'PAGE_LIMIT_TOO_HIGH'] as ErrorKind[],
} as const;

const query = pageQuery.pick({ limit: true });

export const balanceRoutes: Route[] = [
  route({
    ...listing,
    id: 'listBalancesByAlias',
    path: `${LEDGER_PATH}/accounts/alias/{alias}/balances`,
    summary: "List an account's balances, by its alias",
    request: { params: ledgerParams.extend({ alias: text(100).meta({ example: '@c1' }) }), query },
    handle: async ({ tenant, params, query }) => ({
      status: 200,
      body: await listBalances(tenant, params, params.alias, query.limit),
    }),
  }),

  route({
    ...listing,
    id: 'listExternalBalances',
    path: `${LEDGER_PATH}/accounts/external/{code}/balances`,
    summary: "List the balances of an asset's external account",
    request: { params: ledgerParams.extend({ code: text(100).meta({ example: 'UNITS' }) }), query },
    handle: async ({ tenant, params, query }) => ({
      status: 200,
      body: await listBalances(tenant, params, externalAlias(params.code), query.limit),
    }),
  }),
];

async function listBalances(
  tenant: Tenant,
  { organizationId, ledgerId }: LedgerRef,
  alias: string,
  limit: number,
): Promise<z.input<typeof balanceList>> {
  await requireLedger(tenant, { organizationId, ledgerId });
  const account = await accountByAlias(tenant, ledgerId, alias);
  const format = (amount: { toFixed: () => string }): string =>
    formatShortAmount(amount.toFixed(), account.asset.scale);

  const items = account.balances.slice(0, limit).map((balance) => ({
    ...toEntityReply(balance),
    organizationId,
    ledgerId,
    accountId: account.id,
    alias,
    key: balance.key,
    assetCode: account.assetCode,
    available: format(balance.available),
    onHold: format(balance.onHold),
    version: Number(balance.version),
    accountType: account.type,
    allowSending: balance.allowSending,
    allowReceiving: balance.allowReceiving,
    overdraftUsed: formatShortAmount(overdraft(balance.available.toFixed()), account.asset.scale),
    creditLimit: balance.creditLimit && format(balance.creditLimit),
    upperLimit: balance.upperLimit && format(balance.upperLimit),
  }));
  return { items, limit };
}
