// The two ends of a payment or a transfer, as a file names them.
import type { Definitions } from '../../../domain/definitions/definitions.js';
import { badCell } from '../../../domain/sheets/refusal.js';
import type { Visitor } from '../../access/visitor.js';
import { isSystem } from '../../banking/accounts.js';
import { membersLedger } from '../../ledger/ledgers.js';

/** Before the alias of a ledger account that is no member's and has no account type. Only a transfer may name one. */
export const BY_ALIAS = 'account:';

export interface PartyAccount {
  id: string;
  ledgerId: string;
  alias: string;
  type: string;
  code: string;
  scale: number;
  /** The asset's. */
  name: string;
}

export interface Party {
  account: PartyAccount;
  member?: Holder;
}

interface Holder {
  name: string;
  status: string;
  groupId: string | null;
  accounts: PartyAccount[];
}

/** Throws a refusal that names `field`. `accountType` is blank only for an account that goes by its alias. */
export type FindParty = (field: string, written: string, accountType: string) => Party;

const ACCOUNTS = `SELECT json_build_object(
    'id', a.id, 'ledgerId', a.ledger_id, 'alias', a.alias, 'type', a.type, 'code', s.code, 'scale', s.scale, 'name', s.name
  ) AS account
  FROM accounts a JOIN assets s ON s.ledger_id = a.ledger_id AND s.code = a.asset_code AND s.deleted_at IS NULL
  WHERE a.deleted_at IS NULL`;

/** Looks up everyone whom a page names, all at once. */
export async function loadParties({ tenant, definitions }: Visitor, written: string[]): Promise<FindParty> {
  const names = [...new Set(written)];
  const { rows: holders } = await tenant.pool.query<Holder>(
    `SELECT w.name, m.status, m.group_id AS "groupId", ARRAY(${ACCOUNTS} AND a.member_id = m.id ORDER BY a.id) AS accounts
     FROM unnest($1::text[]) w (name), LATERAL (
       SELECT * FROM members WHERE lower(username) = lower(w.name) AND status NOT IN ('removed', 'purged') LIMIT 1
     ) m`,
    [names],
  );
  const aliases = [
    ...names.flatMap((name) => aliasIn(name) ?? []),
    ...definitions.all('accountType').flatMap(({ systemAccount }) => systemAccount ?? []),
  ];
  const { rows: others } = await tenant.pool.query<{ account: PartyAccount }>(
    `${ACCOUNTS} AND a.ledger_id = $1 AND a.alias = ANY ($2) AND a.member_id IS NULL`,
    [(await membersLedger(tenant.db)).id, aliases],
  );
  const byName = new Map(holders.map((holder) => [holder.name, holder]));
  const byAlias = new Map(others.map(({ account }) => [account.alias, account]));

  return (field, name, accountType) => {
    const alias = isSystem(name) ? systemAlias(definitions, field, accountType) : aliasIn(name);
    if (alias !== undefined) {
      const account = byAlias.get(alias);
      if (!account) throw badCell(field, "names no account of the network's own");
      return { account };
    }
    const member = byName.get(name);
    if (!member) throw badCell(field, 'is not the login name of a user');
    const account = member.accounts.find(({ type }) => type === accountType);
    if (account) return { account, member };
    const isSystemType = definitions.find('accountType', accountType)?.systemAccount !== undefined;
    throw badCell(
      field,
      isSystemType ? 'must be "system" for this type' : `has no account of type ${accountType}`,
    );
  };
}

export function aliasIn(written: string): string | undefined {
  return written.startsWith(BY_ALIAS) ? written.slice(BY_ALIAS.length) : undefined;
}

function systemAlias(definitions: Definitions, field: string, accountType: string): string {
  const alias = definitions.find('accountType', accountType)?.systemAccount;
  if (alias === undefined) throw badCell(field, 'must be a user for this type');
  return alias;
}
