import { DomainError } from '../../domain/errors.js';

const TIME_LIMIT_MS = 10_000;

/**
 * A database that is frozen, not gone, fails no query, so the caller is answered without it. The work is left to
 * run: cutting a query short could leave its connection inside a transaction.
 */
export function inTime<Result>(work: Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    // The error is made only if it is needed. Libraries make it on every call, and its stack is costly.
    const timer = setTimeout(() => {
      reject(
        new DomainError(
          'UNAVAILABLE',
          `No answer came within ${TIME_LIMIT_MS} ms. The request may yet take effect.`,
        ),
      );
    }, TIME_LIMIT_MS);
    void work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
