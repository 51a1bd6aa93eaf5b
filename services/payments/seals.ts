// A transaction that we hand out ready to post carries a seal in its metadata: a keyed hash of all that decides its
// price. So it is not charged again, and nobody can claim as much for a transaction of their own.
import { hashToken, matchesToken } from '../../adapters/secrets/tokens.js';
import { claimOf } from '../../domain/billing/charge.js';
import { fieldError } from '../../domain/errors.js';
import type { Leg, Metadata, Transfer } from '../../domain/ledger/transfer.js';
import type { Tenant } from '../tenants/tenant.js';

const PRICE_LIFETIME_MS = 60 * 60_000;

/** In place of a seal, on fees that posting would not charge. */
const WHAT_IF = 'what-if';

/** The end of the price in milliseconds, the number of each side's legs that are not fees, and the hash. */
const FEE_SEAL = /^(\d{1,15})\.(\d{1,5})\.(\d{1,5})\.([\da-f]{64})$/;

export function sealFees(tenant: Tenant, ledgerId: string, transfer: Transfer): Transfer {
  const ownLegs = [transfer.from, transfer.to].map((legs) => legs.filter(({ isFee }) => !isFee).length);
  const terms = [Date.now() + PRICE_LIFETIME_MS, ...ownLegs].join('.');
  return withMetadata(transfer, {
    feeSeal: `${terms}.${hashOf(tenant, ledgerId, transfer, `fees ${terms}`)}`,
  });
}

export function markAsWhatIf(transfer: Transfer): Transfer {
  return withMetadata(transfer, { feeSeal: WHAT_IF });
}

/** The transfer's metadata names the billing package and the period. */
export function sealBill(tenant: Tenant, ledgerId: string, transfer: Transfer): Transfer {
  return withMetadata(transfer, { billingSeal: hashOf(tenant, ledgerId, transfer, claimIn(transfer)) });
}

/** Turns a seal into what it stands for. A broken one is refused, since the fees in those legs would be paid twice. */
export function openSeal(tenant: Tenant, ledgerId: string, transfer: Transfer): Transfer {
  if (transfer.metadata?.feeSeal === undefined && transfer.metadata?.billingSeal === undefined)
    return transfer;
  const { feeSeal, billingSeal, ...metadata } = transfer.metadata;
  const requireMatch = (field: string, hash: unknown, terms: string): void => {
    if (typeof hash === 'string' && matchesToken(hash, hashToken(hashOf(tenant, ledgerId, transfer, terms))))
      return;
    throw fieldError(
      'SEAL_BROKEN',
      `metadata.${field}`,
      'was not made for these accounts, amounts and route',
    );
  };

  if (billingSeal !== undefined) {
    requireMatch('billingSeal', billingSeal, claimIn(transfer));
    if (transfer.action === 'hold') throw fieldError('INVALID_FIELD', 'pending', 'cannot be set on a bill');
    return { ...transfer, metadata, claim: claimIn(transfer) };
  }

  if (feeSeal === WHAT_IF) {
    throw fieldError(
      'SEAL_BROKEN',
      'metadata.feeSeal',
      'marks a calculation with another package than the one that applies',
    );
  }
  const [, until, sources, destinations, hash] =
    (typeof feeSeal === 'string' && FEE_SEAL.exec(feeSeal)) || [];
  requireMatch('feeSeal', hash, `fees ${[until, sources, destinations].join('.')}`);
  return {
    ...transfer,
    metadata,
    from: withFeesAfter(Number(sources), transfer.from),
    to: withFeesAfter(Number(destinations), transfer.to),
    pricedUntil: new Date(Number(until)).toISOString(),
  };
}

function hashOf(
  { vault }: Tenant,
  ledgerId: string,
  { asset, route, routeId, from, to }: Transfer,
  terms: string,
): string {
  const sides = [from, to].map((legs) =>
    legs.map(({ alias, balanceKey, amount }) => [alias, balanceKey, amount]),
  );
  return vault.fingerprint('seal', terms, ledgerId, JSON.stringify([asset, route ?? '', routeId, sides]));
}

function claimIn({ metadata: { billingPackageId, period } = {} }: Transfer): string {
  return typeof billingPackageId === 'string' && typeof period === 'string'
    ? claimOf(billingPackageId, period)
    : '';
}

function withMetadata(transfer: Transfer, added: Metadata): Transfer {
  return { ...transfer, metadata: { ...transfer.metadata, ...added } };
}

function withFeesAfter(ownLegs: number, legs: Leg[]): Leg[] {
  return legs.map((leg, index) => (index < ownLegs ? leg : { ...leg, isFee: true }));
}
