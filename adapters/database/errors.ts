const LOCK_TIMEOUT = '55P03';
const STATEMENT_TIMEOUT = '57014';
const UNIQUE_VIOLATION = '23505';

// SQLSTATE classes: connection, rollback (deadlock included), resources, operator intervention, system.
// Then: a lock, a transaction that sat idle, a server that has turned read-only in a failover, and a database that
// does not let us in just now.
const PASSING_SQL_STATE = /^(08|40|53|57|58)...$|^(55P03|25P03|25006|28P01|28000|55000)$/;
// Any failed system call, such as ECONNREFUSED, EMFILE, or ENOENT for the socket of a server that is restarting.
const PASSING_SOCKET_CODE = /^E[A-Z]+$|^EAI_/;
// Prisma: unreachable, timed out, closed, no free connection, transaction expired, conflict, too many clients.
const PASSING_PRISMA_CODE = /^P(1001|1002|1008|1017|2024|2028|2034|2037)$/;
const PASSING_ADAPTER_KIND = /^(DatabaseNotReachable|ConnectionClosed|SocketTimeout)$/;
// The driver gives these no code.
const PASSING_MESSAGE =
  /^(Connection terminated|timeout exceeded when trying to connect|Client has encountered a connection error|Client was closed|Cannot use a pool after)/;

/** A passing fault in which one of our own waits ran out. Its message names the wait, and is fit for a caller. */
export class WaitEnded extends Error {}

/** True when the database could not do the work just now, and the same call may succeed later. */
export function isPassingFault(error: unknown): boolean {
  if (endedWaitIn(error)) return true;
  const passingCodes = [PASSING_SQL_STATE, PASSING_SOCKET_CODE, PASSING_PRISMA_CODE, PASSING_ADAPTER_KIND];
  return layersOf(error).some(
    ({ code, originalCode, kind, message }) =>
      [code, originalCode, kind].some((value) => passingCodes.some((pattern) => matches(value, pattern))) ||
      matches(message, PASSING_MESSAGE),
  );
}

/** What a caller is told of a passing fault. */
export function describePassingFault(error: unknown): string {
  return endedWaitIn(error)?.message ?? 'The database is not answering. Try again soon.';
}

function endedWaitIn(error: unknown): WaitEnded | undefined {
  return (layersOf(error) as unknown[]).find((layer) => layer instanceof WaitEnded);
}

/** For the `catch` of work that has set a lock's or a statement's time-out. */
export function explainTimeout(of: 'lock' | 'statement', message: string): (error: unknown) => never {
  const state = of === 'lock' ? LOCK_TIMEOUT : STATEMENT_TIMEOUT;
  return (error) => {
    const isTimeout = layersOf(error).some(({ code, originalCode }) => [code, originalCode].includes(state));
    throw isTimeout ? new WaitEnded(message, { cause: error }) : error;
  };
}

export function isLockTimeout(error: unknown): boolean {
  return layersOf(error).some(({ code }) => code === LOCK_TIMEOUT);
}

export function isUniqueViolation(error: unknown, table: string): boolean {
  return layersOf(error).some((layer) => layer.code === UNIQUE_VIOLATION && layer.table === table);
}

/** Prisma's form of a unique violation. */
export function isDuplicate(error: unknown): boolean {
  return layersOf(error).some(({ code }) => code === 'P2002');
}

function matches(value: unknown, pattern: RegExp): boolean {
  return typeof value === 'string' && pattern.test(value);
}

/** Prisma wraps its adapter's error, which wraps the driver's. */
function layersOf(error: unknown, depth = 0): Record<string, unknown>[] {
  if (typeof error !== 'object' || error === null || depth > 5) return [];
  const layer = error as Record<string, unknown>;
  const inner = [layer.cause, layer.meta, layer.driverAdapterError];
  return [layer, ...inner.flatMap((wrapped) => layersOf(wrapped, depth + 1))];
}
