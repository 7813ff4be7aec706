import {
  NotFoundError,
  type ErrorObject,
  type RelationshipSchema,
  type Schema,
} from '@resourcery/core';
import {
  canonicalId,
  heldRelatives,
  identifyRelative,
  listRelatives,
  quote,
  requireIdText,
} from '@resourcery/core/internal';
import type { Filter, SortKey } from '@resourcery/store';
import {
  ALL,
  branchesOf,
  Entry,
  findRelatives,
  groupBy,
  isHeldByInstance,
  loadPath,
  NONE,
  oneOf,
  totalOrder,
  type Narrowing,
  type Relatives,
} from '@resourcery/store/internal';

import { unreadable } from '../authorize/restrict';
import { OpenQuery } from '../controllers/list-query';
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

/** The entry for an instance that a controller gave, which no store need know. */
export function entryOf({ unit }: Exchange, instance: object): Entry {
  const known = unit.entries.ofInstance(instance);
  if (known) return known;

  const schema = unit.registry.get(instance);
  const entry = new Entry(unit.entries, schema, requireIdText(schema.id, instance), undefined);

  entry.built = instance;

  return entry;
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

    const visible = new Set(
      (
        await exchange.unit.fetch(
          schema,
          group.map(({ id }) => id),
          scope,
        )
      ).map(({ id }) => id),
    );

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
      entries.push(...[(await readReplaced(exchange, schema, id)) ?? []].flat());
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

/** Loads what a computed member reads, showing it only the rows that the caller may see. */
export async function loadForRead(
  exchange: Exchange,
  entries: readonly Entry[],
  paths: readonly string[],
): Promise<void> {
  const restrict = exchange.application.isOpen
    ? undefined
    : (schema: Schema): Promise<Filter> => exchange.access.readable(schema);

  // Under a restriction each path loads afresh, so one that a longer path covers is left out.
  for (const path of new Set(paths)) {
    if (!paths.some((other) => other.startsWith(`${path}.`))) {
      await loadPath(exchange.unit, entries, path, restrict);
    }
  }
}

/** The ids in one branch that an instance holds, where the store does not keep the relationship. */
export function heldIds(parent: Entry, relationship: RelationshipSchema, target: Schema): string[] {
  return listRelatives(relationship, relationship.access.get(parent.instance))
    .map((relative) => identifyRelative(relationship, relative))
    .filter(({ type }) => target.family.some((schema) => schema.type === type))
    .flatMap(({ id }) => canonicalId(target.id, id) ?? []);
}

/** Relatives that no store keeps. Each is read once, however many parents hold it. */
async function findUnstoredRelatives(
  exchange: Exchange,
  parents: readonly Entry[],
  relationship: RelationshipSchema,
  target: Schema,
): Promise<Relatives> {
  const held = parents.map((parent) => heldIds(parent, parent.own(relationship), target));

  // Without a `read` to ask, the instances that the parents hold are all there is.
  const found = exchange.application.endpointOf(target).has('read')
    ? await findReadable(exchange, target, [...new Set(held.flat())], false)
    : await keepReadable(
        exchange,
        parents
          .flatMap((parent) => heldRelatives(parent.own(relationship), parent.instance))
          .filter((relative) => relative instanceof target.model)
          .map((relative) => entryOf(exchange, relative)),
      );

  const byId = new Map(found.map((entry) => [entry.id, entry]));

  return new Map(
    parents.map((parent, index) => [
      parent,
      held[index]?.flatMap((id) => byId.get(id) ?? []) ?? [],
    ]),
  );
}

/** Puts the members that instances hold into an order that only the store can work out. */
async function sortHeld(
  { unit }: Exchange,
  relatives: Relatives,
  schema: Schema,
  sort: readonly SortKey[],
): Promise<void> {
  const ids = new Set([...relatives.values()].flat().map(({ id }) => id));
  const sorted = await unit.find({ schema, filter: oneOf(schema.id, [...ids]), sort });
  const places = new Map(sorted.map((entry, place) => [entry, place]));

  for (const members of relatives.values()) {
    members.sort((left, right) => (places.get(left) ?? 0) - (places.get(right) ?? 0));
  }
}

/** The relatives in one branch that the caller may read, for many parents of one hierarchy. */
export async function findReadableRelatives(
  exchange: Exchange,
  parents: readonly Entry[],
  relationship: RelationshipSchema,
  target: Schema,
  narrowing: Narrowing = { filter: ALL },
): Promise<Relatives> {
  // A controller's own instances may stand beside stored rows of the same type.
  const held = parents.filter((parent) => isHeldByInstance(parent, relationship));

  if (held.length > 0) await loadForRead(exchange, held, relationship.needs);

  if (!exchange.application.endpointOf(target).isStored) {
    return findUnstoredRelatives(exchange, parents, relationship, target);
  }

  const filter = await exchange.access.readable(target, narrowing.filter);
  const find = (group: readonly Entry[]): Promise<Relatives> =>
    findRelatives(exchange.unit, group, relationship, target, { ...narrowing, filter });

  if (held.length === 0) return find(parents);

  const fromInstances = await find(held);
  const fromStore = await find(parents.filter((parent) => !isHeldByInstance(parent, relationship)));

  if (narrowing.sort) await sortHeld(exchange, fromInstances, target, narrowing.sort);

  return new Map([...fromInstances, ...fromStore]);
}

/** All of one resource's relatives that the caller may read. */
export async function readableRelativesOf(
  exchange: Exchange,
  parent: Entry,
  relationship: RelationshipSchema,
): Promise<Entry[]> {
  let all: Entry[] = [];

  for (const target of branchesOf(relationship)) {
    all = all.concat(
      (await findReadableRelatives(exchange, [parent], relationship, target)).get(parent) ?? [],
    );
  }

  return all;
}
