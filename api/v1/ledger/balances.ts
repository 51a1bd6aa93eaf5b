import { z } from 'zod';
import type { ErrorKind } from '../../../domain/errors.js';
import { addBalance, deleteBalance, getBalance, updateBalance } from '../../../services/ledger/balances.js';
import { getLedger, type InLedger } from '../../../services/ledger/ledgers.js';
import type { Tenant } from '../../../services/tenants/tenant.js';
import { type Route, route } from '../../http/route.js';
import { decimal, id, optional, text } from '../fields.js';
import { balanceListRoutes } from './balance-lists.js';
import { balanceReply, toBalanceReply } from './balance-reply.js';
import { LEDGER_ERRORS, LEDGER_PATH, ledgerParams } from './paths.js';

const changes = z.strictObject({
  allowSending: optional(z.boolean()),
  allowReceiving: optional(z.boolean()),
  // Not nullable: a client that sends null for "unchanged" must not grant credit without end.
  creditLimit: decimal.optional().describe('How far the balance may go below zero.'),
  upperLimit: decimal.nullish().describe('The most that it may hold. Null is no limit.'),
});

const one = { path: `${LEDGER_PATH}/balances/{balanceId}`, tag: 'Ledger' } as const;
const params = ledgerParams.extend({ balanceId: id });
const ERRORS: ErrorKind[] = [...LEDGER_ERRORS, 'BALANCE_NOT_FOUND'];

export const balanceRoutes: Route[] = [
  ...balanceListRoutes,

  route({
    id: 'createBalance',
    method: 'post',
    path: `${LEDGER_PATH}/accounts/{accountId}/balances`,
    tag: 'Ledger',
    summary: 'Give an account another balance',
    description: 'A leg reaches it by its `balanceKey`.',
    permission: 'ledger:configure',
    request: {
      params: ledgerParams.extend({ accountId: id }),
      body: changes.extend({ key: text(100).trim().min(1) }),
    },
    responses: { 201: { description: 'The new balance', schema: balanceReply } },
    errors: [...LEDGER_ERRORS, 'ACCOUNT_NOT_FOUND', 'EXTERNAL_ACCOUNT_FIXED', 'BALANCE_KEY_TAKEN'],
    async handle({ tenant, actor, params, body }) {
      const { id: ledgerId } = await getLedger(tenant.db, params);
      const balance = await addBalance(tenant, actor, { ledgerId, id: params.accountId }, body);
      return { status: 201, body: toBalanceReply(balance, params) };
    },
  }),

  route({
    ...one,
    id: 'getBalance',
    method: 'get',
    summary: 'Read a balance',
    permission: 'ledger:read',
    request: { params },
    responses: { 200: { description: 'The balance', schema: balanceReply } },
    errors: ERRORS,
    async handle({ tenant, params }) {
      const balance = await getBalance(tenant.db, await locate(tenant, params));
      return { status: 200, body: toBalanceReply(balance, params) };
    },
  }),

  route({
    ...one,
    id: 'updateBalance',
    method: 'patch',
    summary: "Change a balance's limits, or stop it sending or receiving",
    permission: 'ledger:configure',
    request: { params, body: changes },
    responses: { 200: { description: 'The balance as it is now', schema: balanceReply } },
    errors: [...ERRORS, 'EXTERNAL_ACCOUNT_FIXED'],
    async handle({ tenant, actor, params, body }) {
      const balance = await updateBalance(tenant, actor, await locate(tenant, params), body);
      return { status: 200, body: toBalanceReply(balance, params) };
    },
  }),

  route({
    ...one,
    id: 'deleteBalance',
    method: 'delete',
    summary: 'Delete an empty balance',
    permission: 'ledger:configure',
    request: { params },
    responses: { 204: { description: 'Deleted. Its history stays.', schema: z.undefined() } },
    errors: [...ERRORS, 'BALANCE_NOT_DELETABLE'],
    async handle({ tenant, actor, params }) {
      await deleteBalance(tenant, actor, await locate(tenant, params));
      return { status: 204, body: undefined };
    },
  }),
];

async function locate(tenant: Tenant, path: z.output<typeof params>): Promise<InLedger> {
  return { ledgerId: (await getLedger(tenant.db, path)).id, id: path.balanceId };
}
