/** A whole number of an asset's smallest unit, written in digits, since JSON cannot carry a bigint. */
export type MinorUnits = string;

export interface Money {
  amount: MinorUnits;
  asset: string;
  scale: number;
}

/** Balances are stored in 38 digits, which leaves room to add up a hundred million of the largest amount. */
export const MAX_AMOUNT_DIGITS = 30;

export type AmountProblem = 'malformed' | 'not-positive' | 'too-many-decimals' | 'too-large';

const DECIMAL = /^(-?)(\d+)(?:\.(\d+))?$/;

/**
 * Reads major units, such as `25.50`, into minor units.
 * Decimals beyond the scale are refused even when they are zeros, since `1.000` may mean a thousand.
 */
export function parseAmount(text: string, scale: number): bigint | AmountProblem {
  const [, sign, whole, fraction = ''] = DECIMAL.exec(text) ?? [];
  if (whole === undefined) return 'malformed';
  if (fraction.length > scale) return 'too-many-decimals';

  const digits = (whole + fraction.padEnd(scale, '0')).replace(/^0+/, '');
  if (sign === '-' || digits === '') return 'not-positive';
  if (digits.length > MAX_AMOUNT_DIGITS) return 'too-large';
  return BigInt(digits);
}

/** Writes every decimal of the scale: `7.50`. */
export function formatAmount(amount: bigint | MinorUnits, scale: number): string {
  const value = BigInt(amount);
  const digits = (value < 0n ? -value : value).toString().padStart(scale + 1, '0');
  const point = digits.length - scale;
  return (value < 0n ? '-' : '') + digits.slice(0, point) + (scale > 0 ? `.${digits.slice(point)}` : '');
}

/** Drops trailing zeros, as Midaz does: `7.5`. */
export function formatShortAmount(amount: bigint | MinorUnits, scale: number): string {
  if (amount === 0n || amount === '0') return '0';
  const full = formatAmount(amount, scale);
  return scale > 0 && full.endsWith('0') ? full.replace(/\.?0+$/, '') : full;
}

export function formatMoney({ amount, asset, scale }: Money): string {
  return `${formatAmount(amount, scale)} ${asset}`;
}

export function sum(amounts: bigint[]): bigint {
  return amounts.reduce((total, amount) => total + amount, 0n);
}
