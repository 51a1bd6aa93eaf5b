import { once } from 'node:events';
import { createServer, type RequestListener, type ServerResponse } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { type AddressInfo, isIPv6, type Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import type { Express } from 'express';
import type { Logger } from '../../adapters/logging/logger.js';
import { refusalOfHead } from '../../api/http/bad-head.js';
import { createMessageClasses } from '../../api/http/message-classes.js';
import { errorBody } from '../../api/v1/errors.js';
import { DomainError } from '../../domain/errors.js';
import { OperatorError } from '../../domain/operator-error.js';
import { errorCode, reasonFor } from '../embedded/failures.js';
import type { Settings } from '../settings.js';
import { type Certificate, readCertificate, watchCertificate } from './certificate.js';

export interface Listener {
  url: string;
  serve: (app: Express) => void;
  /** Takes no more requests, and waits for those under way. */
  close: () => Promise<void>;
}

/** Past Node's 511, a burst of callers would be reset, and never told when to come back. */
const BACKLOG = 4096;

const answerStarting: RequestListener = (_request, response) => {
  response.writeHead(503, { 'Content-Type': 'application/json', 'Retry-After': '1' });
  response.end(JSON.stringify(errorBody(new DomainError('UNAVAILABLE', 'Tallystick is starting.'))));
};

/** With TLS, if the settings have a certificate. */
export async function listenAsSet(settings: Settings, log: Logger): Promise<Listener> {
  const {
    SERVER_HOST: host,
    SERVER_PORT: port,
    SERVER_TLS_CERT_FILE: cert,
    SERVER_TLS_KEY_FILE: key,
  } = settings;
  if (cert === undefined || key === undefined) return listen(host, port);
  const first = await readCertificate({ cert, key });
  return listen(host, port, { first, onRenewal: (use) => watchCertificate({ cert, key }, first, use, log) });
}

/** Takes the port at once, so that a clash shows before anything slow has started. */
export async function listen(
  host: string,
  port: number,
  tls?: { first: Certificate; onRenewal: (use: (renewed: Certificate) => void) => void },
): Promise<Listener> {
  let app = answerStarting;
  let closed: Promise<unknown> | undefined;
  const underWay = new Set<ServerResponse>();
  // Thousands of callers may hang up at once, so finding a socket's responses must not take a walk through them all.
  const underWayOn = new WeakMap<Duplex, Set<ServerResponse>>();
  const unused = new Set<Socket>();

  const answer: RequestListener = (request, response) => {
    if (closed) response.shouldKeepAlive = false;
    unused.delete(request.socket);
    const own = underWayOn.get(request.socket) ?? new Set();
    underWayOn.set(request.socket, own.add(response));
    underWay.add(response);
    response.once('close', () => {
      own.delete(response);
      underWay.delete(response);
    });
    app(request, response);
  };
  const classes = createMessageClasses();
  // Longer than a load balancer keeps an idle connection, or it would send into one that is closing.
  const options = { keepAliveTimeout: 65_000, ...classes.options };
  const secure = tls && createSecureServer({ ...options, ...tls.first }, answer);
  tls?.onRenewal((renewed) => secure?.setSecureContext(renewed));
  const server = secure ?? createServer(options, answer);
  server.on(secure ? 'secureConnection' : 'connection', (socket: Socket) => {
    unused.add(socket.once('close', () => unused.delete(socket)));
  });
  server.on('clientError', (error, socket) => {
    const isAnswering = [...(underWayOn.get(socket) ?? [])].some(
      (each) => each.socket === socket && each.headersSent,
    );
    if (socket.writable && !isAnswering) socket.write(refusalOfHead(errorCode(error)));
    socket.destroy();
  });
  await once(server.listen({ port, host, backlog: BACKLOG }), 'listening').catch((error: unknown) => {
    const problem = errorCode(error) === 'EADDRINUSE' ? 'is in use' : `cannot be used (${reasonFor(error)})`;
    throw new OperatorError(`Port ${port} on ${host} ${problem}. Choose another with --port or SERVER_PORT.`);
  });

  return {
    url: `${tls ? 'https' : 'http'}://${reachableAt(host)}:${(server.address() as AddressInfo).port}`,
    serve(ready) {
      classes.lendTo(ready);
      app = ready;
    },
    async close() {
      // Otherwise these connections would stay open once answered, and hold up the stop.
      for (const response of underWay) response.shouldKeepAlive = false;
      // Clients open spare connections, as after leaving a stream, and Node does not count those as idle.
      for (const socket of unused) socket.destroy();
      await (closed ??= once(server.close(), 'close'));
    },
  };
}

function reachableAt(host: string): string {
  if (host === '0.0.0.0' || host === '::') return '127.0.0.1';
  return isIPv6(host) ? `[${host}]` : host;
}
