import { z } from 'zod';
import { type ErrorKind, fieldError } from '../../../domain/errors.js';
import { resolveLegs } from '../../../domain/ledger/legs.js';
import type { Transfer } from '../../../domain/ledger/transfer.js';
import { decimal, id, metadata, METADATA_ERRORS, optional, text, timestamp } from '../fields.js';

const MAX_LEGS_A_SIDE = 500;

const percentage = z.int().min(0).max(100);
const asset = text(100).min(1);

const labels = {
  description: optional(text(256)),
  route: optional(text(250)),
  routeId: optional(id),
  metadata: optional(metadata),
};

const leg = z
  .strictObject({
    accountAlias: text(100).min(1),
    balanceKey: optional(text(100).min(1)),
    amount: optional(z.strictObject({ asset: optional(asset), value: decimal })),
    share: optional(
      z.strictObject({ percentage: percentage.min(1), percentageOfPercentage: optional(percentage) }),
    ),
    remaining: optional(text(100).min(1)),
    chartOfAccounts: optional(text(256)),
    ...labels,
  })
  .meta({ id: 'Leg', description: 'Takes exactly one of `amount`, `share` and `remaining`.' });

const legs = z.array(leg).min(1).max(MAX_LEGS_A_SIDE);

export const transactionBody = z
  .strictObject({
    send: z.strictObject({
      asset,
      value: decimal,
      source: z.strictObject({ from: legs }),
      distribute: z.strictObject({ to: legs }),
    }),
    pending: optional(z.boolean()).describe(
      'Hold the funds until the transaction is committed or cancelled.',
    ),
    transactionDate: optional(timestamp).describe('Backdates the transaction.'),
    code: optional(text(100)),
    chartOfAccountsGroupName: optional(text(256)),
    ...labels,
  })
  .meta({
    id: 'NewTransaction',
    example: {
      description: 'Eggs',
      send: {
        asset: 'UNITS',
        value: '12.50',
        source: { from: [{ accountAlias: '@c1', amount: { asset: 'UNITS', value: '12.50' } }] },
        distribute: { to: [{ accountAlias: '@c2', remaining: 'remaining' }] },
      },
    },
  });

export const TRANSACTION_BODY_ERRORS: ErrorKind[] = [
  ...METADATA_ERRORS,
  'ASSET_NOT_FOUND',
  'AMOUNT_NOT_POSITIVE',
  'INVALID_LEG',
  'LEGS_DO_NOT_ADD_UP',
  'SAME_BALANCE_ON_BOTH_SIDES',
  'DATE_IN_FUTURE',
  'DATE_ON_HOLD',
];

export function toTransfer(body: z.output<typeof transactionBody>, scale: number): Transfer {
  const { send, pending, transactionDate, ...notes } = body;
  return {
    action: pending ? 'hold' : 'post',
    asset: send.asset,
    scale,
    ...resolveLegs(send, scale),
    ...notes,
    date: transactionDate && readDate(transactionDate, pending === true),
  };
}

function readDate(written: string, isHold: boolean): string {
  const date = new Date(written);
  if (isHold) throw fieldError('DATE_ON_HOLD', 'transactionDate', 'cannot be set on a pending transaction');
  if (date.getTime() > Date.now()) throw fieldError('DATE_IN_FUTURE', 'transactionDate', 'is in the future');
  if (date.getTime() < 0) throw fieldError('INVALID_FIELD', 'transactionDate', 'is before 1970');
  return date.toISOString();
}
