import type { Express, Request, Response } from 'express';
import { withLogFields } from '../../services/tenants/tenant.js';
import { authenticate, type FindPrincipal } from './authenticate.js';
import { readJsonBody } from './json-body.js';
import { traceOf } from './request-log.js';
import type { ApiContext, Caller, Route } from './route.js';
import { inTime } from './time-limit.js';
import { validate } from './validate.js';

/** Serves a route as it is declared. The caller is known before any of the body is read. */
export function mountRoute(
  app: Express,
  route: Route,
  context: ApiContext,
  findPrincipal: FindPrincipal,
): void {
  const expressPath = route.path.replaceAll(/\{(\w+)\}/g, ':$1');

  app[route.method](expressPath, async (request, response) => {
    traceOf(response).route = route.path;
    const caller = identify(route, request, response, findPrincipal);
    const input = await readInput(route, request, response);
    const reply = Promise.resolve(route.handle({ ...input, ...caller }, context));
    const { status, headers, body } = await (route.isUntimed ? reply : inTime(reply));

    const contentType = route.responses[status]?.contentType;
    response.status(status).set(headers);
    if (body === undefined) response.end();
    else if (contentType) response.type(contentType).send(body);
    else response.json(body);
  });
}

function identify(
  route: Route,
  request: Request,
  response: Response,
  find: FindPrincipal,
): Caller | undefined {
  if (route.permission === 'public') return undefined;

  const { tenant, actor } = authenticate(request, find, route.permission);
  const { requestId, logFields } = traceOf(response);
  logFields.tenantId = tenant.id;
  return {
    tenant: withLogFields(tenant, { requestId }),
    actor: { ...actor, ipAddress: request.socket.remoteAddress },
    logFields,
  };
}

async function readInput({ request: schemas }: Route, request: Request, response: Response): Promise<object> {
  return {
    params: schemas.params && validate(schemas.params, request.params, 'params'),
    query: schemas.query && validate(schemas.query, request.query, 'query'),
    headers: schemas.headers && validate(schemas.headers, request.headers, 'headers'),
    body: schemas.body && validate(schemas.body, await readJsonBody(request, response), 'body'),
  };
}
