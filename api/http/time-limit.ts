import pTimeout from 'p-timeout';
import { DomainError } from '../../domain/errors.js';

export const TIME_LIMIT_MS = 10_000;

/**
 * A database that is frozen, not gone, fails no query, so the caller is answered without it. The work is left to
 * run: cutting a query short could leave its connection inside a transaction.
 */
export function inTime<Result>(work: Promise<Result>): Promise<Result> {
  return pTimeout(work, {
    milliseconds: TIME_LIMIT_MS,
    fallback() {
      throw new DomainError(
        'UNAVAILABLE',
        `No answer came within ${TIME_LIMIT_MS} ms. The request may yet take effect.`,
      );
    },
  });
}
