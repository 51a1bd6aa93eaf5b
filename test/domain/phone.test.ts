import { expect, test } from '@jest/globals';
import { toE164 } from '../../domain/members/phone.js';

test.each([
  ['099123456', '+59899123456'],
  ['99123456', '+59899123456'],
  ['59899123456', '+59899123456'],
  ['+598 99 123-456', '+59899123456'],
  ['0059899123456', '+59899123456'],
  ['447911123456', '+447911123456'],
  ['+254712345678', '+254712345678'],
  ['611', undefined],
  ['ANTEL', undefined],
  ['to099123456', undefined],
  ['099123456x5', undefined],
])('in Uruguay, %s is %s', (written, e164) => {
  expect(toE164(written, 'UY')).toBe(e164);
});
