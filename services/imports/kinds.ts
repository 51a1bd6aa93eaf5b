import type { KindName } from '../../domain/imports/options.js';
import type { ImportKind } from './kind.js';
import { advertisements } from './kinds/advertisements.js';
import { records } from './kinds/records.js';
import { references } from './kinds/references.js';
import { tokens } from './kinds/tokens.js';
import { users } from './kinds/users.js';
import { payments, transfers } from './kinds/money.js';

const KINDS: Record<KindName, ImportKind> = {
  users,
  advertisements,
  records,
  references,
  payments,
  transfers,
  tokens,
};

/** `name` has been through the route's schema, or comes from a stored import. */
export function kindNamed(name: string): ImportKind {
  return KINDS[name as KindName];
}
