import type { Schemas } from '../api.js';
import { LEDGER } from '../kit/index.js';

export type Account = Schemas['Account'];

export interface AccountPath {
  organizationId: string;
  ledgerId: string;
  accountId: string;
}

export const ACCOUNT = `${LEDGER}/accounts/{accountId}` as const;
