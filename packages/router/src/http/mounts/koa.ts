import type { ServerResponse } from 'node:http';

import { headersToSend, type Handler } from './messages';
import { httpRequestFrom, type NodeRequest } from './node-request';
import { mountedAt, originForm, removedPrefix, type Target } from './targets';

/** The part of Koa's context that the router uses. */
interface KoaContext {
  readonly req: NodeRequest;
  readonly res: Pick<ServerResponse, 'getHeader'>;
  readonly request: object;
  readonly originalUrl: string;
  readonly path: string;
  status: number;
  body: unknown;
  set(headers: Record<string, string>): void;
}

/** What Koa's body parsers add to its request. */
interface ParsedRequest {
  readonly body?: unknown;
  readonly rawBody?: unknown;
}

/** Koa middleware. */
export type KoaMiddleware = (context: KoaContext, next: () => Promise<unknown>) => Promise<void>;

/** The URL as middleware has left it, below the path that mounting middleware has cut from it. */
function targetOf(context: KoaContext): Target {
  const url = originForm(context.req.url ?? context.path);
  const removed = removedPrefix(originForm(context.originalUrl), url);

  // koa-mount records its innermost path, which is all that is known once the URL is rewritten.
  const { mountPath = '' } = context as { mountPath?: string };
  const recorded = mountPath.replace(/\/$/, '');

  return mountedAt(removed?.endsWith(recorded) ? removed : recorded, url);
}

/** Serves a router from Koa. The response goes through the context, so middleware in front sees it. */
export function koaMiddleware(handler: Handler): KoaMiddleware {
  return async (context, next) => {
    const request: ParsedRequest = context.request;
    const incoming = httpRequestFrom(context.req, {
      ...targetOf(context),
      raw: context,
      parsed: request.rawBody ?? request.body,
    });

    if (!handler.claims(incoming)) {
      await next();

      return;
    }

    const outgoing = await handler.handle(incoming);

    context.status = outgoing.status;
    context.set(headersToSend(outgoing, (name) => context.res.getHeader(name)));

    // Koa takes an empty body to mean 204, which would change the answer to a HEAD.
    if (outgoing.body) context.body = outgoing.body;
  };
}
