import type { Schema } from '@resourcery/core';
import { ALL, and, totalOrder, type Entry } from '@resourcery/store/internal';

import { overLimit } from '../model/limits';
import type { NamedFilter } from '../model/query';
import type { Preconditions } from '../parse/parsed-request';
import { refuseParameter } from '../parse/query-string';
import { authorizeBulkDelete, authorizeDelete, bulkDeleteScope } from '../policy/authorize';
import { restrictFilters } from '../policy/restrict-query';
import { checkPreconditions } from './preconditions';
import { runWriteHook, type WriteContext } from './write-context';

/** Deletes a resource that the transaction has locked. Every route that deletes comes here. */
export async function deleteResource(
  context: WriteContext,
  entry: Entry,
  preconditions: Preconditions,
): Promise<void> {
  const { access, hooks, reader, unit } = context;
  const { schema } = entry;

  await authorizeDelete(access, entry);
  await checkPreconditions(reader, entry, preconditions);

  hooks.recordChange('delete', entry);

  if (!hooks.controllers.of(schema)) return unit.remove(entry);

  // The instance is built while its row is still there.
  const event = { resource: entry.instance };

  await runWriteHook(context, schema, 'beforeDelete', () => event);

  if (hooks.has(schema, 'delete')) await runWriteHook(context, schema, 'delete', () => event);
  else await unit.remove(entry);

  await runWriteHook(context, schema, 'afterDelete', () => event);
}

/** Deletes, one by one, what a filter matches within the caller's scope. Gives how many that was. */
export async function deleteMatching(
  context: WriteContext,
  schema: Schema,
  filters: readonly NamedFilter[] = [],
): Promise<number> {
  const { access, application, reader, unit } = context;
  const scope = await bulkDeleteScope(access, schema);
  const maximum = application.limits.resources;

  if (filters.every(({ filter }) => filter === ALL)) {
    refuseParameter('filter', 'Deleting from a collection needs a filter with a condition in it.');
  }

  const entries = await reader.find({
    schema,
    filter: and([await restrictFilters(access, filters), scope]),
    sort: totalOrder(schema),
    limit: maximum + 1,
    lock: true,
  });

  if (entries.length > maximum) {
    throw overLimit('resources', `At most ${maximum} resources can be deleted at once.`, {
      parameter: 'filter',
    });
  }

  authorizeBulkDelete(access, entries);

  for (const entry of entries) {
    // An earlier one's cascade may have taken it.
    if (!entry.isDeleted) await deleteResource(context, entry, {});

    unit.entries.releaseInstances();
  }

  return entries.length;
}
