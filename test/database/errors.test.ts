import { expect, test } from '@jest/globals';
import { isPassingFault } from '../../adapters/database/errors.js';

const withCode = (code) => Object.assign(new Error('Failed'), { code });

test.each([
  'ECONNREFUSED',
  'EMFILE',
  'ENOENT',
  'EADDRNOTAVAIL',
  'EAI_AGAIN',
  '40P01',
  '53300',
  '57P01',
  '08006',
  'P2028',
])('%s is waited out, however deep it is wrapped', (code) => {
  expect([withCode(code), new Error('Outer', { cause: withCode(code) })].map(isPassingFault)).toEqual([
    true,
    true,
  ]);
});

test.each(['23514', '22P02', 'P2002', 'ERR_INVALID_ARG_TYPE', undefined])('%s is a fault', (code) => {
  expect(isPassingFault(withCode(code))).toBe(false);
});
