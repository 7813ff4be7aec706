import type { Connection } from '@resourcery/store';
import { UnitOfWork } from '@resourcery/store/internal';

import type { Controllers } from '../hooks/controllers';
import { HookRunner } from '../hooks/hook-runner';
import { RequestContext } from '../hooks/request-context';
import { ScopedReader } from '../loading/scoped-reader';
import type { Application } from '../model/application';
import { isRead, type ResourceRoute } from '../model/routes';
import { TrustedTransaction } from '../operations/trusted-transaction';
import { Writer } from '../operations/writer';
import type { ParsedRequest } from '../parse/parsed-request';
import { Access } from '../policy/access';
import { authorizeInclude } from '../policy/restrict-query';
import { toJsonApiError } from '../render/errors';
import type { HttpResponse } from '../render/response';
import { answerOperations } from './atomic';
import { ReadHandler } from './reads';
import type { Reporter } from './reporter';
import { Responder, type Retry } from './responder';
import { answerWrite } from './writes';

/** A route that reads or writes the store. */
export type DataRoute = ResourceRoute | { readonly kind: 'operations' };

const MAX_ATTEMPTS = 4;

function isWorthRetrying({ reason, error }: Retry, attempt: number): boolean {
  const { status, code } = toJsonApiError(error, false);

  // The next attempt takes the operations one at a time, and so can name the one that fails.
  if (reason === 'import') return status < 500;

  // Two PUTs may both find an id free. The loser's next attempt finds the row, and replaces it.
  return code === 'duplicate' ? attempt === 1 : code === 'write-conflict' && attempt < MAX_ATTEMPTS;
}

async function handle(
  responder: Responder,
  unit: UnitOfWork,
  route: DataRoute,
  attempt: number,
): Promise<HttpResponse | Retry> {
  const { reader } = responder;
  const { info, query } = responder.request;

  if (query.include && query.asksInclude && reader.application.hasRules) {
    await authorizeInclude(reader.access, query.include);
  }

  if (route.kind === 'operations') {
    return answerOperations(responder, new Writer(reader, unit), attempt === 1);
  }

  return isRead(info.method)
    ? new ReadHandler(responder, route).answer()
    : answerWrite(responder, new Writer(reader, unit), route);
}

/** Owns the store's connection, and puts together the parts that each request works with. */
export class TransactionRunner {
  constructor(
    readonly application: Application,
    private readonly controllers: Controllers,
    private readonly connection: Connection,
  ) {}

  /** Answers a request in a transaction, and repeats it in a new one where that can help. */
  async answer(
    request: ParsedRequest,
    route: DataRoute,
    reporter: Reporter,
  ): Promise<HttpResponse> {
    for (let attempt = 1; ; attempt++) {
      const result = await this.attempt(request, route, reporter, attempt);

      if (!('error' in result)) return result;
      if (!isWorthRetrying(result, attempt)) throw result.error;
    }
  }

  close(): Promise<void> {
    return this.connection.close();
  }

  /** One attempt at a request, in a unit of work that is committed only once the response is ready. */
  private async attempt(
    request: ParsedRequest,
    route: DataRoute,
    reporter: Reporter,
    attempt: number,
  ): Promise<HttpResponse | Retry> {
    const { application, controllers, connection } = this;
    const { registry, limits, options } = application;
    const { info } = request;
    const writes = !isRead(info.method);
    const primary = writes || options.readFromPrimary?.(info) === true;
    const report = (error: unknown): unknown => reporter.error(error);

    const unit = new UnitOfWork(
      registry,
      connection,
      { writes, primary, timeout: limits.databaseTime },
      limits.resources,
    );
    const context = new RequestContext(
      request,
      controllers.services,
      () => new TrustedTransaction(application, unit),
    );
    const hooks = new HookRunner(controllers, context);
    const reader = new ScopedReader(application, new Access(application, hooks, unit), hooks, unit);
    let result: HttpResponse | Retry | undefined;

    try {
      result = await handle(new Responder(request, reader), unit, route, attempt);

      if ('error' in result) {
        await unit.rollback();
      } else {
        await unit.commit();
        await hooks.afterCommit(report);
      }

      return result;
    } catch (error) {
      await unit.rollback();

      // Under a deferred constraint, a PUT that has lost the race for its id fails only at commit.
      if (info.method === 'PUT' && result && 'status' in result && result.status === 201) {
        return { reason: 'put-race', error };
      }

      throw error;
    } finally {
      reporter.queries += unit.statements;
      context.close(report);
    }
  }
}
