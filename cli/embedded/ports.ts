import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { OperatorError } from '../../domain/operator-error.js';
import { reasonFor } from './failures.js';

export const LOOPBACK = '127.0.0.1';

const ANY_PORT = 0;
const MAX_ATTEMPTS = 5;

/** Another process bound a port between our finding it free and the server's binding it. */
export class PortTakenError extends OperatorError {}

export type PortPicker = (usualPort: number) => Promise<number>;

/** Tries the usual ports first. After a lost race it leaves them alone, since every rival wants them. */
export async function startOnFreePorts<Server>(
  start: (pick: PortPicker) => Promise<Server>,
): Promise<Server> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await start(attempt === 1 ? usualOrAnyPort : anyPort);
    } catch (error) {
      if (!(error instanceof PortTakenError) || attempt === MAX_ATTEMPTS) throw error;
    }
  }
}

function usualOrAnyPort(usualPort: number): Promise<number> {
  return bindBriefly(usualPort).catch(anyPort);
}

function anyPort(): Promise<number> {
  return bindBriefly(ANY_PORT).catch((error: unknown) => {
    throw new OperatorError(
      `Cannot listen on ${LOOPBACK} (${reasonFor(error)}). Check the loopback interface.`,
    );
  });
}

async function bindBriefly(port: number): Promise<number> {
  const probe = createServer((socket) => socket.destroy()).listen(port, LOOPBACK);
  await once(probe, 'listening');
  const bound = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return bound.port;
}
