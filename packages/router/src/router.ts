import type { Class, JsonObject } from '@resourcery/core';

import { Dispatcher } from './http/dispatcher';
import { fastifyPlugin, type FastifyPlugin } from './http/mounts/fastify';
import { fetchHandler } from './http/mounts/fetch';
import { koaMiddleware, type KoaMiddleware } from './http/mounts/koa';
import { nodeListener, type Listener } from './http/mounts/node';
import type { Application } from './model/application';
import type { RouterOptions } from './model/options';
import { describeApi } from './openapi/document';
import { start } from './setup/start';

/** Serves a set of classes as JSON:API. Its members can be passed around without binding. */
export interface Router {
  /** A `node:http` listener, and Express middleware that passes on the URLs that are not its own. */
  readonly listener: Listener;
  /** Answers a Web-standard request. */
  readonly fetch: (request: Request) => Promise<Response>;
  /** A Fastify plugin, for `app.register`. It leaves the application's own body parsers alone. */
  readonly fastify: FastifyPlugin;
  /** Koa middleware that passes on the URLs that are not its own. */
  readonly koa: KoaMiddleware;
  /** The URL of a collection, a resource or its related resources. `params` fill the prefix. */
  readonly url: (
    type: string | Class,
    id?: string | number | bigint,
    relationship?: string,
    params?: Readonly<Record<string, string>>,
  ) => string;
  /** The OpenAPI 3.1 description. Each call gives a copy that is the caller's to change. */
  readonly openapi: () => JsonObject;
  /** Waits for the requests that are under way, then closes the store. Later requests get 503. */
  readonly close: () => Promise<void>;
}

function urlBuilder(application: Application): Router['url'] {
  return (type, id, relationship, params = {}) => {
    const schema = application.registry.get(type);
    let url = `${application.origin}${application.prefix.fill(params)}/${application.endpointOf(schema).segment}`;

    if (id !== undefined) url += `/${encodeURIComponent(String(id))}`;
    if (relationship === undefined) return url;

    const field = schema.relationships.find(
      ({ name, property }) => name === relationship || property === relationship,
    );

    if (!field || id === undefined) {
      throw new TypeError(
        `${schema.type} has no relationship "${relationship}", or the id is missing.`,
      );
    }

    return `${url}/${encodeURIComponent(field.name)}`;
  };
}

/** Checks the models, opens the store and gives a router. Rejects with a `ModelError` that names each fix. */
export async function createRouter(options: RouterOptions): Promise<Router> {
  const runner = await start(options);
  const { application } = runner;
  const dispatcher = new Dispatcher(runner);

  return {
    listener: nodeListener(dispatcher),
    fetch: fetchHandler(dispatcher),
    fastify: fastifyPlugin(dispatcher, application),
    koa: koaMiddleware(dispatcher),
    url: urlBuilder(application),
    openapi: () => describeApi(application),
    close: () => dispatcher.close(),
  };
}
