import type { PaymentType } from '../../../domain/banking/bounds.js';
import { findAmountProblem, findPaymentType, qualifiedName } from '../../../domain/banking/payment-types.js';
import type { Definitions } from '../../../domain/definitions/definitions.js';
import { DomainError, fieldError } from '../../../domain/errors.js';
import { MAX_METADATA_KEYS } from '../../../domain/ledger/metadata.js';
import { DEFAULT_BALANCE_KEY, type Leg, type Metadata } from '../../../domain/ledger/transfer.js';
import { readAmountCell } from '../../../domain/sheets/amount.js';
import { readDateCell } from '../../../domain/sheets/date.js';
import type { Column } from '../../../domain/sheets/headers.js';
import { badCell } from '../../../domain/sheets/refusal.js';
import type { ImportContext, MoneyKind, Movement, Values } from '../kind.js';
import { aliasIn, type FindParty, loadParties, type Party } from './parties.js';
import { requireTransfersOpen } from '../switch-off.js';

export const MAX_DESCRIPTION_LENGTH = 256;
const MAX_NOTE_LENGTH = 2000;
const TYPES_SUGGESTED = 10;

/** A transfer that had no payment type gives the two account types instead: `debit>units`. */
const BETWEEN_ACCOUNT_TYPES = /^([^>]*)>([^>]*)$/;

const PARTIES: Column[] = ['from', 'to', 'type'].map((name) => ({ name, isRequired: true }));
const DETAILS: Column[] = [
  { name: 'amount', holds: 'number', isRequired: true },
  { name: 'description' },
  { name: 'status.*' },
  { name: 'field.*' },
];

/** What is checked here is what a member's own payment meets before its workflow. Funds, fees, rules and limits come there. */
export const payments: MoneyKind = {
  movesMoney: true,
  columns: () => [...PARTIES, ...DETAILS],
  check: (context, lines) =>
    checkEach(context, lines, (values, findParty) => {
      const { definitions } = context.visitor;
      const type = typeIn(definitions, values);
      if (!type.enabled) throw badCell('type', 'is disabled');
      const [from, to] = partiesIn(values, type, findParty);
      requireAdmitted(definitions, values, 'from', from, type.payerGroups);
      requireAdmitted(definitions, values, 'to', to, type.payeeGroups);

      const movement = movementOf(context, values, [from, to], type);
      const problem = findAmountProblem(type, BigInt(movement.transfer.amount), movement.transfer.scale);
      if (problem !== undefined) throw badCell('amount', problem);
      return movement;
    }),
};

/** History from another system. It happened, so nothing is asked of it but that both accounts exist. */
export const transfers: MoneyKind = {
  movesMoney: true,
  async columns({ visitor }) {
    await requireTransfersOpen(visitor.tenant.db);
    return [...PARTIES, { name: 'date', holds: 'date' }, ...DETAILS];
  },
  async check(context, lines) {
    const { tenant, definitions } = context.visitor;
    await requireTransfersOpen(tenant.db);
    return checkEach(context, lines, (values, findParty) => {
      const [isBare, from = '', to = ''] = BETWEEN_ACCOUNT_TYPES.exec(values.type ?? '') ?? [];
      const type = isBare ? undefined : typeIn(definitions, values);
      const parties = partiesIn(values, type ?? { from, to }, findParty);
      const { ledgerId, transfer } = movementOf(context, values, parties, type);
      const date =
        values.date === undefined ? undefined : readDateCell(values.date, context.notation, 'date');
      if (date && date.getTime() > Date.now()) throw badCell('date', 'is in the future');
      return { ledgerId, transfer: { ...transfer, date: date?.toISOString(), isHistory: true } };
    });
  },
};

async function checkEach(
  { visitor }: ImportContext,
  lines: Values[],
  read: (values: Values, findParty: FindParty) => Movement,
): Promise<(Movement | DomainError)[]> {
  const findParty = await loadParties(
    visitor,
    lines.flatMap(({ from = '', to = '' }) => [from, to]),
  );
  return lines.map((values) => {
    try {
      return read(values, findParty);
    } catch (error) {
      if (error instanceof DomainError) return error;
      throw error;
    }
  });
}

function required(values: Values, header: string): string {
  const written = values[header];
  if (written === undefined) throw fieldError('MISSING_FIELD', header, 'is required');
  return written;
}

function typeIn(definitions: Definitions, values: Values): PaymentType {
  const type = findPaymentType(definitions, required(values, 'type'));
  if (type) return type;
  const known = definitions.all('paymentType').slice(0, TYPES_SUGGESTED).map(qualifiedName);
  throw badCell('type', `must be a payment type${known.length > 0 ? `, such as ${known.join(', ')}` : ''}`);
}

function partiesIn(values: Values, types: Record<'from' | 'to', string>, find: FindParty): [Party, Party] {
  const from = find('from', required(values, 'from'), types.from);
  const to = find('to', required(values, 'to'), types.to);
  if (from.account.id === to.account.id) throw badCell('to', 'is the same account as from');
  if (from.account.code !== to.account.code) throw badCell('to', 'has another currency than from');
  return [from, to];
}

function requireAdmitted(
  definitions: Definitions,
  values: Values,
  field: 'from' | 'to',
  { member }: Party,
  groups: string[] | undefined,
): void {
  if (aliasIn(required(values, field)) !== undefined)
    throw badCell(field, 'must be a login name, or "system"');
  if (!member) return;
  if (member.status !== 'active' && member.status !== 'blocked')
    throw badCell(field, 'is not an active user');
  if (groups && !groups.includes(definitions.find('group', member.groupId)?.name ?? ''))
    throw badCell(field, 'is in a group that this payment type is not for');
}

/** Its route is the payment type, so fee packages, rules and limits go by it. */
function movementOf(
  { notation }: ImportContext,
  values: Values,
  [from, to]: [Party, Party],
  type?: PaymentType,
): Movement {
  const { ledgerId, code, scale, name } = from.account;
  const currency = { code, scale, signs: [name] };
  const amount = readAmountCell(required(values, 'amount'), notation, 'amount', currency).toString();
  const { description } = values;
  if (description && description.length > MAX_DESCRIPTION_LENGTH)
    throw badCell('description', `must have at most ${MAX_DESCRIPTION_LENGTH} characters`);

  const leg = ({ account }: Party): Leg[] => [
    { alias: account.alias, accountId: account.id, balanceKey: DEFAULT_BALANCE_KEY, amount },
  ];
  const labels = { route: type?.name, routeId: type?.id, description, metadata: notesIn(values) };
  return {
    ledgerId,
    transfer: { action: 'post', amount, asset: code, scale, from: leg(from), to: leg(to), ...labels },
  };
}

/** There are no status flows and no payment fields here, so what a file says of them is kept as metadata. */
function notesIn(values: Values): Metadata | undefined {
  const notes = Object.entries(values).filter(([header]) => header.includes('.'));
  const [overlong] = notes.find(([, text]) => text.length > MAX_NOTE_LENGTH) ?? [];
  if (overlong) throw badCell(overlong, `must have at most ${MAX_NOTE_LENGTH} characters`);
  const [surplus] = notes[MAX_METADATA_KEYS] ?? [];
  if (surplus) throw badCell(surplus, `is beyond the ${MAX_METADATA_KEYS} fields that a payment may have`);
  return notes.length > 0 ? Object.fromEntries(notes) : undefined;
}
