import { IncomingMessage, ServerResponse } from 'node:http';
import type { Express } from 'express';

export interface MessageClasses {
  /** For `createServer`. */
  options: { IncomingMessage: typeof IncomingMessage; ServerResponse: typeof ServerResponse };
  /** Makes them the classes of this app's requests and responses. */
  lendTo: (app: Express) => void;
}

/**
 * Express changes the prototype of every request and response. V8 then gives each a shape of its own, and all the code
 * that touches them runs unoptimised. Those that are born with the app's prototypes are left as they are.
 */
export function createMessageClasses(): MessageClasses {
  class Request extends IncomingMessage {}
  class Response<Asked extends IncomingMessage> extends ServerResponse<Asked> {}
  return {
    options: { IncomingMessage: Request, ServerResponse: Response },
    lendTo(app) {
      app.request = Object.setPrototypeOf(Request.prototype, app.request) as Express['request'];
      app.response = Object.setPrototypeOf(Response.prototype, app.response) as Express['response'];
    },
  };
}
