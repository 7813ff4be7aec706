import { ServiceUnavailableError } from '@resourcery/core';

import { identifyCaller } from '../authorize/authenticate';
import type { Handler, Incoming, Outgoing } from '../mount/messages';
import { negotiateResponse } from '../negotiate/negotiate';
import { describingResponse } from '../openapi/responses';
import { notServed } from '../operate/lookup';
import { readBody, takesBody } from '../parse/body';
import { parseQuery } from '../parse/request-query';
import { locate } from '../route/locate';
import { allowHeader, checkMethod, isRead, routeFor, type Route } from '../route/routes';
import { tagsIn } from '../serialize/entity-tags';
import type { Application } from '../setup/application';
import { overLimit, type Limits } from '../setup/limits';
import { errorResponse, RETRY_SOON, toJsonApiError } from './errors';
import { withoutContent } from './outgoing';
import { Reporter } from './reporter';
import { answerInTransaction } from './transaction';

/** Turns a read's response into a 304 if the client has that very body already. */
function unlessUnchanged(response: Outgoing, ifNoneMatch: string | undefined): Outgoing {
  const { etag, vary = 'Accept' } = response.headers;
  if (ifNoneMatch === undefined || etag === undefined || response.status !== 200) return response;

  const isKnown = tagsIn(ifNoneMatch, true).some((tag) => tag === '*' || `"${tag}"` === etag);

  return isKnown ? { status: 304, headers: { etag, vary }, body: undefined } : response;
}

/** Keeps a shared cache from giving one caller's response to another. It knows only `Authorization`. */
function cacheControlFor(
  { isOpen, options }: Application,
  route: Route | undefined,
): string | undefined {
  const isDescription = route?.kind === 'openapi' || route?.kind === 'docs';

  if (isDescription && (options.docs || !options.authenticate)) return 'no-cache';

  return isOpen ? undefined : 'private, no-cache';
}

function checkUrl({ url: most }: Limits, url: string): void {
  if (url.length > most) throw overLimit('url', `A URL may have at most ${most} characters.`);
}

/** Takes each request along its path: route, negotiate, authenticate, parse, answer. */
export class Dispatcher implements Handler {
  private working = 0;
  private closing: Promise<void> | undefined;
  private onIdle: (() => void) | undefined;

  constructor(private readonly application: Application) {}

  claims(incoming: Pick<Incoming, 'url' | 'mountPath'>): boolean {
    const location = locate(this.application, incoming);

    return location !== undefined && routeFor(this.application, location.rest) !== undefined;
  }

  async handle(incoming: Incoming): Promise<Outgoing> {
    const { method, headers } = incoming;
    const reporter = new Reporter(this.application, method);
    let response: Outgoing;

    try {
      response = await this.answer(incoming, reporter);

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
      if (this.working === 0) resolve();
    }).then(() => this.application.connection.close()));
  }

  private async answer(incoming: Incoming, reporter: Reporter): Promise<Outgoing> {
    const { application } = this;
    const { authenticate, docs } = application.options;
    const { method, url, headers, raw } = incoming;

    checkUrl(application.limits, url);

    const location = locate(application, incoming);
    const route = (reporter.route = location && routeFor(application, location.rest));

    if (!location || !route) throw notServed();
    if (method === 'OPTIONS') return withoutContent({ allow: allowHeader(application, route) });

    checkMethod(application, route, method);
    this.refuseIfClosing();

    const info = { method, url, headers, params: location.params, raw };

    if (route.kind === 'openapi' || route.kind === 'docs') {
      // A browser cannot send credentials for the page itself, so `docs` makes the description public.
      if (authenticate && !docs) await identifyCaller(authenticate, info);

      return describingResponse(application, route, location.base);
    }

    const accepted = negotiateResponse(headers.accept, application.tolerates.has('charset'));
    const user = incoming.caller ?? (authenticate && (await identifyCaller(authenticate, info)));
    const query = parseQuery(application, route, method, location.search, accepted);
    const body = takesBody(route, method)
      ? await readBody(application, incoming, route)
      : undefined;

    // Authenticating and reading the body take time, in which the router may have been closed.
    this.refuseIfClosing();
    this.working++;

    try {
      return await answerInTransaction(
        application,
        { info, user, base: location.base, accepted, query, body },
        route,
        reporter,
      );
    } finally {
      if (--this.working === 0) this.onIdle?.();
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

  private fail(thrown: unknown, reporter: Reporter): Outgoing {
    const error = toJsonApiError(thrown, this.application.options.debug ?? false);
    const isFault = error.status >= 500 && error.code !== 'closing';

    try {
      return errorResponse(error, isFault ? reporter.error(thrown, error.id) : undefined);
    } catch (unsendable) {
      return this.fail(unsendable, reporter);
    }
  }
}
