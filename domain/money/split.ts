import { sum } from './amount.js';

/**
 * Shares `total` in proportion to `weights`, by largest remainder: every part is rounded down, and the units
 * left over go to the parts that lost most, the earlier one on a tie. The parts always add up to `total`.
 */
export function split(total: bigint, weights: bigint[]): bigint[] {
  const whole = sum(weights);
  const parts = weights.map((weight) => ({
    floor: (total * weight) / whole,
    lost: (total * weight) % whole,
  }));
  const leftOver = total - sum(parts.map((part) => part.floor));
  const roundedUp = new Set(parts.toSorted((a, b) => Number(b.lost - a.lost)).slice(0, Number(leftOver)));
  return parts.map((part) => (roundedUp.has(part) ? part.floor + 1n : part.floor));
}
