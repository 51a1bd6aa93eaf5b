import { isIP } from 'node:net';
import type { Request, RequestHandler, Response } from 'express';
import { plainAddress } from '../../../adapters/http/addresses.js';
import { configurationAt, urlOf } from '../../../domain/configuration/site.js';
import { DomainError } from '../../../domain/errors.js';
import { type Proof, relayedAddress } from '../../../services/access/authenticate.js';
import type { Arrival } from '../../../services/access/visitor.js';
import { readDefinitions } from '../../../services/definitions/read.js';
import { addressedTenant, findNamed, type TenantDirectory } from '../../../services/tenants/directory.js';
import { suspendedError, type Tenant, withLogFields } from '../../../services/tenants/tenant.js';
import { addressOf } from '../../http/address.js';
import { traceOf } from '../../http/request-log.js';
import { isStorable } from '../../v1/fields.js';
import type { Call } from './route.js';

export const SESSION_COOKIE = 'Session-Token';

const BEFORE_A_FACE =
  /^(?!\/v1\/)((?:\/[\w-]+){0,3}?)\/(?:api|web-rpc|run|identity|activate-access-client)(?:[/?]|$)/;

// Cyclos's manual also shows a service's URL without `/web-rpc`.
const BARE_SERVICE = /^(?!.*\/(?:v1|api|web-rpc|run|sms)\/)((?:\/[\w-]+){0,3}?)(?=\/[a-z]+Service\/)/;

/** Takes a tenant's or a configuration's path off the URL, so that each route is mounted once. */
export const liftRootPath: RequestHandler = (request, response, next) => {
  request.url = request.url.replace(BARE_SERVICE, '$1/web-rpc');
  const rootPath = BEFORE_A_FACE.exec(request.url)?.[1];
  if (rootPath !== undefined) {
    response.locals.rootPath = rootPath;
    request.url = request.url.slice(rootPath.length);
    traceOf(response).face = request.url.startsWith('/web-rpc') ? 'webRpc' : 'rest';
  }
  next();
};

export function callOf(request: Request, response: Response): Call {
  const pairs = (request.get('cookie') ?? '').split(';').map((pair) => pair.trim().split('=', 2));
  return {
    method: request.method,
    query: new URLSearchParams(/\?.*/s.exec(request.url)?.[0]),
    rootPath: (response.locals.rootPath as string | undefined) ?? '',
    headers: request.headers,
    // A browser sends the cookie of the longest path first.
    cookies: Object.fromEntries(pairs.reverse()) as Call['cookies'],
    isSecure: request.secure,
  };
}

export async function arrive(
  request: Request,
  response: Response,
  tenants: TenantDirectory,
  { rootPath }: Pick<Call, 'rootPath'>,
): Promise<Arrival> {
  const host = (request.hostname as string | undefined) ?? '';
  const { tenant, rest } = await findTenant(tenants, host, rootPath.split('/').slice(1));
  const { requestId, logFields } = traceOf(response);
  logFields.tenantId = tenant.id;
  if (tenant.isSuspended) throw suspendedError();

  const definitions = await readDefinitions(tenant);
  const site = rest.length <= 1 ? configurationAt(definitions, { host, path: rest[0] }) : undefined;
  if (!site) throw unknownNetwork();
  const origin = urlOf(site) === undefined ? `${request.protocol}://${request.host}` : site.site.origin;
  const arrival = {
    tenant: withLogFields(tenant, { requestId }),
    definitions,
    site,
    rootUrl: `${origin}${rootPath}`,
    address: plainAddress(addressOf(request) ?? '::'),
  };
  const claimed = request.get('remote-address') ?? '';
  return { ...arrival, address: relayedAddress(arrival, isIP(claimed) ? plainAddress(claimed) : undefined) };
}

/** `/t/<slug>` names a tenant. So does a bare slug, as a Cyclos network's name does, unless the host is another tenant's. */
async function findTenant(
  tenants: TenantDirectory,
  host: string,
  parts: string[],
): Promise<{ tenant: Tenant; rest: string[] }> {
  const [first, second] = parts;
  if (first === 't' && second !== undefined) {
    const tenant = await findNamed(tenants, second);
    if (!tenant) throw unknownNetwork();
    return { tenant, rest: parts.slice(2) };
  }
  const byHost = await addressedTenant(tenants, { host });
  const mayName = first !== undefined && (byHost.id === tenants.home.id || first === byHost.slug);
  const named = mayName ? await findNamed(tenants, first) : undefined;
  return named ? { tenant: named, rest: parts.slice(1) } : { tenant: byHost, rest: parts };
}

function unknownNetwork(): DomainError {
  return new DomainError('NETWORK_UNKNOWN', 'No network is at this address.');
}

/** The cookie is half of a token, and never counts alone. A link or an image has no headers, so a GET may use its query. */
export function proofIn({ method, query, headers, cookies }: Call): Proof | undefined {
  const header = (name: string): string | undefined => headers[name.toLowerCase()]?.toString();

  const sent = (name: string): string | undefined =>
    header(name) ?? (method === 'GET' ? query.get(name) : null) ?? undefined;
  const prefix = sent('Session-Prefix');
  const sessionToken =
    sent('Session-Token') ?? (prefix ? prefix + (cookies[SESSION_COOKIE] ?? '') : undefined);
  if (sessionToken) return { sessionToken };

  const clientToken =
    header('Access-Client-Token') ?? /^Bearer (.+)$/i.exec(headers.authorization ?? '')?.[1];
  if (clientToken) return { clientToken };
  const basic = basicIn(headers.authorization);
  return basic && { ...basic, principalType: header('Principal-Type') };
}

/** Node reads a header's bytes as Latin-1. */
export function confirmationIn({ headers: { confirmationpassword: value } }: Call): string | undefined {
  return typeof value === 'string' ? Buffer.from(value, 'latin1').toString() : undefined;
}

export function basicIn(authorization = ''): { principal: string; password: string } | undefined {
  const encoded = /^Basic (.*)$/i.exec(authorization)?.[1];
  if (encoded === undefined) return undefined;
  const [principal = '', ...rest] = Buffer.from(encoded, 'base64').toString().split(':');
  return { principal: isStorable(principal) ? principal : '', password: rest.join(':') };
}
