import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Express, Request, Response } from 'express';
import { validate } from '../../../domain/validate.js';
import { refuseIfChangeIsDue } from '../../../services/access/admit.js';
import { identifyVisitor } from '../../../services/access/authenticate.js';
import { requireConfirmation } from '../../../services/access/confirm.js';
import { requirePermission, signedIn, type Visitor } from '../../../services/access/visitor.js';
import { bytesReader, jsonReader } from '../../http/json-body.js';
import type { Gate } from '../../http/mount.js';
import { traceOf } from '../../http/request-log.js';
import type { ApiContext } from '../../http/route.js';
import { inTime } from '../../http/time-limit.js';
import { arrive, callOf, confirmationIn, liftRootPath, proofIn } from './arrive.js';
import { refuseUnstorable } from '../../v1/fields.js';
import { readFieldChoice, withoutNulls } from './json.js';
import type { Call, MemberReply, MemberRoute } from './route.js';
import { logService } from './service-log.js';

export function mountMemberRoutes(
  app: Express,
  routes: MemberRoute[],
  context: ApiContext,
  gate: Gate,
): void {
  app.use(liftRootPath);
  // Many paths start with a variable, so at each part a fixed word is tried first.
  const rank = ({ path }: MemberRoute): string =>
    path.replace(/\/[^/]*/g, (part) => (part.startsWith('/{') ? '1' : '0'));
  for (const route of routes.toSorted((a, b) => rank(a).localeCompare(rank(b)))) {
    const expressPath = route.path.replace(/\{\*(\w+)\}/, '*$1').replaceAll(/\{(\w+)\}/g, ':$1');
    const readInput = inputReader(route);

    app[route.method](expressPath, async (request, response) => {
      traceOf(response).route = route.path;
      response.set('Cache-Control', 'no-store');
      // A stream has bounds of its own, and gives up its place once it begins.
      const { reply, trim } = await gate.capacity(async (place) => {
        const call = callOf(request, response);
        const visitor = await inTime(identify(route, request, response, call, context, gate));
        const input = await place.withBody(request, route.maxBodyBytes, () => readInput(request, response));
        const trim = readFieldChoice(request.query.fields);
        if (route.isConfirmed) await requireConfirmation(visitor, confirmationIn(call));

        const handling = Promise.resolve(route.handle({ ...input, visitor, call }, context));
        const reply = await (route.isUntimed ? handling : inTime(handling));
        if (route.face === undefined)
          logService(visitor, { name: route.id, isWrite: route.method !== 'get', input, result: reply.body });
        return { reply, trim };
      });
      await send(route, response, reply, trim);
    });
  }
}

async function identify(
  { access, method, isOpenBeforeChange }: MemberRoute,
  request: Request,
  response: Response,
  call: Call,
  { tenants }: ApiContext,
  gate: Gate,
): Promise<Visitor> {
  const arrival = await arrive(request, response, tenants, call);
  const visitor = await identifyVisitor(
    arrival,
    access === 'nobody' ? undefined : proofIn(call),
    request.get('channel'),
  );
  await gate.count(
    response,
    method === 'get' ? 'relaxed' : 'default',
    visitor.tenant.id,
    visitor.member?.id ?? visitor.address,
  );
  if (!isOpenBeforeChange) refuseIfChangeIsDue(visitor);
  if (access === 'signedIn') signedIn(visitor);
  else if (access !== 'anyone' && access !== 'nobody') requirePermission(visitor, access);
  return visitor;
}

function inputReader({
  request: schemas,
  maxBodyBytes,
}: MemberRoute): (request: Request, response: Response) => Promise<object> {
  const [readJson, readBytes] = [jsonReader(maxBodyBytes), bytesReader(maxBodyBytes)];
  return async (request, response) => {
    const { params, headers } = request;
    // A form sends its empty boxes too.
    const query = Object.fromEntries(Object.entries(request.query).filter(([, value]) => value !== ''));
    const body = schemas.body && withoutNulls((await readJson(request, response)) ?? {});
    const text = schemas.text && (await readBytes(request, response)).toString();
    for (const part of [params, query, body, text]) refuseUnstorable(part);
    return {
      params: schemas.params && validate(schemas.params, params, 'params'),
      query: schemas.query && validate(schemas.query, query, 'query'),
      headers: schemas.headers && validate(schemas.headers, headers, 'headers'),
      body: schemas.body && validate(schemas.body, body, 'body'),
      text: schemas.text && validate(schemas.text, text, 'body'),
      bytes: schemas.bytes && (await readBytes(request, response)),
    };
  };
}

async function send(
  route: MemberRoute,
  response: Response,
  { status, headers, body }: MemberReply,
  trim: (body: unknown) => unknown,
): Promise<void> {
  const contentType = headers?.['Content-Type'] ?? route.responses[status]?.contentType;
  response.status(status).set(headers);
  if (body === undefined) response.end();
  else if (!contentType)
    response.type('json').send(JSON.stringify(trim(body), (_name, value: unknown) => value ?? undefined));
  else if (body instanceof Readable) {
    response.type(contentType).flushHeaders();
    // A reader who leaves is no fault.
    await pipeline(body, response).catch(() => undefined);
  } else response.type(contentType).send(body);
}
