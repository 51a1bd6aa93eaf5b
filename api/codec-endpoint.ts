import type { Payload, PayloadCodec } from '@temporalio/common';
import express, { type ErrorRequestHandler, type Express } from 'express';
import { z } from 'zod';
import { hashToken, matchesToken } from '../adapters/secrets/tokens.js';

export interface CodecEndpointOptions {
  codec: PayloadCodec;
  /** The secret first step of the path. It is new at every start, and only the Web UI is told it. */
  token: string;
  uiPort: string;
}

// Temporal's own bound on a payload is 2 MiB, and base64 adds a third.
const MAX_BODY = '4mb';

const bytes = z.base64().transform((encoded) => Buffer.from(encoded, 'base64'));
const decodeRequest = z.object({
  payloads: z.array(z.object({ metadata: z.record(z.string(), bytes).default({}), data: bytes.optional() })),
});

/**
 * Decodes payloads for the embedded Temporal Web UI, whose pages call it from the operator's browser. It belongs
 * on a loopback port of its own, where no reverse proxy in front of the API can expose it. It never encodes.
 */
export function createCodecEndpoint({ codec, token, uiPort }: CodecEndpointOptions): Express {
  const tokenHash = hashToken(token);
  const app = express().disable('x-powered-by');

  app.use('/:token', (request, response, next) => {
    const origin = request.get('origin') ?? '';
    const isFromUi = ['127.0.0.1', 'localhost'].some((host) => origin === `http://${host}:${uiPort}`);
    if (!isFromUi || !matchesToken(request.params.token, tokenHash)) {
      response.status(403).json({ message: 'Only the local Temporal Web UI may use this endpoint.' });
      return;
    }
    response.set({
      'Access-Control-Allow-Origin': origin,
      'Access-Control-Allow-Methods': 'POST',
      'Access-Control-Allow-Headers': 'Content-Type, X-Namespace',
      'Cache-Control': 'no-store',
    });
    next();
  });

  app.post('/:token/decode', express.json({ limit: MAX_BODY }), async (request, response) => {
    const payloads = await codec.decode(decodeRequest.parse(request.body).payloads);
    response.json({ payloads: payloads.map(toJson) });
  });

  app.use(refuseUnreadable);
  return app;
}

const refuseUnreadable: ErrorRequestHandler = (error, _request, response, next) => {
  if (response.headersSent) {
    next(error);
    return;
  }
  response.status(400).json({ message: "These are not payloads that this installation's key can decode." });
};

function toJson({ metadata, data }: Payload): object {
  const base64 = (value: Uint8Array): string => Buffer.from(value).toString('base64');
  return {
    metadata: Object.fromEntries(
      Object.entries(metadata ?? {}).map(([name, value]) => [name, base64(value)]),
    ),
    data: base64(data ?? new Uint8Array()),
  };
}
