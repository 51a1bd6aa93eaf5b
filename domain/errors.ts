/** Every refusal that Tallystick can give, with its title. Each face maps these names to its own codes. */
export const ERROR_TITLES = {
  MISSING_FIELD: 'Missing field',
  INVALID_FIELD: 'Invalid field',
  UNKNOWN_FIELD: 'Unknown field',
  UNREADABLE_REQUEST: 'Unreadable request',
  BODY_TOO_LARGE: 'Body too large',
  INVALID_PATH_PARAMETER: 'Invalid path parameter',
  INVALID_QUERY_PARAMETER: 'Invalid query parameter',
  PAGE_LIMIT_TOO_HIGH: 'Page limit too high',
  INVALID_SORT_ORDER: 'Invalid sort order',
  INCOMPLETE_DATE_RANGE: 'Incomplete date range',
  METADATA_KEY_TOO_LONG: 'Metadata key too long',
  METADATA_VALUE_TOO_LONG: 'Metadata value too long',
  METADATA_NESTED: 'Nested metadata',

  CREDENTIAL_MISSING: 'API key missing',
  CREDENTIAL_INVALID: 'API key invalid',
  NOT_PERMITTED: 'Not permitted',

  ROUTE_NOT_FOUND: 'Route not found',
  ORGANIZATION_NOT_FOUND: 'Organization not found',
  LEDGER_NOT_FOUND: 'Ledger not found',
  ASSET_NOT_FOUND: 'Asset not found',
  ALIAS_NOT_FOUND: 'Account alias not found',
  PORTFOLIO_NOT_FOUND: 'Portfolio not found',
  SEGMENT_NOT_FOUND: 'Segment not found',
  ACCOUNT_NOT_FOUND: 'Account not found',
  BALANCE_NOT_FOUND: 'Balance not found',
  TRANSACTION_NOT_FOUND: 'Transaction not found',
  PAYMENT_NOT_FOUND: 'Payment not found',
  SMS_NOT_SET_UP: 'SMS not set up',

  INVALID_COUNTRY: 'Invalid country code',
  INVALID_ASSET_TYPE: 'Invalid asset type',
  ASSET_CODE_NOT_LETTERS: 'Asset code not letters',
  ASSET_CODE_NOT_UPPER_CASE: 'Asset code not upper case',
  ASSET_CODE_NOT_A_CURRENCY: 'Asset code not a currency',
  INVALID_ALIAS: 'Invalid alias',
  LEDGER_NAME_TAKEN: 'Ledger name taken',
  ASSET_TAKEN: 'Asset name or code taken',
  SEGMENT_NAME_TAKEN: 'Segment name taken',
  ALIAS_TAKEN: 'Alias taken',
  BALANCE_KEY_TAKEN: 'Balance key taken',
  EXTERNAL_ACCOUNT_FIXED: 'External account cannot change',
  ACCOUNT_HAS_FUNDS: 'Account has funds',
  BALANCE_NOT_DELETABLE: 'Balance cannot be deleted',
  STILL_IN_USE: 'Still in use',

  AMOUNT_NOT_POSITIVE: 'Amount not positive',
  INVALID_LEG: 'Invalid leg',
  LEGS_DO_NOT_ADD_UP: 'Legs do not add up',
  SAME_BALANCE_ON_BOTH_SIDES: 'Same balance on both sides',
  DATE_IN_FUTURE: 'Transaction date in the future',
  DATE_ON_HOLD: 'Transaction date on a pending transaction',

  ACCOUNT_UNKNOWN: 'Unknown account',
  ACCOUNT_IN_OTHER_ASSET: 'Account holds another asset',
  ACCOUNT_BLOCKED: 'Account blocked',
  SENDING_DISABLED: 'Sending disabled',
  RECEIVING_DISABLED: 'Receiving disabled',
  HOLD_ON_EXTERNAL_ACCOUNT: 'Hold on an external account',
  INSUFFICIENT_FUNDS: 'Insufficient funds',
  UPPER_LIMIT_REACHED: 'Upper limit reached',
  TRANSACTION_NOT_PENDING: 'Transaction not pending',

  KEY_REUSED: 'Idempotency key reused',
  PAYMENT_FAULT: 'Payment stopped by a fault',
  OVERLOADED: 'Too many payments waiting',
  UNAVAILABLE: 'Service unavailable',
  INTERNAL: 'Internal error',
} as const;

export type ErrorKind = keyof typeof ERROR_TITLES;

/** A field's path, such as `send.value`, to what is wrong with it. */
export type FieldProblems = Record<string, string>;

/** A refusal whose message is fit to show to the caller. */
export class DomainError extends Error {
  override readonly name = 'DomainError';

  constructor(
    readonly kind: ErrorKind,
    message: string,
    readonly fields?: FieldProblems,
  ) {
    super(message);
  }
}

/** `problem` continues a sentence that starts with the field's name. */
export function fieldError(kind: ErrorKind, field: string, problem: string): DomainError {
  return new DomainError(kind, `${field} ${problem}.`, { [field]: problem });
}
