import express, { type Request, type Response } from 'express';
import { DomainError } from '../../domain/errors.js';

export const MAX_BODY_BYTES = 100 * 1024;

// Whatever the content type says: a browser cannot be tricked into sending the API key's header.
const readBytes = express.raw({ type: () => true, limit: MAX_BODY_BYTES });
const utf8 = new TextDecoder('utf-8', { fatal: true });

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

export async function readJsonBody(request: Request, response: Response): Promise<unknown> {
  const failure = await new Promise((resolve) => readBytes(request, response, resolve));
  if (failure) throw toBodyError(failure);

  const bytes: unknown = request.body;
  if (!Buffer.isBuffer(bytes) || bytes.length === 0) {
    throw new DomainError('UNREADABLE_REQUEST', 'The request needs a JSON body.');
  }
  try {
    return parseExactly(utf8.decode(bytes));
  } catch {
    // The parser's own message quotes the body, which may hold a PIN.
    throw new DomainError('UNREADABLE_REQUEST', 'The body is not valid JSON in UTF-8.');
  }
}

/** A number that a float would change, such as a long amount, arrives as the string of its digits. */
function parseExactly(json: string): unknown {
  const value: unknown = JSON.parse(json);
  const quoted = json.replace(STRING_OR_NUMBER, (token) => (isExact(token) ? token : `"${token}"`));
  return quoted.length === json.length ? value : JSON.parse(quoted);
}

function isExact(token: string): boolean {
  if (token.startsWith('"')) return true;
  if (token.length > 40) return false;
  return String(Number(token)) === (/^-?\d+\.\d+$/.test(token) ? token.replace(/\.?0*$/, '') : token);
}

function toBodyError(failure: object): DomainError {
  return 'type' in failure && failure.type === 'entity.too.large'
    ? new DomainError('BODY_TOO_LARGE', `The body is over the limit of ${MAX_BODY_BYTES} bytes.`)
    : new DomainError('UNREADABLE_REQUEST', 'The body could not be read. Check its length and its encoding.');
}
