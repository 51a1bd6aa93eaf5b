import { afterEach, expect, jest, test } from '@jest/globals';
import { version } from 'uuid';
import { firstIdAt, newId } from '../../adapters/database/ids.js';

afterEach(() => jest.restoreAllMocks());

test('ids are UUIDs v7 of their time, and rise though the clock stands still or goes back', () => {
  const now = Date.now();
  const clock = jest.spyOn(Date, 'now').mockReturnValue(now);
  const ids = Array.from({ length: 5000 }, newId);
  clock.mockReturnValue(now - 1000);
  ids.push(newId());

  expect(new Set(ids.map(version))).toEqual(new Set([7]));
  expect(ids.toSorted()).toEqual(ids);
  expect([firstIdAt(now) < ids[0], ids[4095] < firstIdAt(now + 1)]).toEqual([true, true]);
});
