import { OperatorError } from '../../domain/operator-error.js';

/** The `code` of a failed system call, such as `ENOENT`. */
export function errorCode(error: unknown): unknown {
  return typeof error === 'object' && error !== null && 'code' in error ? error.code : undefined;
}

/** What went wrong, in a form that fits inside a one-line message. */
export function reasonFor(error: unknown): string {
  const message = typeof error === 'object' && error !== null && 'message' in error ? error.message : error;
  // A connection to a host with several addresses fails with a code and no message.
  return String(message).replace(/\n.*/s, '').replace(/\.$/, '') || String(errorCode(error));
}

/** The line of a program's output that best says why it failed. */
export function tellingLine(output: string): string | undefined {
  const lines = output.split('\n').filter((line) => line.trim() !== '');
  const line = lines.findLast((text) => /\b(fatal|panic|error):|level=error/i.test(text)) ?? lines.at(-1);
  return line?.trim().slice(0, 400).replace(/\.$/, '');
}

/** A full disk or a file of another user's is for the operator to put right; anything else is a bug. */
export function explainFileError(error: unknown): never {
  if (typeof error !== 'object' || error === null || !('syscall' in error)) throw error;
  throw new OperatorError(
    `Cannot use the data folder (${reasonFor(error)}). Check that this user owns all of it, and that its disk has room.`,
  );
}
