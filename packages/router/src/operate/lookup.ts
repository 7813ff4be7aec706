import {
  NotFoundError,
  type ErrorObject,
  type RelationshipSchema,
  type Schema,
} from '@resourcery/core';
import { canonicalId, quote } from '@resourcery/core/internal';
import type { Filter } from '@resourcery/store';
import { ALL, type Entry } from '@resourcery/store/internal';

import { unreadable } from '../authorize/restrict';
import { readReplaced } from './controller-results';
import type { Exchange } from './exchange';

/** The 404 for a resource, which reads the same whether it is absent or hidden. */
export function notFound(
  { type }: Schema,
  id: string,
  source?: ErrorObject['source'],
): NotFoundError {
  return new NotFoundError({
    code: 'not-found',
    detail: `There is no ${type} resource with the id ${quote(id)}.`,
    source,
  });
}

/** Those of the ids' resources that exist and that the caller may read. The ids must be canonical. */
export async function findReadable(
  exchange: Exchange,
  schema: Schema,
  ids: readonly string[],
  lock: boolean,
  filter: Filter = ALL,
): Promise<Entry[]> {
  if (!exchange.application.endpointOf(schema).isStored) {
    const entries: Entry[] = [];

    for (const id of ids) {
      const entry = await readReplaced(exchange, schema, id);

      if (entry) entries.push(entry);
    }

    return entries;
  }

  const readable = await exchange.access.readable(schema, filter);

  return readable === ALL
    ? exchange.unit.get(schema, ids, lock)
    : exchange.unit.fetch(schema, ids, readable, lock);
}

/** The resource that a URL names, or a 404. A write locks it. */
export async function requireResource(
  exchange: Exchange,
  schema: Schema,
  id: string,
  lock: boolean,
): Promise<Entry> {
  const canonical = canonicalId(schema.id, id);
  const [entry] =
    canonical === undefined ? [] : await findReadable(exchange, schema, [canonical], lock);

  if (!entry) throw notFound(schema, id);

  return entry;
}

/** An entry's own copy of a relationship, which the caller must be allowed to read. */
export async function requireRelationship(
  exchange: Exchange,
  parent: Entry,
  relationship: RelationshipSchema,
): Promise<RelationshipSchema> {
  const own = parent.own(relationship);

  if (!(await exchange.access.readableFields(parent.schema))(own)) throw unreadable(own.name);

  return own;
}
