import { checkInclude } from '../authorize/restrict';
import type { Outgoing } from '../mount/messages';
import { Exchange, type ParsedRequest } from '../operate/exchange';
import { isRead, type ResourceRoute } from '../route/routes';
import type { Application } from '../setup/application';
import { answerOperations } from './atomic';
import { toJsonApiError } from './errors';
import { answerRead } from './reads';
import type { Reporter } from './reporter';
import { answerWrite } from './writes';

/** A route that the store has a part in. */
export type DataRoute = ResourceRoute | { readonly kind: 'operations' };

const MOST_ATTEMPTS = 4;

async function answer(exchange: Exchange, route: DataRoute, attempt: number): Promise<Outgoing> {
  const { info, query } = exchange.request;

  if (query.include && query.asksInclude && !exchange.application.isOpen) {
    await checkInclude(exchange, query.include);
  }
  if (route.kind === 'operations') return answerOperations(exchange, attempt === 1);

  return isRead(info.method) ? answerRead(exchange, route) : answerWrite(exchange, route);
}

/** Two PUTs may both find an id free. The loser's next attempt finds the row, and replaces it. */
function hasLostRace(exchange: Exchange, error: unknown, attempt: number): boolean {
  if (!exchange.mayRetry) return false;

  // A deferred constraint fails only at commit, and so is still in the store's own terms.
  const { code } = toJsonApiError(error, false);

  return code === 'duplicate'
    ? attempt === 1
    : code === 'write-conflict' && attempt < MOST_ATTEMPTS;
}

/** Answers a request in one unit of work, which is committed only once the response is ready. */
export async function answerInTransaction(
  application: Application,
  request: ParsedRequest,
  route: DataRoute,
  reporter: Reporter,
): Promise<Outgoing> {
  for (let attempt = 1; ; attempt++) {
    const exchange = new Exchange(application, request);

    try {
      const response = await answer(exchange, route, attempt);

      await exchange.commit((error) => reporter.error(error));

      return response;
    } catch (error) {
      await exchange.unit.rollback();

      const isRefusedImport = exchange.isImporting && toJsonApiError(error, false).status < 500;

      if (!isRefusedImport && !hasLostRace(exchange, error, attempt)) throw error;
    } finally {
      reporter.queries += exchange.unit.statements;
      exchange.close((error) => reporter.error(error));
    }
  }
}
