import { ALL, and, NONE, totalOrder, type Entry } from '@resourcery/store/internal';

import { notAllowed } from '../authorize/access';
import { restrictFilters } from '../authorize/restrict';
import { refuseParameter } from '../parse/query-string';
import type { Endpoint } from '../setup/endpoint';
import { overLimit } from '../setup/limits';
import type { Exchange } from './exchange';
import { checkPreconditions, type Preconditions } from './preconditions';
import { requireOperation } from './save';

/** Deletes a resource that the transaction has locked. Every route that deletes comes here. */
export async function deleteResource(
  exchange: Exchange,
  entry: Entry,
  preconditions: Preconditions,
): Promise<void> {
  const endpoint = exchange.endpointOf(entry);

  requireOperation(exchange, entry.schema, 'delete');

  await exchange.access.require(entry, 'delete', ' such as this one');
  await checkPreconditions(exchange, entry, preconditions);

  // The instance is built while its row is still there.
  const event = endpoint.controller ? { resource: entry.instance } : undefined;

  exchange.record('delete', entry);

  if (event) await exchange.runWriteHook(endpoint, 'beforeDelete', () => event);

  if (event && endpoint.has('delete')) await exchange.runWriteHook(endpoint, 'delete', () => event);
  else await exchange.unit.remove(entry);

  if (event) await exchange.runWriteHook(endpoint, 'afterDelete', () => event);
}

/** Deletes, one by one, what a filter matches within the caller's scope. Gives how many that was. */
export async function deleteMatching(exchange: Exchange, { schema }: Endpoint): Promise<number> {
  const { access, unit, application, request } = exchange;
  const filters = request.query.filters.get(schema) ?? [];
  const scope = await access.scope(schema, 'delete');
  const most = application.limits.resources;

  if (scope === NONE) throw access.refusal('delete', schema);

  if (filters.every(({ filter }) => filter === ALL)) {
    refuseParameter('filter', 'Deleting from a collection needs a filter with a condition in it.');
  }

  const filter = await access.readable(
    schema,
    and([await restrictFilters(exchange, filters), scope]),
  );
  const entries = await unit.find({
    schema,
    filter,
    sort: totalOrder(schema),
    limit: most + 1,
    lock: true,
  });

  if (entries.length > most) {
    throw overLimit('resources', `At most ${most} resources can be deleted at once.`, {
      parameter: 'filter',
    });
  }

  // The URL may be a base type's. Each resource's own controller decides, before any hook runs.
  const exempt = entries.find((entry) => !exchange.endpointOf(entry).options.bulkDelete);
  if (exempt) throw notAllowed('delete', exempt.schema, ' by filter');

  for (const entry of entries) {
    // An earlier one's cascade may have taken it.
    if (!entry.isDeleted) await deleteResource(exchange, entry, {});

    unit.entries.release();
  }

  return entries.length;
}
