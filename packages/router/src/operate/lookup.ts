import {
  NotFoundError,
  type ErrorObject,
  type RelationshipSchema,
  type Schema,
} from '@resourcery/core';
import { canonicalId, quote } from '@resourcery/core/internal';
import type { Filter } from '@resourcery/store';
import { ALL, forbiddenByDatabase, type Entry } from '@resourcery/store/internal';

import { notAllowed } from '../authorize/access';
import { unreadable } from '../authorize/restrict';
import { readReplaced } from './controller-results';
import type { Exchange } from './exchange';
import { switchesOff } from './subclass-reads';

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

/**
 * Locks those of the ids' resources that pass a filter. Row-level security leaves a row that may
 * not be updated out of a locking read, so one that a plain read finds is a 403 and not a 404.
 */
async function lockResources(
  { unit }: Exchange,
  schema: Schema,
  ids: readonly string[],
  filter: Filter = ALL,
): Promise<Entry[]> {
  const entries = await (filter === ALL
    ? unit.get(schema, ids, true)
    : unit.fetch(schema, ids, filter, true));

  if (entries.length === ids.length) return entries;

  const locked = new Set(entries.map(({ id }) => id));
  const missing = ids.filter((id) => !locked.has(id));
  const visible = (await unit.fetch(schema, missing, filter)).map(({ id }) => id);

  // They may only have been created, and even deleted again, between the reads.
  const late = await unit.fetch(schema, visible, filter, true);

  if (
    late.length < visible.length &&
    (await unit.fetch(schema, visible, filter)).length > late.length
  ) {
    throw forbiddenByDatabase();
  }

  return [...entries, ...late];
}

/** The 404 for a URL that no route has. */
export function notServed(): NotFoundError {
  return new NotFoundError({ code: 'not-found', detail: 'Nothing is served at this URL.' });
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

  if (lock) return lockResources(exchange, schema, ids, readable);

  return readable === ALL
    ? exchange.unit.get(schema, ids)
    : exchange.unit.fetch(schema, ids, readable);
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

  // The URL may be a base type's, and the parent's own class may not serve it.
  if (switchesOff(exchange.endpointOf(parent), 'read')) {
    throw notAllowed('read', parent.schema, ' at this URL');
  }
  if (own.kind !== relationship.kind) throw notServed();

  if (!(await exchange.access.readableFields(parent.schema))(own)) throw unreadable(own.name);

  return own;
}
