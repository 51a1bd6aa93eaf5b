export const MAX_SCALE = 18;

const DEFAULT_SCALE = 2;

// ISO 4217's minor units where they are not 2, and the usual crypto assets. `Intl` cannot stand in for this
// table: it gives the decimals in everyday use, which differ from the standard's for IQD, IRR, MGA and others.
const CODES_BY_SCALE: [scale: number, codes: string][] = [
  [0, 'BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF'],
  [3, 'BHD IQD JOD KWD LYD OMR TND'],
  [4, 'CLF UYW'],
  [6, 'USDC USDT'],
  [8, 'BTC'],
  [18, 'ETH'],
];

/** The number of decimals that an asset has unless its creator says otherwise. */
export function usualScale(assetCode: string): number {
  return CODES_BY_SCALE.find(([, codes]) => codes.split(' ').includes(assetCode))?.[0] ?? DEFAULT_SCALE;
}
