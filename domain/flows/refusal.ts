import type { z } from 'zod';
import { DomainError, type ErrorKind, within } from '../errors.js';
import { validate } from '../validate.js';

/** Runs `read`, and gives any refusal the one kind that Flowker has for that part of a request. */
export function refusingAs<Result>(kind: ErrorKind, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw error instanceof DomainError ? new DomainError(kind, error.message, error.fields) : error;
  }
}

/** Parses the value of `field`, whose schema depends on the rest of the request. */
export function checkAs(kind: ErrorKind, field: string, schema: z.ZodType, value: unknown): unknown {
  return refusingAs(kind, () => within(field, () => validate(schema, value, 'body')));
}
