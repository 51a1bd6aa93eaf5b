// The providers and executors that are built in.
import { fieldError } from '../errors.js';
import type { Method } from './connection.js';
import type { OutsideProvider } from './providers.js';

export const CATALOG_VERSION = 'v1';

export type ProviderId = OutsideProvider | 'tallystick';

export const PROVIDERS: { id: ProviderId; name: string; description: string }[] = [
  { id: 'http', name: 'HTTP', description: 'Any server that speaks HTTP.' },
  { id: 'tracer', name: 'Tracer', description: 'A server with the validation routes of Tracer.' },
  { id: 'midaz', name: 'Midaz', description: 'A server with the ledger routes of Midaz.' },
  { id: 'tallystick', name: 'Tallystick', description: 'This network. It needs no configuration.' },
];

export interface Executor {
  id: string;
  name: string;
  category: string;
  /** For a node that names none. */
  method?: Method;
  path?: string;
  /** For Midaz, whose paths are under the configuration's ledger. */
  server?: 'transaction' | 'onboarding';
  /** A node that names only a configuration means this one. Midaz has none: nothing moves money by default. */
  isUsual?: true;
}

export const HTTP_REQUEST: Executor = {
  id: 'http.request',
  name: 'HTTP request',
  category: 'HTTP',
  isUsual: true,
};

function midaz(name: string, server: Executor['server'], method: Method, path: string): Omit<Executor, 'id'> {
  return { name, category: 'Ledger', server, method, path };
}

export const EXECUTORS: Executor[] = [
  HTTP_REQUEST,
  {
    id: 'tracer.validate-transaction',
    name: 'Validate a transaction',
    category: 'Validation',
    path: '/v1/validations',
    isUsual: true,
  },
  {
    id: 'tracer.list-validations',
    name: 'List validations',
    category: 'Validation',
    method: 'GET',
    path: '/v1/validations',
  },
  {
    id: 'midaz.create-transaction',
    ...midaz('Create a transaction', 'transaction', 'POST', '/transactions/json'),
  },
  {
    id: 'midaz.get-account-balance',
    ...midaz("Read an account's balances", 'transaction', 'GET', '/accounts/{accountId}/balances'),
  },
  { id: 'midaz.create-account', ...midaz('Create an account', 'onboarding', 'POST', '/accounts') },
  { id: 'midaz.get-account', ...midaz('Read an account', 'onboarding', 'GET', '/accounts/{accountId}') },
  { id: 'tallystick.validate', name: 'Decide by the rules and limits', category: 'Validation' },
  { id: 'tallystick.pay', name: 'Pay', category: 'Ledger' },
  { id: 'tallystick.refund', name: 'Refund a transaction', category: 'Ledger' },
  { id: 'tallystick.get-balance', name: "Read an account's balances", category: 'Ledger' },
  { id: 'tallystick.calculate-fees', name: 'Calculate fees', category: 'Fees' },
  { id: 'tallystick.calculate-billing', name: "Calculate a period's bills", category: 'Fees' },
  { id: 'tallystick.send-sms', name: 'Send an SMS', category: 'Messages' },
  { id: 'tallystick.open-review', name: 'Open a review case', category: 'Validation' },
];

export function findInCatalog<Entry extends { id: string }>(
  entries: readonly Entry[],
  id: string,
  field = 'id',
): Entry {
  const found = entries.find((each) => each.id === id);
  if (!found)
    throw fieldError('NOT_IN_CATALOG', field, `must be one of: ${entries.map((each) => each.id).join(', ')}`);
  return found;
}

export function findExecutor(id: string): Executor | undefined {
  return EXECUTORS.find((executor) => executor.id === id);
}

export function providerOf({ id }: Executor): ProviderId {
  return id.split('.')[0] as ProviderId;
}

export function usualExecutorOf(provider: ProviderId): Executor | undefined {
  return EXECUTORS.find((executor) => executor.isUsual && providerOf(executor) === provider);
}
