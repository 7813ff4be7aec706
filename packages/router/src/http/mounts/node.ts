import type { IncomingMessage, ServerResponse } from 'node:http';
import { Server } from 'node:net';

import { hasNeedlessEscape } from '../../model/segments';
import type { HttpResponse } from '../../render/response';
import { headersToSend, type Handler } from './messages';
import { httpRequestFrom } from './node-request';
import { mountedAt, originForm, removedPrefix, type Target } from './targets';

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

function send(response: ServerResponse, outgoing: HttpResponse): void {
  // Middleware in front may have answered already, as a time-out does.
  if (response.headersSent) return;

  response.writeHead(
    outgoing.status,
    headersToSend(outgoing, (name) => response.getHeader(name)),
  );
  response.end(outgoing.body);
}

const withoutLeadingSlashes = (url: string): string => url.replace(/^\/+/, '');

/** Connect and Fastify's middie cut the mount path from the URL without recording it. */
function connectTarget(original: string, current: string): Target {
  const [path = ''] = original.split('?', 1);
  const isCutWhole = current === '/' || current.startsWith('/?');

  // middie normalizes a path as it cuts it, which would hide a spelling that is not served.
  return isCutWhole || !path.startsWith('/') || hasNeedlessEscape(path)
    ? mountedAt('', original)
    : mountedAt(removedPrefix(original, current) ?? '', current);
}

/** The URL as middleware has left it, below the path that the router is mounted at. */
function targetOf(handler: Handler, request: ExpressRequest, isServersOwn: boolean): Target {
  const { url = '/', originalUrl, baseUrl } = request;

  // Code in front that tests `request.url` itself would not know a target in absolute form.
  if (originalUrl === undefined) return mountedAt('', isServersOwn ? originForm(url) : url);
  if (baseUrl === undefined) return connectTarget(originalUrl, url);

  const original = originForm(originalUrl);
  const current = originForm(url);

  // Express adds or drops a slash where it cuts the mount path off, which is no rewrite.
  if (
    baseUrl &&
    original.startsWith(baseUrl) &&
    withoutLeadingSlashes(original.slice(baseUrl.length)) === withoutLeadingSlashes(current)
  ) {
    return { url: original, mountPath: baseUrl };
  }

  const target = mountedAt(baseUrl, current);
  const removed = removedPrefix(original, current);

  // Middleware that cuts the router's prefix off by hand is a mount too.
  return removed && !handler.claims(target) ? mountedAt(removed, current) : target;
}

/** Serves a router from `node:http`, Express or NestJS. */
export function nodeListener(handler: Handler): Listener {
  return function (this: unknown, request: ExpressRequest, response, next) {
    const incoming = httpRequestFrom(request, {
      ...targetOf(handler, request, this instanceof Server),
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
