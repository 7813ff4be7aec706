import type { IncomingMessage, ServerResponse } from 'node:http';

import { keepingVary, type Handler, type Outgoing } from './messages';
import { incomingFrom } from './node-request';

/** A `node:http` listener, which is Express middleware too. */
export type Listener = (
  request: IncomingMessage,
  response: ServerResponse,
  next?: () => void,
) => void;

/** What Express and its body parsers add to a request. */
interface ExpressRequest extends IncomingMessage {
  originalUrl?: string;
  baseUrl?: string;
  body?: unknown;
  rawBody?: unknown;
}

function send(response: ServerResponse, { status, headers, body }: Outgoing): void {
  // Middleware in front may have answered already, as a time-out does.
  if (response.headersSent) return;

  response.writeHead(status, keepingVary(headers, response.getHeader('vary')));
  response.end(body);
}

/** Serves a router from `node:http`, Express or NestJS. */
export function nodeListener(handler: Handler): Listener {
  return (request: ExpressRequest, response, next) => {
    const incoming = incomingFrom(request, {
      url: request.originalUrl ?? request.url ?? '/',
      mountPath: request.baseUrl ?? '',
      raw: request,
      parsed: request.rawBody ?? request.body,
    });

    if (next && !handler.claims(incoming)) return next();

    handler
      .handle(incoming)
      .then((outgoing) => send(response, outgoing))
      .catch((error: Error) => response.destroy(error));
  };
}
