import { z } from 'zod';
import { type DomainError, ERROR_TITLES, type ErrorKind } from '../../domain/errors.js';

/** The four-digit codes and their statuses are Midaz v3's. `TLY-` codes are for what Midaz has no code for. */
const WIRE: Record<ErrorKind, [status: number, code: string]> = {
  MISSING_FIELD: [400, '0009'],
  INVALID_FIELD: [400, '0047'],
  UNKNOWN_FIELD: [400, '0053'],
  UNREADABLE_REQUEST: [400, '0094'],
  BODY_TOO_LARGE: [413, 'TLY-0001'],
  INVALID_PATH_PARAMETER: [400, '0065'],
  INVALID_QUERY_PARAMETER: [400, '0082'],
  PAGE_LIMIT_TOO_HIGH: [400, '0080'],
  INVALID_SORT_ORDER: [400, '0081'],
  INCOMPLETE_DATE_RANGE: [400, '0083'],
  METADATA_KEY_TOO_LONG: [400, '0050'],
  METADATA_VALUE_TOO_LONG: [400, '0051'],
  METADATA_NESTED: [400, '0067'],

  CREDENTIAL_MISSING: [401, '0041'],
  CREDENTIAL_INVALID: [401, '0042'],
  NOT_PERMITTED: [403, '0043'],

  ROUTE_NOT_FOUND: [404, '0007'],
  ORGANIZATION_NOT_FOUND: [404, '0038'],
  LEDGER_NOT_FOUND: [404, '0037'],
  ASSET_NOT_FOUND: [404, '0034'],
  ALIAS_NOT_FOUND: [404, '0085'],
  PORTFOLIO_NOT_FOUND: [404, '0035'],
  SEGMENT_NOT_FOUND: [404, '0036'],
  ACCOUNT_NOT_FOUND: [404, '0052'],
  BALANCE_NOT_FOUND: [404, '0007'],
  TRANSACTION_NOT_FOUND: [404, '0070'],
  PAYMENT_NOT_FOUND: [404, '0007'],
  SMS_NOT_SET_UP: [404, 'TLY-0002'],

  INVALID_COUNTRY: [400, '0032'],
  INVALID_ASSET_TYPE: [400, '0040'],
  ASSET_CODE_NOT_LETTERS: [400, '0033'],
  ASSET_CODE_NOT_UPPER_CASE: [400, '0004'],
  ASSET_CODE_NOT_A_CURRENCY: [400, '0005'],
  INVALID_ALIAS: [400, '0096'],
  LEDGER_NAME_TAKEN: [409, '0002'],
  ASSET_TAKEN: [409, '0003'],
  SEGMENT_NAME_TAKEN: [409, '0015'],
  ALIAS_TAKEN: [409, '0020'],
  BALANCE_KEY_TAKEN: [409, 'TLY-0008'],
  EXTERNAL_ACCOUNT_FIXED: [400, '0074'],
  ACCOUNT_HAS_FUNDS: [400, '0012'],
  BALANCE_NOT_DELETABLE: [400, '0093'],
  STILL_IN_USE: [409, 'TLY-0007'],

  AMOUNT_NOT_POSITIVE: [422, '0125'],
  INVALID_LEG: [400, '0072'],
  LEGS_DO_NOT_ADD_UP: [400, '0073'],
  SAME_BALANCE_ON_BOTH_SIDES: [400, '0090'],
  DATE_IN_FUTURE: [400, '0121'],
  DATE_ON_HOLD: [400, '0122'],

  ACCOUNT_UNKNOWN: [422, '0019'],
  ACCOUNT_IN_OTHER_ASSET: [404, '0034'],
  ACCOUNT_BLOCKED: [422, '0019'],
  SENDING_DISABLED: [400, '0024'],
  RECEIVING_DISABLED: [400, '0024'],
  HOLD_ON_EXTERNAL_ACCOUNT: [422, '0098'],
  INSUFFICIENT_FUNDS: [422, '0018'],
  UPPER_LIMIT_REACHED: [422, 'TLY-0003'],
  TRANSACTION_NOT_PENDING: [422, '0099'],

  KEY_REUSED: [409, '0084'],
  PAYMENT_FAULT: [500, 'TLY-0006'],
  OVERLOADED: [503, 'TLY-0004'],
  UNAVAILABLE: [503, 'TLY-0005'],
  INTERNAL: [500, '0046'],
};

export const errorReply = z
  .object({
    code: z.string(),
    title: z.string(),
    message: z.string(),
    fields: z.record(z.string(), z.string()).optional().describe('What is wrong with each field.'),
  })
  .meta({ id: 'Error' });

export function statusOf(kind: ErrorKind): number {
  return WIRE[kind][0];
}

export function codeOf(kind: ErrorKind): string {
  return WIRE[kind][1];
}

export function errorBody({ kind, message, fields }: DomainError): z.input<typeof errorReply> {
  return { code: codeOf(kind), title: ERROR_TITLES[kind], message, fields };
}
