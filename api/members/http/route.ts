import type { IncomingHttpHeaders } from 'node:http';
import type { z } from 'zod';
import type { MemberPermission } from '../../../domain/access/permissions.js';
import type { ErrorKind } from '../../../domain/errors.js';
import type { Visitor } from '../../../services/access/visitor.js';
import type { ApiContext, ResponseDeclaration } from '../../http/route.js';

interface Schemas {
  params?: z.ZodObject;
  query?: z.ZodObject;
  /** Named in lower case. */
  headers?: z.ZodObject;
  /** JSON. As in Cyclos, a null is taken for a field that is left out, and an unknown field is ignored. */
  body?: z.ZodType;
  /** A bare `text/plain` body. */
  text?: z.ZodType;
  /** The body as it came, such as an upload. */
  bytes?: z.ZodType<Buffer>;
}

type Responses = Record<number, ResponseDeclaration>;

export type MemberReply<Declared extends Responses = Responses> = {
  [Status in keyof Declared & number]: {
    status: Status;
    /** With a `contentType` it may be a string, bytes or a `Readable`. */
    body: z.input<Declared[Status]['schema']>;
    headers?: Record<string, string>;
  };
}[keyof Declared & number] & { status: 200 | 201 | 202 | 204 | 302 | 400 };

/** For the few handlers that deal in cookies or in URLs of their own. */
export interface Call {
  method: string;
  /** As it was sent, empty and repeated names included. */
  query: URLSearchParams;
  /** What came before `/api`: a tenant's or a configuration's path. */
  rootPath: string;
  headers: IncomingHttpHeaders;
  cookies: Partial<Record<string, string>>;
  isSecure: boolean;
}

type Input<Request extends Schemas> = { [Part in keyof Request]: z.output<Request[Part]> } & {
  visitor: Visitor;
  call: Call;
};

interface Declaration<Request extends Schemas, Declared extends Responses> {
  id: string;
  method: 'get' | 'post' | 'put' | 'delete';
  /** With `{parameters}`. The last may be `{*rest}`. */
  path: string;
  tag: `Members: ${string}`;
  summary: string;
  description?: string;
  /**
   * `nobody` reads no credential. With `anyone` a guest gets in too. With `signedIn`, the service decides what the
   * visitor may do for whom.
   */
  access: 'nobody' | 'anyone' | 'signedIn' | MemberPermission;
  request: Request;
  responses: Declared;
  errors?: ErrorKind[];
  /** It takes the `confirmationPassword` header, where the channel asks for one. */
  isConfirmed?: true;
  /** A member whose password must be changed may still call it. */
  isOpenBeforeChange?: true;
  /** How its refusals are written, if not as the REST API's. */
  face?: 'webRpc';
  maxBodyBytes?: number;
  isUntimed?: true;
  handle: (
    input: Input<Request>,
    context: ApiContext,
  ) => Promise<MemberReply<Declared>> | MemberReply<Declared>;
}

export type MemberRoute = Omit<Declaration<Schemas, Responses>, 'handle'> & {
  handle: (input: object, context: ApiContext) => Promise<MemberReply> | MemberReply;
};

/** Declares a route that members call, as `route` does one for API keys. */
export function memberRoute<Request extends Schemas, Declared extends Responses>(
  declaration: Declaration<Request, Declared>,
): MemberRoute {
  return declaration as unknown as MemberRoute;
}
