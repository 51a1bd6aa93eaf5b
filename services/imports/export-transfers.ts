import { NIL } from 'uuid';
import { inIndexOrder } from '../../adapters/database/client.js';
import { BYTE_ORDER_MARK, csvLines } from '../../adapters/sheets/write.js';
import { qualifiedName } from '../../domain/banking/payment-types.js';
import type { Definitions } from '../../domain/definitions/definitions.js';
import { pairUp } from '../../domain/imports/pairs.js';
import { externalAlias } from '../../domain/ledger/transfer.js';
import { formatAmount } from '../../domain/money/amount.js';
import { localeOf } from '../../domain/sheets/notation.js';
import type { Visitor } from '../access/visitor.js';
import { membersLedger } from '../ledger/ledgers.js';
import { MAX_DESCRIPTION_LENGTH } from './kinds/money.js';
import { BY_ALIAS } from './kinds/parties.js';

interface Side {
  isDebit: boolean;
  isFee: boolean;
  amount: string;
  alias: string;
  accountType: string;
  username: string | null;
  isClosed: boolean;
}

interface Posted {
  id: string;
  date: Date;
  asset: string;
  scale: number;
  route: string | null;
  description: string | null;
  sides: Side[];
}

const HEADERS = ['from', 'to', 'type', 'date', 'amount', 'description'];

const NEXT_PAGE = `
  SELECT t.id, t.created_at AS date, t.asset_code AS asset, t.route, t.description,
    (SELECT scale FROM assets WHERE ledger_id = t.ledger_id AND code = t.asset_code
     ORDER BY created_at > t.updated_at, created_at DESC LIMIT 1),
    ARRAY(
      SELECT json_build_object(
        'isDebit', e.type = 'DEBIT', 'isFee', e.is_fee, 'amount', e.amount::text, 'alias', a.alias, 'accountType', a.type,
        'username', m.username, 'isClosed', a.deleted_at IS NOT NULL OR coalesce(m.status IN ('removed', 'purged'), false)
      )
      FROM entries e JOIN balances b ON b.id = e.balance_id JOIN accounts a ON a.id = b.account_id
      LEFT JOIN members m ON m.id = a.member_id
      WHERE e.transaction_id = t.id AND e.type IN ('DEBIT', 'CREDIT') ORDER BY e.is_fee, e.sequence
    ) AS sides
  FROM transactions t
  WHERE t.ledger_id = $1 AND t.status = 'APPROVED' AND (t.created_at, t.id) > ($2, $3) AND t.created_at < $4
  ORDER BY t.created_at, t.id LIMIT 1000`;

/** The posted transactions of the members' ledger, oldest first, as a file that the import of transfers takes. */
export async function* exportTransfers(
  { tenant, definitions, configuration }: Visitor,
  { from, before }: { from?: string; before?: string },
): AsyncGenerator<string> {
  const { separator, decimalMark } = localeOf(configuration);
  const { id: ledgerId } = await membersLedger(tenant.db);
  const end = before ?? new Date();
  yield BYTE_ORDER_MARK + csvLines([HEADERS], separator);

  let last: { date: Date | string; id: string } | undefined = { date: from ?? '-infinity', id: NIL };
  while (last) {
    const values: unknown[] = [ledgerId, last.date, last.id, end];
    const { rows } = await inIndexOrder<Posted>(tenant.pool, NEXT_PAGE, values);
    yield csvLines(
      rows.flatMap((posted) => linesOf(definitions, posted, decimalMark)),
      separator,
    );
    last = rows.at(-1);
  }
}

/** One line for each pair of accounts, so a payment and its fee are two. */
function linesOf(definitions: Definitions, posted: Posted, decimalMark: string): string[][] {
  const { date, asset, scale, route, description, sides } = posted;
  const type = definitions.find('paymentType', route);
  const [debits, credits] = [sides.filter(({ isDebit }) => isDebit), sides.filter(({ isDebit }) => !isDebit)];

  return pairUp(debits, credits).flatMap(({ debit, credit, amount }) => {
    const [from, to] = [nameOf(definitions, debit, asset), nameOf(definitions, credit, asset)];
    if (from.name === to.name && from.type === to.type) return [];
    const isOfType = !credit.isFee && type?.from === from.type && type.to === to.type;
    return [
      [
        from.name,
        to.name,
        isOfType ? qualifiedName(type) : `${from.type}>${to.type}`,
        date.toISOString(),
        formatAmount(amount, scale).replace('.', decimalMark),
        description?.slice(0, MAX_DESCRIPTION_LENGTH) ?? '',
      ],
    ];
  });
}

/** A closed account is empty, so the outside world can stand in for it and every balance still comes out right. */
function nameOf(definitions: Definitions, side: Side, asset: string): { name: string; type: string } {
  if (side.username !== null && !side.isClosed) return { name: side.username, type: side.accountType };
  const alias = side.isClosed ? externalAlias(asset) : side.alias;
  const type = definitions.all('accountType').find(({ systemAccount }) => systemAccount === alias);
  return type ? { name: 'system', type: type.name } : { name: BY_ALIAS + alias, type: '' };
}
