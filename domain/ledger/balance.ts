import type { MinorUnits } from '../money/amount.js';

/** What the owner can spend: what is available, plus whatever credit they have. */
export function spendable(available: MinorUnits, creditLimit?: MinorUnits | null): MinorUnits {
  return (BigInt(available) + BigInt(creditLimit ?? 0)).toString();
}

/** How far a balance is below zero. */
export function overdraft(available: bigint | MinorUnits): bigint {
  return BigInt(available) < 0n ? -BigInt(available) : 0n;
}
