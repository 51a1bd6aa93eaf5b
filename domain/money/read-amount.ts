import { fieldError } from '../errors.js';
import { MAX_AMOUNT_DIGITS, parseAmount } from './amount.js';

/** Reads an amount above zero, or throws the error that names its field. */
export function readAmount(text: string, scale: number, field: string): bigint {
  const amount = parseAmount(text, scale);
  switch (amount) {
    case 'malformed':
      throw fieldError('INVALID_FIELD', field, 'must be a plain decimal number, such as "25.50"');
    case 'not-positive':
      throw fieldError('AMOUNT_NOT_POSITIVE', field, 'must be above zero');
    case 'too-many-decimals':
      throw fieldError('INVALID_FIELD', field, `has more than the asset's ${scale} decimals`);
    case 'too-large':
      throw fieldError(
        'INVALID_FIELD',
        field,
        `has more than ${MAX_AMOUNT_DIGITS} digits, decimals included`,
      );
    default:
      return amount;
  }
}

/** A limit is an amount, or zero. */
export function readLimit(text: string, scale: number, field: string): bigint {
  if (/^0+(\.0+)?$/.test(text)) return 0n;
  if (text.startsWith('-')) throw fieldError('INVALID_FIELD', field, 'must not be below zero');
  return readAmount(text, scale, field);
}
