import { randomUUID } from 'node:crypto';

import type { Application } from '../model/application';
import type { ErrorReport } from '../model/options';
import { pathOf, type Route } from '../model/routes';
import { summarize } from './error-summary';

function logError(_error: unknown, { id, method, route = '', summary }: ErrorReport): void {
  console.error('Error %s in %s %s: %s', id, method, route, summary);
}

function logObserverError(error: unknown): void {
  console.error('onRequest or onError failed: %s', summarize(error));
}

/** An observer's own failure must not change the response, or end the process. */
function notify(observe: () => unknown): void {
  try {
    Promise.resolve(observe()).catch(logObserverError);
  } catch (error) {
    logObserverError(error);
  }
}

/** Tells `onError` and `onRequest` about one request. */
export class Reporter {
  route: Route | undefined;
  queries = 0;

  private readonly start: number;

  constructor(
    private readonly application: Application,
    private readonly method: string,
  ) {
    this.start = application.options.onRequest ? performance.now() : 0;
  }

  /** Reports an error, and gives the id by which a client can refer to it. */
  error(error: unknown, id: string = randomUUID()): string {
    const { onError = logError } = this.application.options;

    notify(() =>
      onError(error, { id, method: this.method, route: this.pattern(), summary: summarize(error) }),
    );

    return id;
  }

  finish(status: number): void {
    const { onRequest } = this.application.options;
    if (!onRequest) return;

    const { method, queries } = this;

    notify(() =>
      onRequest({
        method,
        route: this.pattern(),
        status,
        duration: performance.now() - this.start,
        queries,
      }),
    );
  }

  private pattern(): string | undefined {
    const prefix = this.application.prefix.segments.map((segment) => `/${segment}`).join('');

    return this.route && prefix + pathOf(this.route, ':id');
  }
}
