import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Express, Request, Response } from 'express';
import stringify from 'safe-stable-stringify';
import { z } from 'zod';
import { parseJson } from '../../adapters/http/exact-json.js';
import { DomainError } from '../../domain/errors.js';
import { validate } from '../../domain/validate.js';
import { onceOnly } from '../../services/system/replays.js';
import { withLogFields } from '../../services/tenants/tenant.js';
import { addressOf } from './address.js';
import { authenticate } from './authenticate.js';
import { type Capacity, type Place, UNBOUNDED } from './capacity.js';
import { bytesReader, jsonReader } from './json-body.js';
import type { FindPrincipal } from './principals.js';
import type { RateLimits } from './rate-limit.js';
import { isReplayable, isWrite, keyIn, replayHeaders } from './replay.js';
import { traceOf } from './request-log.js';
import type { ApiContext, Caller, Exchange, Route } from './route.js';
import { inTime } from './time-limit.js';

export interface Gate extends RateLimits {
  findPrincipal: FindPrincipal;
  capacity: Capacity;
}

type Answer = Awaited<ReturnType<Route['handle']>>;

/** Serves a route as it is declared. The caller is known before any of the body is read. */
export function mountRoute(app: Express, route: Route, context: ApiContext, gate: Gate): void {
  const expressPaths = [route.path, ...(route.alsoAt ? [route.alsoAt] : [])].map((path) =>
    path.replaceAll(/\{(\w+)\}/g, ':$1').replace(/\{(\*\w+)\}/, '$1'),
  );
  const readBody = jsonReader(route.maxBodyBytes, route.wholeNumbers);
  const readBytes = bytesReader(route.maxBodyBytes);
  const schemas = schemasOf(route);
  const takesKey = isReplayable(route);
  const withPlace = route.isProbe ? UNBOUNDED : gate.capacity;

  async function answer(request: Request, response: Response, place: Place): Promise<Answer> {
    const caller = await identify(route, request, response, gate, context);
    const { method, originalUrl: url, hostname: host } = request;
    const input = await place.withBody(request, route.maxBodyBytes, async () =>
      route.request.raw
        ? {
            raw: { method, url, host, headers: request.headers, body: await readBytes(request, response) },
            params: request.params,
          }
        : readInput(schemas, { request, response }, () => readBody(request, response)),
    );
    const handle = async (): Promise<Answer> => route.handle(Object.assign(input, caller), context);
    const reply = caller && takesKey ? withReplay(request, caller, handle) : handle();
    return route.isUntimed ? reply : inTime(reply);
  }

  app[route.method](expressPaths, async (request, response, next) => {
    if (route.except?.test(request.path)) {
      next();
      return;
    }
    Object.assign(traceOf(response), { route: route.path, dialect: route.dialect });
    const { status, headers, body } = await withPlace((place) => answer(request, response, place));

    const contentType = headers?.['Content-Type'] ?? route.responses[status]?.contentType;
    response.status(status).set(headers);
    if (body === undefined) response.end();
    else if (contentType && body instanceof Readable) await sendStream(body, response.type(contentType));
    else if (contentType) response.type(contentType).send(body);
    else response.json(body);
  });
}

function schemasOf({ request, isBusy }: Route): Route['request'] {
  return isBusy && request.body ? { ...request, body: z.compile(request.body) } : request;
}

/** A failure cuts the connection, so that half a file cannot pass for a whole one. */
async function sendStream(body: Readable, response: Response): Promise<void> {
  await pipeline(body, response).catch((error: unknown) => {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_STREAM_PREMATURE_CLOSE') throw error;
  });
}

async function identify(
  route: Route,
  request: Request,
  response: Response,
  { findPrincipal, admit }: Gate,
  { metrics }: ApiContext,
): Promise<Caller | undefined> {
  const { permission, tier = isWrite(route) ? 'default' : 'relaxed' } = route;
  if (permission === 'public') return undefined;

  const { tenant, actor, permissions } = await admit(request, response, tier, () =>
    authenticate(request, findPrincipal, permission, metrics),
  );
  const { requestId, logFields } = traceOf(response);
  logFields.tenantId = tenant.id;
  return {
    tenant: withLogFields(tenant, { requestId }),
    actor: { ...actor, ipAddress: addressOf(request) },
    permissions,
    logFields,
  };
}

/** A key is its caller's own, since an answer may hold a secret. */
async function withReplay(
  request: Request,
  { tenant, actor }: Caller,
  handle: () => Promise<Answer>,
): Promise<Answer> {
  if (!request.get('x-idempotency') && !request.get('idempotency-key')) return handle();
  const key =
    keyIn(validate(replayHeaders, request.headers, 'headers') as z.output<typeof replayHeaders>) ?? '';
  const body = Buffer.isBuffer(request.body) ? stringify(parseJson(request.body.toString())) : undefined;
  const call = { key: [actor.id, key], request: [request.method, request.originalUrl, body ?? ''] };
  const { reply, isReplay } = await onceOnly(tenant, call, handle);
  return isReplay ? { ...reply, headers: { ...reply.headers, 'X-Idempotency-Replayed': 'true' } } : reply;
}

async function readInput(
  schemas: Route['request'],
  exchange: Exchange,
  readBody: () => Promise<unknown>,
): Promise<object> {
  const { request } = exchange;
  return {
    exchange: schemas.exchange && exchange,
    params: schemas.params && validate(schemas.params, request.params, 'params'),
    query: schemas.query && validate(schemas.query, request.query, 'query'),
    headers: schemas.headers && validate(schemas.headers, request.headers, 'headers'),
    body: schemas.body && validateBody(schemas.body, await readBody()),
    upload: schemas.upload && arriving(request),
  };
}

/** A handler that stops reading can still answer. */
async function* arriving(request: Request): AsyncGenerator<Buffer> {
  try {
    yield* request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>;
  } catch {
    throw new DomainError('UNREADABLE_REQUEST', 'The upload was cut short.');
  }
}

function validateBody(schema: z.ZodType, body: unknown): unknown {
  if (body === undefined && schema.type !== 'optional') {
    throw new DomainError('UNREADABLE_REQUEST', 'The request needs a JSON body.');
  }
  return validate(schema, body, 'body');
}
