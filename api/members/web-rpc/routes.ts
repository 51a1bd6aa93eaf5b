import { z } from 'zod';
import { fieldError } from '../../../domain/errors.js';
import { parseBody } from '../../http/json-body.js';
import type { ApiContext } from '../../http/route.js';
import { isObject } from '../http/json.js';
import { type Call, type MemberRoute, memberRoute } from '../http/route.js';
import { invoke } from './invoke.js';
import type { Invocation } from './operation.js';

const usual = {
  tag: 'Members: WEB-RPC and custom services',
  access: 'anyone',
  face: 'webRpc',
  // Each operation has its own rules for these two.
  isOpenBeforeChange: true,
  isUntimed: true,
  responses: {
    200: {
      description: "The operation's result, if it has one",
      schema: z.object({ result: z.unknown().optional() }),
    },
  },
} as const;

const ofService = z.object({ service: z.string().describe('Such as `userService`, `user` or `users`.') });
const ofOperation = ofService.extend({ operation: z.string() });
const bytes = z.custom<Buffer>();

/** A lone parameter needs no array around it. */
function byPosition(params: unknown): unknown[] {
  return params === undefined || params === null ? [] : Array.isArray(params) ? params : [params];
}

function jsonIn(body: Buffer): unknown {
  return body.length > 0 ? parseBody(body) : undefined;
}

/** The query is the one parameter's fields. A name that is repeated makes a list. */
function paramsInQuery({ query }: Call): unknown[] {
  const names = [...new Set(query.keys())].filter((name) => !/^Session-(Token|Prefix)$/.test(name));
  const valueOf = (name: string): unknown =>
    query.getAll(name).length > 1 ? query.getAll(name) : query.get(name);
  return names.length > 0 ? [Object.fromEntries(names.map((name) => [name, valueOf(name)]))] : [];
}

async function answer(
  { visitor, call, params }: Omit<Invocation, 'context'> & { params: { service: string } },
  context: ApiContext,
  operation: string,
  given: unknown[],
): Promise<{ status: 200; body: { result: unknown } }> {
  const isGet = call.method !== 'POST';
  const result = await invoke({ visitor, call, context }, params.service, operation, given, { isGet });
  return { status: 200, body: { result } };
}

export const webRpcRoutes: MemberRoute[] = [
  memberRoute({
    ...usual,
    id: 'callService',
    method: 'post',
    path: '/web-rpc/{service}',
    summary: 'Call the `operation` that the body names, with its `params`',
    request: { params: ofService, bytes },
    errors: ['PAYMENT_REFUSED', 'STALE_VERSION'],
    handle(input, context) {
      const body = jsonIn(input.bytes);
      if (!isObject(body) || typeof body.operation !== 'string')
        throw fieldError('MISSING_FIELD', 'operation', 'is required');
      return answer(input, context, body.operation, byPosition(body.params));
    },
  }),

  memberRoute({
    ...usual,
    id: 'callOperation',
    method: 'post',
    path: '/web-rpc/{service}/{operation}',
    summary: 'Call an operation, with the body as its parameters',
    request: { params: ofOperation, bytes },
    errors: ['PAYMENT_REFUSED', 'STALE_VERSION'],
    handle: (input, context) =>
      answer(input, context, input.params.operation, byPosition(jsonIn(input.bytes))),
  }),

  memberRoute({
    ...usual,
    id: 'readOperation',
    method: 'get',
    path: '/web-rpc/{service}/{operation}',
    summary: 'Call a read-only operation, with the query as its parameter',
    request: { params: ofOperation },
    handle: (input, context) => answer(input, context, input.params.operation, paramsInQuery(input.call)),
  }),

  memberRoute({
    ...usual,
    id: 'readOperationByPath',
    method: 'get',
    path: '/web-rpc/{service}/{operation}/{*rest}',
    summary: 'Call a read-only operation, with the rest of the path as its parameters',
    request: { params: ofOperation.extend({ rest: z.array(z.string()).meta({ type: 'string' }) }) },
    handle: (input, context) =>
      answer(input, context, input.params.operation, input.params.rest.filter(Boolean)),
  }),
];
