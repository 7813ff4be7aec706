import type { Schema } from '@resourcery/core';
import { requireIdText } from '@resourcery/core/internal';
import { ALL, Entry, groupBy, NONE, totalOrder } from '@resourcery/store/internal';

import type { ListResult } from '../controllers/hooks';
import { OpenQuery } from '../controllers/list-query';
import type { Exchange } from './exchange';

/** The entry for an instance that a controller gave, which no store need know. */
export function entryOf({ unit }: Exchange, instance: object): Entry {
  const known = unit.entries.ofInstance(instance);
  if (known) return known;

  const schema = unit.registry.get(instance);
  const entry = new Entry(unit.entries, schema, requireIdText(schema.id, instance), undefined);

  entry.built = instance;

  return entry;
}

/** The instances in what a controller's own `list` gave. */
export function resourcesIn(result: ListResult<object>): readonly object[] {
  return 'resources' in result ? result.resources : result;
}

/** Those of a controller's own results that the caller may read. */
export async function keepReadable(
  exchange: Exchange,
  entries: readonly Entry[],
): Promise<Entry[]> {
  const hidden = new Set<Entry>();

  for (const [schema, group] of groupBy(entries, (entry) => entry.schema)) {
    const scope = await exchange.access.ownScope(schema, 'read');
    if (scope === ALL) continue;

    const ids = group.map(({ id }) => id);
    const visible = new Set((await exchange.unit.fetch(schema, ids, scope)).map(({ id }) => id));

    for (const entry of group) if (!visible.has(entry.id)) hidden.add(entry);
  }

  return entries.filter((entry) => !hidden.has(entry));
}

/** The query that hooks get for one resource. */
export function queryForOne({ application }: Exchange, schema: Schema): OpenQuery {
  return new OpenQuery(schema, application.trusted, ALL, totalOrder(schema), 0, 1);
}

/** Reads one resource through its controller's own `read`. */
export async function readReplaced(
  exchange: Exchange,
  schema: Schema,
  id: string,
  query = queryForOne(exchange, schema),
): Promise<Entry | undefined> {
  if ((await exchange.access.scope(schema, 'read')) === NONE) return undefined;

  const instance = await exchange
    .hooksOf(exchange.application.endpointOf(schema))
    ?.read?.({ id, query }, exchange.context);
  const [entry] = instance ? await keepReadable(exchange, [entryOf(exchange, instance)]) : [];

  return entry;
}
