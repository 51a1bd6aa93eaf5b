import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { formatAmount, formatShortAmount, parseAmount, sum } from '../../domain/money/amount.js';
import { usualScale } from '../../domain/money/scale.js';
import { split } from '../../domain/money/split.js';

const SEEDED = { seed: 20_261_221, numRuns: 500 };

describe('amounts', () => {
  test.each([
    ['25', 2, 2500n],
    ['19.99', 2, 1999n],
    ['0.5', 2, 50n],
    ['007.10', 2, 710n],
    ['500', 0, 500n],
    ['90071992547409.93', 2, 9_007_199_254_740_993n],
    ['0.000000000000000001', 18, 1n],
    ['9'.repeat(28), 2, 10n ** 30n - 100n],
    ['1' + '0'.repeat(28), 2, 'too-large'],
    ['1.005', 2, 'too-many-decimals'],
    ['1.000', 2, 'too-many-decimals'],
    ['5.0', 0, 'too-many-decimals'],
    ['0', 2, 'not-positive'],
    ['0.00', 2, 'not-positive'],
    ['-3', 2, 'not-positive'],
    ...['', '+3', '.5', '5.', '1e3', '1,5', '1 000', ' 1', '1\n', '0x10', 'NaN'].map((text) => [
      text,
      2,
      'malformed',
    ]),
  ])('%j at scale %i reads as %s', (text, scale, expected) => {
    expect(parseAmount(text, scale)).toBe(expected);
  });

  test.each([
    ['97500', 2, '975.00', '975'],
    ['750', 2, '7.50', '7.5'],
    ['5', 3, '0.005', '0.005'],
    ['0', 2, '0.00', '0'],
    ['-1', 2, '-0.01', '-0.01'],
    ['100000', 2, '1000.00', '1000'],
    ['1000', 0, '1000', '1000'],
  ])('%s at scale %i is written %s, or %s', (amount, scale, full, short) => {
    expect([formatAmount(amount, scale), formatShortAmount(amount, scale)]).toEqual([full, short]);
  });

  test('whatever is written reads back the same', () => {
    const amounts = fc.bigInt({ min: 1n, max: 10n ** 30n - 1n });
    const readsBack = (amount, scale) =>
      [formatAmount, formatShortAmount].every(
        (format) => parseAmount(format(amount, scale), scale) === amount,
      );
    fc.assert(fc.property(amounts, fc.nat(18), readsBack), SEEDED);
  });

  test.each([
    ['UYU', 2],
    ['JPY', 0],
    ['XOF', 0],
    ['IQD', 3],
    ['USDC', 6],
    ['BTC', 8],
    ['ETH', 18],
    ['UNITS', 2],
  ])('%s usually has %i decimals', (code, scale) => {
    expect(usualScale(code)).toBe(scale);
  });
});

describe('splits', () => {
  test.each([
    [35, [50, 30, 20], [18, 10, 7]],
    [100, [1, 1, 1], [34, 33, 33]],
    [1000, [400, 200, 100], [571, 286, 143]],
    [600, [200, 100], [400, 200]],
    [1, [1, 0, 2], [0, 0, 1]],
  ])('%i shared %j is %j', (total, weights, parts) => {
    expect(split(BigInt(total), weights.map(BigInt)).map(Number)).toEqual(parts);
  });

  test('the parts add up, and each is within a unit of its exact share', () => {
    const amounts = fc.bigInt({ min: 1n, max: 10n ** 30n });
    const property = fc.property(
      amounts,
      fc.array(amounts, { minLength: 1, maxLength: 12 }),
      (total, weights) => {
        const parts = split(total, weights);
        const whole = sum(weights);
        const isNear = (part, index) => (part * whole - total * weights[index]) ** 2n < whole ** 2n;
        return sum(parts) === total && parts.every(isNear);
      },
    );
    fc.assert(property, SEEDED);
  });
});
