import { Readable } from 'node:stream';

import type { Application } from '../../model/application';
import { hasNeedlessEscape } from '../../model/segments';
import { headersToSend, type Handler } from './messages';
import { httpRequestFrom, type NodeRequest } from './node-request';

/** The part of Fastify's request that the router uses. */
interface FastifyRequest {
  readonly raw: NodeRequest;
  readonly url: string;
  readonly body: unknown;
}

/** The part of Fastify's reply that the router uses. */
interface FastifyReply {
  code(status: number): unknown;
  getHeader(name: string): string | number | string[] | undefined;
  headers(headers: Record<string, string>): unknown;
  send(body?: Buffer): unknown;
  callNotFound(): unknown;
}

type RouteHandler = (request: FastifyRequest, reply: FastifyReply) => Promise<unknown>;

/** The part of a Fastify instance that the router uses. */
interface FastifyInstance {
  readonly prefix: string;
  removeAllContentTypeParsers(): void;
  addContentTypeParser(
    type: string,
    parser: (
      request: unknown,
      payload: unknown,
      done: (error: null, body: unknown) => void,
    ) => void,
  ): unknown;
  hasRoute(route: { method: string; url: string }): boolean;
  route(route: { method: string[]; url: string; handler: RouteHandler }): unknown;
}

/** A Fastify plugin. */
export type FastifyPlugin = (instance: FastifyInstance, options: object, done: () => void) => void;

const METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'];

/**
 * The URLs to register, below Fastify's own prefix. One catch-all would collide with those of
 * plugins for CORS and static files.
 */
function urlsOf({ prefix, endpoints, options }: Application, mounted: readonly string[]): string[] {
  const isRepeated = mounted.every((segment, index) => prefix.segments[index] === segment);
  const start = isRepeated ? prefix.segments.slice(mounted.length) : prefix.segments;

  // Fastify reads a single colon as the start of a parameter.
  const paths = [...endpoints.values()].map(({ path }) => path.replaceAll(':', '::'));

  return [...paths, 'operations', 'openapi.json', ...(options.docs ? ['docs'] : [])]
    .map((path) => `/${[...start, path].join('/')}`)
    .flatMap((url) => [url, `${url}/*`]);
}

function routeHandler(handler: Handler, mounted: readonly string[]): RouteHandler {
  return async (request, reply) => {
    // Taken from the URL, since Fastify's prefix may have parameters.
    const sent = request.url.split('/', mounted.length + 1);

    // Fastify decodes a path before it matches its prefix, but hooks see the path as it was sent.
    const isDisguised = mounted.some(
      (pattern, index) => !pattern.includes(':') && hasNeedlessEscape(sent[index + 1] ?? ''),
    );

    const incoming = httpRequestFrom(request.raw, {
      url: request.url,
      mountPath: sent.join('/'),
      raw: request,
      stream: request.body instanceof Readable ? request.body : undefined,
      parsed: undefined,
    });

    if (!isDisguised && handler.claims(incoming)) {
      const outgoing = await handler.handle(incoming);

      reply.code(outgoing.status);
      reply.headers(headersToSend(outgoing, (name) => reply.getHeader(name)));
      reply.send(outgoing.body);
    } else {
      reply.callNotFound();
    }

    return reply;
  };
}

/** Serves a router from Fastify. The response goes through the reply, so the application's hooks run. */
export function fastifyPlugin(handler: Handler, application: Application): FastifyPlugin {
  return (instance, _options, done) => {
    const mounted = instance.prefix.split('/').filter(Boolean);
    const answer = routeHandler(handler, mounted);

    // A plugin has its own copy of the parsers. The router reads the bytes itself.
    instance.removeAllContentTypeParsers();
    instance.addContentTypeParser('*', (_request, payload, pass) => pass(null, payload));

    for (const url of urlsOf(application, mounted)) {
      const whole = ['', ...mounted].join('/') + url;
      const free = METHODS.filter((method) => !instance.hasRoute({ method, url: whole }));

      if (free.length > 0) instance.route({ method: free, url, handler: answer });
    }

    done();
  };
}
