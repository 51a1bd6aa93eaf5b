import type { ErrorRequestHandler } from 'express';
import { describePassingFault, isPassingFault } from '../../adapters/database/errors.js';
import type { Logger } from '../../adapters/logging/logger.js';
import { DomainError, RateLimitError } from '../../domain/errors.js';
import { memberErrorOf } from '../members/http/errors.js';
import { errorBody, statusOf } from '../v1/errors.js';
import { traceOf } from './request-log.js';

/** The one place where an error becomes a response. */
export function answerErrors(log: Logger): ErrorRequestHandler {
  return (error: unknown, _request, response, next) => {
    if (response.headersSent) {
      next(error);
      return;
    }

    const { requestId, dialect, face, logFields } = traceOf(response);
    const refusal = toDomainError(error, requestId);
    const { status, body } = face
      ? memberErrorOf(refusal, face)
      : { status: statusOf(refusal.kind, dialect), body: errorBody(refusal, dialect) };
    if (status >= 500 && refusal !== error) log.error('A request failed', { requestId, ...logFields, error });
    if (status === 503) response.set('Retry-After', '1');
    if (refusal instanceof RateLimitError) response.set('Retry-After', String(refusal.retryAfterSeconds));
    // A browser would answer a Basic challenge with a dialog of its own.
    if (status === 401 && !face) response.set('WWW-Authenticate', 'Bearer');
    response.status(status).json(body);
  };
}

function toDomainError(error: unknown, requestId: string): DomainError {
  if (error instanceof DomainError) return error;
  if (error instanceof URIError)
    return new DomainError('INVALID_PATH_PARAMETER', 'The path has a bad % escape.');
  if (isPassingFault(error)) return new DomainError('UNAVAILABLE', describePassingFault(error));
  return new DomainError(
    'INTERNAL',
    `An unexpected fault stopped the request. The log has it as ${requestId}.`,
  );
}
