import type { ServerResponse } from 'node:http';

import { keepingVary, type Handler } from './messages';
import { incomingFrom, type NodeRequest } from './node-request';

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

/** What mounting middleware, such as koa-mount, has cut from the front of the path. */
function mountPathOf({ originalUrl, path }: KoaContext): string {
  const [whole = ''] = originalUrl.split('?', 1);

  return whole.startsWith('/') && whole.endsWith(path) ? whole.slice(0, -path.length) : '';
}

/** Serves a router from Koa. The response goes through the context, so middleware in front sees it. */
export function koaMiddleware(handler: Handler): KoaMiddleware {
  return async (context, next) => {
    const request: ParsedRequest = context.request;
    const incoming = incomingFrom(context.req, {
      url: context.originalUrl,
      mountPath: mountPathOf(context),
      raw: context,
      parsed: request.rawBody ?? request.body,
    });

    if (!handler.claims(incoming)) {
      await next();

      return;
    }

    const { status, headers, body } = await handler.handle(incoming);

    context.status = status;
    context.set(keepingVary(headers, context.res.getHeader('vary')));

    // Koa takes an empty body to mean 204, which would change the answer to a HEAD.
    if (body) context.body = body;
  };
}
