import { NotFoundError, type Schema } from '@resourcery/core';
import { canonicalId, quote } from '@resourcery/core/internal';
import type { Filter } from '@resourcery/store';
import type { Entry } from '@resourcery/store/internal';

import { MutableQuery } from '../hooks/list-query';
import type { ScopedReader } from './scoped-reader';

/** The 404 for a resource, which reads the same whether it is absent or hidden. */
export function notFound({ type }: Schema, id: string): NotFoundError {
  return new NotFoundError({
    code: 'not-found',
    detail: `There is no ${type} resource with the id ${quote(id)}.`,
  });
}

/** Reads one resource through its controller's own `read`. */
export async function readThroughController(
  reader: ScopedReader,
  schema: Schema,
  id: string,
  query = new MutableQuery(reader.application, schema),
): Promise<Entry | undefined> {
  if (await reader.access.readsNothingOf(schema)) return undefined;

  const instance = await reader.hooks.run(schema, 'read', () => ({ id, query }));
  const [entry] = instance ? await reader.access.keepReadable([reader.entryOf(instance)]) : [];

  return entry;
}

/** Those of the ids' resources that exist, in the store or outside it. The ids must be canonical. */
export async function findByIds(
  reader: ScopedReader,
  schema: Schema,
  ids: readonly string[],
  lock: boolean,
  filter?: Filter,
): Promise<Entry[]> {
  if (reader.application.endpointOf(schema).isStored) return reader.get(schema, ids, lock, filter);

  const entries: Entry[] = [];

  for (const id of ids) {
    const entry = await readThroughController(reader, schema, id);

    if (entry) entries.push(entry);
  }

  return entries;
}

/** The resource that a URL names, or a 404. A write locks it. */
export async function requireResource(
  reader: ScopedReader,
  schema: Schema,
  id: string,
  lock: boolean,
): Promise<Entry> {
  const canonical = canonicalId(schema.id, id);
  const [entry] = canonical === undefined ? [] : await findByIds(reader, schema, [canonical], lock);

  if (!entry) throw notFound(schema, id);

  return entry;
}
