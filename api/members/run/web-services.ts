import { z } from 'zod';
import { hashToken, matchesToken } from '../../../adapters/secrets/tokens.js';
import { findMapped } from '../../../domain/access/mappings.js';
import type { WebServiceRequest } from '../../../domain/access/web-service.js';
import type { Defined } from '../../../domain/definitions/kinds.js';
import { DomainError, notFound } from '../../../domain/errors.js';
import { publicId } from '../../../domain/ids.js';
import { refuseIfChangeIsDue } from '../../../services/access/admit.js';
import {
  countFailure,
  identifyVisitor,
  refuseIfAddressIsBlocked,
} from '../../../services/access/authenticate.js';
import { signedIn, type Visitor } from '../../../services/access/visitor.js';
import { basicIn, proofIn } from '../http/arrive.js';
import { type Call, type MemberRoute, memberRoute } from '../http/route.js';
import { invoke } from '../web-rpc/invoke.js';

const CREDENTIALS =
  /^(authorization|cookie|session-token|session-prefix|access-client-token|confirmationpassword|x-api-key)$/i;

/** `guest` has presented nothing yet: which credential counts depends on the service. */
async function admit(guest: Visitor, service: Defined<'webService'>, call: Call): Promise<Visitor> {
  if (service.runAs === 'guest') return guest;
  if (service.runAs === 'member') {
    const visitor = await identifyVisitor(guest, proofIn(call), guest.channel.name);
    signedIn(visitor);
    refuseIfChangeIsDue(visitor);
    if (visitor.group?.webServices.includes(service.name)) return visitor;
    throw new DomainError('NOT_PERMITTED', 'Your group has not been granted this web service.');
  }

  const given = basicIn(call.headers.authorization);
  if (!given)
    throw new DomainError('CREDENTIAL_MISSING', "Send the web service's name and password, as Basic.");
  await refuseIfAddressIsBlocked(guest);
  const expected = hashToken(JSON.stringify([service.httpUsername, service.httpPassword]));
  if (matchesToken(JSON.stringify([given.principal, given.password]), expected)) return guest;
  await countFailure(guest);
  throw new DomainError('LOGIN_FAILED', 'The name or the password is wrong.');
}

function withoutCredentials(fields: [string, unknown][]): Record<string, string> {
  return Object.fromEntries(
    fields.flatMap(([name, value]) => (CREDENTIALS.test(name) ? [] : [[name, String(value)]])),
  );
}

function userOf({ member, group }: Visitor): WebServiceRequest['user'] {
  return (
    member && { id: publicId(member.id), username: member.username, name: member.name, group: group?.name }
  );
}

export const webServiceRoutes: MemberRoute[] = (['get', 'post'] as const).map((method) =>
  memberRoute({
    id: `${method}CustomWebService`,
    method,
    path: '/run/{*mapping}',
    tag: 'Members: WEB-RPC and custom services',
    summary: 'Call a custom web service',
    description:
      'Its definition says whether it runs for a guest, for a fixed name and password, or for a member.',
    access: 'nobody',
    request: {
      params: z.object({ mapping: z.array(z.string()).meta({ type: 'string' }) }),
      text: z.string(),
    },
    responses: {
      200: {
        description: 'Whatever its handler answers, with any status',
        schema: z.unknown(),
        contentType: '*/*',
      },
    },
    async handle({ visitor: guest, call, params, text }, context) {
      const verb = method === 'get' ? 'GET' : 'POST';
      const services = guest.definitions
        .all('webService')
        .filter((each) => each.method === 'both' || each.method === verb);
      const { service, variables = {} } = findMapped(services, params.mapping.filter(Boolean)) ?? {};
      if (!service) throw notFound('web service', params.mapping.join('/'));
      const visitor = await admit(guest, service, call);
      const handler = context.webServices.get(service.handler);
      if (!handler)
        throw new DomainError(
          'UNAVAILABLE',
          `No module of WEB_SERVICE_PLUGINS has the handler ${service.handler}.`,
        );

      const { body = '', ...reply } = await handler({
        method: verb,
        variables,
        query: withoutCredentials([...call.query]),
        headers: withoutCredentials(Object.entries(call.headers)),
        body: text,
        parameters: { ...service.parameters },
        network: visitor.tenant.slug,
        user: userOf(visitor),
        call: (name, operation, ...given) => invoke({ visitor, call, context }, name, operation, given),
      });
      const isText = typeof body === 'string';
      const headers = { 'Content-Type': reply.contentType ?? (isText ? 'text/plain' : 'application/json') };
      return { status: (reply.status ?? 200) as 200, headers, body: isText ? body : JSON.stringify(body) };
    },
  }),
);
