import type { Request as HttpRequest, Response } from 'express';
import type { z } from 'zod';
import type { IncomingCall } from '../../adapters/http/incoming.js';
import type { Metrics } from '../../adapters/metrics.js';
import type { WebServiceHandler } from '../../domain/access/web-service.js';
import type { Actor } from '../../domain/audit/actor.js';
import type { ErrorKind } from '../../domain/errors.js';
import type { PushHub } from '../../services/push/hub.js';
import type { RuntimeSettings } from '../../services/system/settings.js';
import type { TenantDirectory } from '../../services/tenants/directory.js';
import type { Registry } from '../../services/tenants/records.js';
import type { Tenant } from '../../services/tenants/tenant.js';
import type { Temporal } from '../../temporal-config/start.js';
import type { Gatherer } from '../payments/gatherer.js';
import type { Decide } from '../screening/gatherer.js';
import type { Dialect } from '../v1/errors.js';
import type { Permission } from './permissions.js';

export interface ReadinessCheck {
  component: string;
  /** Whether the service is out of order without it. */
  required: boolean;
  /** Throws if the component does not answer. */
  probe: () => Promise<unknown>;
}

/** What routes need of the process that serves them. */
export interface ApiContext {
  temporal: Temporal;
  gatherer: Gatherer;
  decide: Decide;
  push: PushHub;
  metrics: Metrics;
  readiness: ReadinessCheck[];
  tenants: TenantDirectory;
  /** Absent where this installation manages no tenants. */
  registry?: Registry;
  settings: RuntimeSettings;
  temporalUi?: { url: string; namespace: string };
  /** The operator's code for custom web services, by name. */
  webServices: Map<string, WebServiceHandler>;
}

export interface Exchange {
  request: HttpRequest;
  response: Response;
}

interface Schemas {
  params?: z.ZodObject;
  query?: z.ZodObject;
  /** Named in lower case. */
  headers?: z.ZodObject;
  body?: z.ZodType;
  /** For a handler that reads the request as it came. Nothing is then checked for it, `params` included. */
  raw?: z.ZodType<IncomingCall>;
  /** In place of `body`, for a file. The handler reads it as it arrives, and bounds it. */
  upload?: z.ZodType<AsyncIterable<Buffer>>;
  /** For signing in, which depends on the host, the address and the cookies. */
  exchange?: z.ZodType<Exchange>;
}

export interface ResponseDeclaration {
  description: string;
  /** `z.undefined()` for no body. */
  schema: z.ZodType;
  /** JSON unless it says otherwise. */
  contentType?: string;
}

/** Any other status is a refusal, which a handler throws. */
type ReplyStatus = 200 | 201 | 202 | 204 | 503;

type Responses = Record<number, ResponseDeclaration>;

/** One of the declared responses: a handler cannot answer with a status or a shape that is not documented. */
export type Reply<Declared extends Responses> = {
  [Status in keyof Declared & number]: {
    status: Status;
    body: z.input<Declared[Status]['schema']>;
    headers?: Record<string, string>;
  };
}[keyof Declared & number] & { status: ReplyStatus };

export interface Caller {
  tenant: Tenant;
  actor: Actor;
  /** For a route that needs a further one in some cases. */
  permissions: readonly Permission[];
  /** Ids that a handler adds here appear on the request's log line. */
  logFields: Record<string, string>;
}

type Input<Request extends Schemas, Access> = {
  [Part in keyof Request]: z.output<Request[Part]>;
} & (Access extends 'public' ? unknown : Caller);

interface Declaration<Request extends Schemas, Declared extends Responses, Access> {
  /** The operation's name in the OpenAPI document. */
  id: string;
  method: 'get' | 'head' | 'post' | 'put' | 'patch' | 'delete';
  /** With `{parameters}`, as in OpenAPI. `{*name}` takes the rest of the path. */
  path: string;
  /** Served too, and left out of the OpenAPI document. */
  alsoAt?: string;
  /** Paths that it leaves to a later route. */
  except?: RegExp;
  tag:
    | 'SMS'
    | 'Ledger set-up'
    | 'Ledger'
    | 'Payments'
    | 'Fees'
    | 'Billing'
    | 'Screening'
    | 'Reviews'
    | 'Network design'
    | 'Members'
    | 'Imports'
    | 'Flows'
    | 'Events'
    | 'API keys'
    | 'Tenants'
    | 'Audit'
    | 'Console'
    | 'System';
  summary: string;
  description?: string;
  permission: Access;
  request: Request;
  responses: Declared;
  /** The refusals that are this route's own. Those of authentication and validation are added for it. */
  errors?: ErrorKind[];
  dialect?: Dialect;
  /** Its rate limit, if not the one for reads or for writes. */
  tier?: 'aggressive' | 'relaxed';
  /** For a body that may be larger than most. */
  maxBodyBytes?: number;
  /** Fields of the body in which `15.00` must not pass for `15`. It arrives there as a string, and every other number as a float. */
  wholeNumbers?: string[];
  /** Lifts the time limit, for a handler that bounds its own waits or is slow by nature. */
  isUntimed?: true;
  /** Has its body's schema compiled, which costs memory and saves time. */
  isBusy?: true;
  /** Answered even when the process has no room for other requests. */
  isProbe?: true;
  handle: (input: Input<Request, Access>, context: ApiContext) => Promise<Reply<Declared>> | Reply<Declared>;
}

export type Route = Omit<Declaration<Schemas, Responses, Permission | 'public'>, 'handle'> & {
  handle: (input: object, context: ApiContext) => Promise<Reply<Responses>> | Reply<Responses>;
};

/** Declares a route once. Its validation, its authorization and its documentation all come from this. */
export function route<
  Request extends Schemas,
  Declared extends Responses,
  Access extends Permission | 'public',
>(declaration: Declaration<Request, Declared, Access>): Route {
  // `mountRoute` builds the input from these same schemas, which is what makes forgetting their types safe.
  return declaration as unknown as Route;
}
