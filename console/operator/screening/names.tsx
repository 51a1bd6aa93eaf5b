// Scopes and limits name accounts by id. People know them by alias.
import type { ReactNode } from 'react';
import { asApiError } from '../../shared/api-error.js';
import { ACCOUNT } from '../accounts/account.js';
import { bodyOf, client, hooks } from '../api.js';
import { fieldProblem, LEDGER, useLedger } from '../kit/index.js';
import type { LedgerChoice } from '../kit/ledger.js';

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

/** Undefined while it is read. An id that this ledger does not know stands for itself. */
export function useAlias(accountId: string): string | undefined {
  const params = { path: { ...useLedger().path, accountId } };
  const { data, isLoading } = hooks.useQuery('get', ACCOUNT, { params }, { enabled: UUID.test(accountId) });
  return isLoading ? undefined : (data?.alias ?? accountId);
}

export function Alias({ id }: { id: string }): ReactNode {
  return useAlias(id) ?? '…';
}

/** An alias that is no account's is refused at `field`: kept as an id, it would quietly never match. */
export async function accountIdOf(path: LedgerChoice['path'], typed: string, field: string): Promise<string> {
  if (UUID.test(typed)) return typed;
  try {
    return (
      await bodyOf(
        client.GET(`${LEDGER}/accounts/alias/{alias}`, { params: { path: { ...path, alias: typed } } }),
      )
    ).id;
  } catch (error) {
    if ([400, 404].includes(asApiError(error).status))
      throw fieldProblem(field, 'is not the alias of an account in this ledger');
    throw error;
  }
}
