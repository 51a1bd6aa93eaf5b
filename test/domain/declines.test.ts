import { expect, test } from '@jest/globals';
import { declineError } from '../../domain/payments/decline.js';

test.each([
  ['FEE_CALCULATION_FAILED', /5000 legs.*30 digits/],
  ['PRICE_EXPIRED', /an hour/],
  ['TOO_COSTLY_TO_SCREEN', /200000.*10000 pots/],
])('%s names the bound that was passed', (reason, bound) => {
  expect(declineError({ reason }).message).toMatch(bound);
});
