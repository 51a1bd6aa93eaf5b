import { setTimeout as sleep } from 'node:timers/promises';
import { OperatorError } from '../../domain/operator-error.js';
import { reasonFor, tellingLine } from './failures.js';
import { type Command, type LoggedChild, spawnLogged } from './logged-child.js';
import { PortTakenError } from './ports.js';
import { stopTaggedProcesses } from './tagged-processes.js';

export interface ServerPlan {
  name: string;
  /** The setting that names a server of the operator's own, as a way round one that will not start. */
  setting: string;
  /** Must carry `tag` in its arguments. */
  command: Command;
  tag: string;
  /** From the gentlest to the harshest. SIGKILL follows the last. */
  stopSignals: NodeJS.Signals[];
  /** Runs before each start, when no process of the server is left. */
  prepare: () => Promise<void>;
  /** Until the child writes this, whatever answers on its port may be somebody else's server. */
  listeningLine: RegExp;
  /** What the child writes when it ends because it could not bind a port. */
  portTakenLine: RegExp;
  /** Rejects for as long as the server cannot do real work. */
  probe: () => Promise<void>;
}

// Long enough for crash recovery on a slow disk.
const START_TIMEOUT_MS = 120_000;
const POLL_MS = 25;

/** Starts the server once and waits until it works. A failure leaves no process behind. */
export async function launch(plan: ServerPlan, cancelled: AbortSignal): Promise<LoggedChild> {
  await stopTaggedProcesses(plan.tag, plan.stopSignals);
  await plan.prepare();
  const child = spawnLogged(plan.command);
  try {
    await waitUntilReady(plan, child, cancelled);
    return child;
  } catch (error) {
    await halt(plan, child);
    throw error;
  }
}

export async function halt(plan: ServerPlan, child: LoggedChild): Promise<void> {
  try {
    await stopTaggedProcesses(plan.tag, plan.stopSignals);
  } finally {
    await child.kill();
  }
}

async function waitUntilReady(plan: ServerPlan, child: LoggedChild, cancelled: AbortSignal): Promise<void> {
  const deadline = performance.now() + START_TIMEOUT_MS;
  let obstacle = 'it never listened';
  while (performance.now() < deadline) {
    const ending = await Promise.race([child.ended, sleep(POLL_MS)]);
    cancelled.throwIfAborted();
    const output = await child.readOutput();
    if (ending) {
      const Failure = plan.portTakenLine.test(output) ? PortTakenError : OperatorError;
      throw new Failure(describeFailure(plan, tellingLine(output) ?? ending.cause));
    }
    if (!plan.listeningLine.test(output)) continue;
    try {
      await plan.probe();
      return;
    } catch (error) {
      obstacle = reasonFor(error);
    }
  }
  throw new OperatorError(describeFailure(plan, `not ready after ${START_TIMEOUT_MS / 1000} s: ${obstacle}`));
}

function describeFailure({ name, setting, command }: ServerPlan, cause: string): string {
  return `${name} did not start (${cause}). See ${command.logFile}, or set ${setting} to use another server.`;
}
