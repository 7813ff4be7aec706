import type { RelationshipSchema, Schema } from '@resourcery/core';
import {
  canonicalId,
  currentRelatives,
  IdMap,
  identifyRelative,
  isUnloaded,
  listRelatives,
  restoreRelatives,
} from '@resourcery/core/internal';

import { ALL, NONE, type Filter } from '../query/filter';
import { totalOrder, type RelatedQuery } from '../query/query';
import { branchesOf } from '../query/query-context';
import type { Entry } from './entry';
import type { UnitOfWork } from './unit-of-work';

/** Each parent's relatives. A parent that has none may be absent. */
export type Relatives = Map<Entry, Entry[]>;

/** The filter, order and limits for the relatives of one target type. */
export type RelativesQuery = Pick<RelatedQuery, 'filter' | 'limitEach' | 'limit'> &
  Partial<Pick<RelatedQuery, 'sort'>>;

/** Gives the filter that rows of a type must pass to be loaded. */
type Restriction = (schema: Schema) => Filter | Promise<Filter>;

function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);

  if (list) list.push(item);
  else lists.set(key, [item]);
}

/** Groups items by a key. */
export function groupBy<Item, Key>(
  items: Iterable<Item>,
  keyOf: (item: Item) => Key,
): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();

  for (const item of items) append(groups, keyOf(item), item);

  return groups;
}

/** Whether a relationship's value is in the instance, rather than in the store. */
export function isReadFromInstance(parent: Entry, relationship: RelationshipSchema): boolean {
  return relationship.computed || !parent.row;
}

async function findByIds(
  unit: UnitOfWork,
  target: Schema,
  wanted: readonly (readonly [parent: Entry, id: string])[],
  filter: Filter,
): Promise<Relatives> {
  const found = await unit.fetch(target, [...new Set(wanted.map(([, id]) => id))], filter);
  const byId = new IdMap<Entry>();
  const relatives: Relatives = new Map();

  for (const entry of found) byId.set(entry.id, entry);

  for (const [parent, id] of wanted) {
    const entry = byId.get(id);

    if (entry) append(relatives, parent, entry);
  }

  return relatives;
}

/** The ids of one target type that an instance holds, where the store does not keep the relationship. */
export function heldIds(parent: Entry, relationship: RelationshipSchema, target: Schema): string[] {
  return listRelatives(relationship, relationship.access.get(parent.instance))
    .map((relative) => identifyRelative(relationship, relative))
    .filter(({ type }) => target.family.some((schema) => schema.type === type))
    .flatMap(({ id }) => canonicalId(target.id, id) ?? []);
}

/** The ids of one target type that the parents' foreign keys or instances reference. */
function referencedIds(
  parents: readonly Entry[],
  relationship: RelationshipSchema,
  target: Schema,
): [Entry, string][] {
  const types = target.family.map(({ type }) => type);
  const wanted: [Entry, string][] = [];

  for (const parent of parents) {
    const ownRelationship = parent.ownRelationship(relationship);

    if (isReadFromInstance(parent, ownRelationship)) {
      for (const id of heldIds(parent, ownRelationship, target)) wanted.push([parent, id]);
    } else {
      const foreignKey = parent.foreignKeyOf(ownRelationship);

      if (foreignKey && types.includes(foreignKey.type)) wanted.push([parent, foreignKey.id]);
    }
  }

  return wanted;
}

/** Finds the relatives of one target type for many parents of one hierarchy, in one query. */
export async function findRelatives(
  unit: UnitOfWork,
  parents: readonly Entry[],
  relationship: RelationshipSchema,
  target: Schema,
  options: RelativesQuery,
): Promise<Relatives> {
  const [first] = parents;
  const relatives: Relatives = new Map();

  if (!first || options.filter === NONE) return relatives;

  if (isReadFromInstance(first, relationship) || unit.layout.holdsKey(relationship)) {
    return findByIds(unit, target, referencedIds(parents, relationship, target), options.filter);
  }

  const byId = new Map(parents.map((parent) => [parent.id, parent]));
  const sort = options.sort ?? totalOrder(target);
  const query = { ...options, schema: target, sort, relationship, parentIds: [...byId.keys()] };

  const found = await (query.limit === undefined
    ? unit.loadWithinLimit((limit) => unit.findRelated({ ...query, limit }))
    : unit.findRelated(query));

  for (const { parentId, row } of found) {
    const parent = byId.get(parentId);

    if (parent) append(relatives, parent, unit.entries.entryForRow(target, row));
  }

  return relatives;
}

/** Finds the relatives of every target type. */
async function findAllRelatives(
  unit: UnitOfWork,
  parents: readonly Entry[],
  relationship: RelationshipSchema,
  restrict?: Restriction,
): Promise<Relatives> {
  const all: Relatives = new Map();

  for (const target of branchesOf(relationship)) {
    const filter = restrict ? await restrict(target) : ALL;
    const branch = await findRelatives(unit, parents, relationship, target, { filter });

    for (const [parent, found] of branch) all.set(parent, all.get(parent)?.concat(found) ?? found);
  }

  return all;
}

/** One resource's relatives, as the store has them. */
export async function relativesOf(
  unit: UnitOfWork,
  entry: Entry,
  relationship: RelationshipSchema,
): Promise<Entry[]> {
  return (await findAllRelatives(unit, [entry], relationship)).get(entry) ?? [];
}

/** Puts relatives into an entry's instance, and records them for change detection. */
export function setLoadedRelatives(
  entry: Entry,
  relationship: RelationshipSchema,
  relatives: Iterable<Entry>,
): void {
  const members = new Set(relatives);

  restoreRelatives(
    relationship,
    entry.instance,
    Array.from(members, (member) => member.instance),
  );
  (entry.loaded ??= new Map()).set(relationship, members);
}

async function loadInto(
  unit: UnitOfWork,
  parents: readonly Entry[],
  relationship: RelationshipSchema,
  restrict: Restriction | undefined,
): Promise<void> {
  if (relationship.computed) {
    for (const path of relationship.needs) await loadPath(unit, parents, path, restrict);

    return;
  }

  // Under a restriction, whatever was loaded without one is replaced.
  const toLoad = parents.filter(
    (parent) => parent.row && (restrict ?? isUnloaded(relationship, parent.instance)),
  );
  const found = await findAllRelatives(unit, toLoad, relationship, restrict);

  for (const parent of toLoad) setLoadedRelatives(parent, relationship, found.get(parent) ?? []);
}

/** Loads a dotted path of relationships into instances, with one query for each step and class. */
export async function loadPath(
  unit: UnitOfWork,
  entries: Iterable<Entry>,
  path: string,
  restrict?: Restriction,
): Promise<void> {
  const [property = '', ...rest] = path.split('.');
  const reached = new Set<Entry>();

  for (const [schema, parents] of groupBy(entries, (entry) => entry.schema)) {
    const relationship = schema.member(property);
    if (relationship?.kind !== 'to-one' && relationship?.kind !== 'to-many') continue;

    await loadInto(unit, parents, relationship, restrict);

    for (const parent of rest.length > 0 ? parents : []) {
      for (const relative of currentRelatives(relationship, parent.instance)) {
        const entry = unit.entries.ofInstance(relative);

        if (entry) reached.add(entry);
      }
    }
  }

  if (reached.size > 0) await loadPath(unit, reached, rest.join('.'), restrict);
}
