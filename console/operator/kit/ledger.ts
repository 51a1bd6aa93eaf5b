import { useQuery } from '@tanstack/react-query';
import { createContext, use } from 'react';
import { bodyOf, client, type Schemas } from '../api.js';
import { readAll } from './read-all.js';

export interface LedgerChoice {
  /** The path parameters of a ledger's routes. */
  path: { organizationId: string; ledgerId: string };
  name: string;
  assets: Schemas['Asset'][];
  all: Schemas['Ledger'][];
  choose: (ledgerId: string) => void;
}

export const LEDGER = '/v1/organizations/{organizationId}/ledgers/{ledgerId}';

export const LedgerContext = createContext<LedgerChoice | undefined>(undefined);

const ISO_CURRENCIES = new Set(Intl.supportedValuesOf('currency'));

/** The one chosen in the navigation. Only for a caller who has `ledger:read`. */
export function useLedger(): LedgerChoice {
  const ledger = use(LedgerContext);
  if (!ledger) throw new Error('The caller may not read ledgers');
  return ledger;
}

/** Names by id, in the chosen ledger. Its segments include the groups of members. Undefined while they are read. */
export function useNames(kind: 'segments' | 'portfolios'): Record<string, string> | undefined {
  const { path } = useLedger();
  const { data = [], isLoading } = useQuery({
    queryKey: [kind, path],
    queryFn: () =>
      readAll<{ id: string; name: string }>((query) =>
        bodyOf(client.GET(`${LEDGER}/${kind}`, { params: { path, query } })),
      ),
  });
  return isLoading ? undefined : Object.fromEntries(data.map(({ id, name }) => [id, name]));
}

/** An asset's decimals in the chosen ledger, or else a currency's usual ones. */
export function useScaleOf(): (code: string) => number | undefined {
  const assets = use(LedgerContext)?.assets;
  return (code) =>
    assets?.find((asset) => asset.code === code)?.scale ??
    (ISO_CURRENCIES.has(code)
      ? new Intl.NumberFormat('en', { style: 'currency', currency: code }).resolvedOptions()
          .maximumFractionDigits
      : undefined);
}
