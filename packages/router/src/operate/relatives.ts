import type { RelationshipSchema, Schema } from '@resourcery/core';
import {
  canonicalId,
  heldRelatives,
  identifyRelative,
  listRelatives,
} from '@resourcery/core/internal';
import type { Filter, SortKey } from '@resourcery/store';
import {
  ALL,
  branchesOf,
  findRelatives,
  isHeldByInstance,
  loadPath,
  oneOf,
  type Entry,
  type Narrowing,
  type Relatives,
} from '@resourcery/store/internal';

import { entryOf, keepReadable } from './controller-results';
import type { Exchange } from './exchange';
import { findReadable } from './lookup';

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
