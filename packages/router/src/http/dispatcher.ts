import { ServiceUnavailableError } from '@resourcery/core';

import { descriptionResponse } from '../handlers/description';
import { Reporter } from '../handlers/reporter';
import type { TransactionRunner } from '../handlers/transaction';
import type { Application } from '../model/application';
import { overLimit, type Limits } from '../model/limits';
import { isRead, notServed, routeFor, takesBody, type Route } from '../model/routes';
import { parseQuery } from '../parse/request-query';
import { identifyCaller } from '../policy/authenticate';
import { tagsIn } from '../render/entity-tags';
import { errorResponse, RETRY_SOON, toJsonApiError } from '../render/errors';
import { withoutContent, type HttpResponse } from '../render/response';
import { locate } from './locate';
import { allowHeader, checkMethod } from './methods';
import type { Handler, HttpRequest } from './mounts/messages';
import { negotiateResponse } from './negotiate';
import { readBody } from './request-body';

/** Turns a read's response into a 304 if the client has that very body already. */
function unlessUnchanged(response: HttpResponse, ifNoneMatch: string | undefined): HttpResponse {
  const { etag, vary = 'Accept' } = response.headers;
  if (ifNoneMatch === undefined || etag === undefined || response.status !== 200) return response;

  const isKnown = tagsIn(ifNoneMatch, true).some((tag) => tag === '*' || `"${tag}"` === etag);

  return isKnown ? { status: 304, headers: { etag, vary }, body: undefined } : response;
}

/** Keeps a shared cache from giving one caller's response to another. By itself it does so only for `Authorization`. */
function cacheControlFor(
  { hasRules, options }: Application,
  route: Route | undefined,
): string | undefined {
  const isDescription = route?.kind === 'openapi' || route?.kind === 'docs';

  if (isDescription && (options.docs || !options.authenticate)) return 'no-cache';

  return hasRules ? 'private, no-cache' : undefined;
}

function checkUrl({ url: maximum }: Limits, url: string): void {
  if (url.length > maximum) throw overLimit('url', `A URL may have at most ${maximum} characters.`);
}

/** Takes each request along its path: route, negotiate, authenticate, parse, answer. */
export class Dispatcher implements Handler {
  private readonly application: Application;
  private activeRequests = 0;
  private closing: Promise<void> | undefined;
  private onIdle: (() => void) | undefined;

  constructor(private readonly runner: TransactionRunner) {
    this.application = runner.application;
  }

  claims(request: Pick<HttpRequest, 'url' | 'mountPath'>): boolean {
    const location = locate(this.application, request);

    return location !== undefined && routeFor(this.application, location.rest) !== undefined;
  }

  async handle(request: HttpRequest): Promise<HttpResponse> {
    const { method, headers } = request;
    const reporter = new Reporter(this.application, method);
    let response: HttpResponse;

    try {
      response = await this.answer(request, reporter);

      if (isRead(method)) {
        response = unlessUnchanged(response, headers['if-none-match']);
      }
    } catch (error) {
      response = this.fail(error, reporter);
    }

    reporter.finish(response.status);

    return {
      status: response.status,
      headers: response.headers,
      body: method === 'HEAD' ? undefined : response.body,
      cacheControl: cacheControlFor(this.application, reporter.route),
    };
  }

  /** Lets the requests that have reached the store finish, refuses the rest, and closes the store. */
  close(): Promise<void> {
    return (this.closing ??= new Promise<void>((resolve) => {
      this.onIdle = resolve;
      if (this.activeRequests === 0) resolve();
    }).then(() => this.runner.close()));
  }

  private async answer(request: HttpRequest, reporter: Reporter): Promise<HttpResponse> {
    const { application } = this;
    const { authenticate, docs } = application.options;
    const { method, url, headers, raw } = request;

    checkUrl(application.limits, url);

    const location = locate(application, request);
    const route = (reporter.route = location && routeFor(application, location.rest));

    if (!location || !route) throw notServed();
    if (method === 'OPTIONS') return withoutContent({ allow: allowHeader(application, route) });

    checkMethod(application, route, method);
    this.refuseIfClosing();

    const info = { method, url, headers, params: location.params, raw };

    if (route.kind === 'openapi' || route.kind === 'docs') {
      // A browser cannot send credentials for the page itself, so `docs` makes the description public.
      if (authenticate && !docs) await identifyCaller(authenticate, info);

      return descriptionResponse(application, route, location.base);
    }

    const cursorProfile = negotiateResponse(headers.accept, application.tolerates.has('charset'));
    const user = request.caller ?? (authenticate && (await identifyCaller(authenticate, info)));
    const query = parseQuery(
      application,
      route,
      method,
      location.search,
      cursorProfile !== undefined,
    );
    const body = takesBody(route, method) ? await readBody(application, request, route) : undefined;

    // Authenticating and reading the body take time, in which the router may have been closed.
    this.refuseIfClosing();
    this.activeRequests++;

    try {
      return await this.runner.answer(
        { info, user, base: location.base, cursorProfile, query, body },
        route,
        reporter,
      );
    } finally {
      if (--this.activeRequests === 0) this.onIdle?.();
    }
  }

  private refuseIfClosing(): void {
    if (!this.closing) return;

    throw new ServiceUnavailableError({
      code: 'closing',
      detail: 'The server is shutting down.',
      headers: RETRY_SOON,
    });
  }

  private fail(thrown: unknown, reporter: Reporter): HttpResponse {
    const error = toJsonApiError(thrown, this.application.options.debug ?? false);
    const isFault = error.status >= 500 && error.code !== 'closing';

    try {
      return errorResponse(error, isFault ? reporter.error(thrown, error.id) : undefined);
    } catch (unsendable) {
      return this.fail(unsendable, reporter);
    }
  }
}
