// Arithmetic on the digits of a number, so that no float ever holds one.

/** Moves the point of `whole.fraction` right by `places`, and drops the zeros that say nothing. */
export function shiftPoint(whole: string, fraction: string, places: number): string {
  const point = whole.length + places;
  const digits = '0'.repeat(Math.max(0, -point)) + (whole + fraction).padEnd(point, '0');
  const before = digits.slice(0, Math.max(0, point)).replace(/^0+/, '') || '0';
  const after = digits.slice(Math.max(0, point)).replace(/0+$/, '');
  return after === '' ? before : `${before}.${after}`;
}

const SPREADSHEET_DIGITS = 15;

/**
 * A workbook stores the 19.99 that was typed as `19.989999999999998`. A spreadsheet keeps 15 digits, so rounding to
 * those gives back what was typed. A longer whole number has lost its end, and is left as `1.23E+15` to be refused.
 */
export function typedNumber(stored: string): string | undefined {
  const parts = /^(-?)(\d{1,40})(?:\.(\d{1,40}))?(?:E([+-]?\d{1,3}))?$/i.exec(stored);
  if (!parts) return undefined;
  const [, sign = '', whole = '', fraction = '', exponent = '0'] = parts;
  const digits = (whole + fraction).replace(/^0+/, '');
  if (digits === '') return '0';

  const places = Number(exponent) - fraction.length;
  const wholeDigits = digits.length + places;
  if (wholeDigits > SPREADSHEET_DIGITS)
    return `${sign}${shiftPoint(digits.charAt(0), digits.slice(1, SPREADSHEET_DIGITS), 0)}E+${wholeDigits - 1}`;

  const excess = Math.max(0, digits.length - SPREADSHEET_DIGITS);
  const unit = 10n ** BigInt(excess);
  return sign + shiftPoint(String((BigInt(digits) + unit / 2n) / unit), '', places + excess);
}
