import type { RelationshipSchema, Schema } from '@resourcery/core';
import { currentRelatives } from '@resourcery/core/internal';
import type { SortKey } from '@resourcery/store';
import {
  ALL,
  branchesOf,
  heldIds,
  isReadFromInstance,
  oneOf,
  type Entry,
  type Relatives,
  type RelativesQuery,
} from '@resourcery/store/internal';

import { findByIds } from './lookup';
import type { ScopedReader } from './scoped-reader';

/** Relatives that no store keeps. Each is read once, however many parents hold it. */
async function findUnstoredRelatives(
  reader: ScopedReader,
  parents: readonly Entry[],
  relationship: RelationshipSchema,
  target: Schema,
): Promise<Relatives> {
  const held = parents.map((parent) =>
    heldIds(parent, parent.ownRelationship(relationship), target),
  );

  // Without a `read` to ask, the instances that the parents hold are all there is.
  const found = reader.hooks.has(target, 'read')
    ? await findByIds(reader, target, [...new Set(held.flat())], false)
    : await reader.access.keepReadable(
        parents
          .flatMap((parent) =>
            currentRelatives(parent.ownRelationship(relationship), parent.instance),
          )
          .filter((relative) => relative instanceof target.model)
          .map((relative) => reader.entryOf(relative)),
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
async function sortInStore(
  reader: ScopedReader,
  relatives: Relatives,
  schema: Schema,
  sort: readonly SortKey[],
): Promise<void> {
  const ids = new Set([...relatives.values()].flat().map(({ id }) => id));
  const sorted = await reader.find({ schema, filter: oneOf(schema.id, [...ids]), sort });
  const ranks = new Map(sorted.map((entry, rank) => [entry, rank]));

  for (const members of relatives.values()) {
    members.sort((left, right) => (ranks.get(left) ?? 0) - (ranks.get(right) ?? 0));
  }
}

/** The relatives of one target type, wherever they are kept, for many parents of one hierarchy. */
export async function findRelativesOf(
  reader: ScopedReader,
  parents: readonly Entry[],
  relationship: RelationshipSchema,
  target: Schema,
  narrowing: RelativesQuery = { filter: ALL },
): Promise<Relatives> {
  // A controller's own instances may stand beside stored rows of the same type.
  const held = parents.filter((parent) => isReadFromInstance(parent, relationship));

  if (held.length > 0) await reader.loadNeeds(held, relationship.needs);

  if (!reader.application.endpointOf(target).isStored) {
    return findUnstoredRelatives(reader, parents, relationship, target);
  }

  const find = (group: readonly Entry[]): Promise<Relatives> =>
    reader.findRelatives(group, relationship, target, narrowing);

  if (held.length === 0) return find(parents);

  const fromInstances = await find(held);
  const fromStore = await find(
    parents.filter((parent) => !isReadFromInstance(parent, relationship)),
  );

  if (narrowing.sort) await sortInStore(reader, fromInstances, target, narrowing.sort);

  return new Map([...fromInstances, ...fromStore]);
}

/** All of one resource's relatives through one relationship. */
export async function allRelativesOf(
  reader: ScopedReader,
  parent: Entry,
  relationship: RelationshipSchema,
): Promise<Entry[]> {
  let all: Entry[] = [];

  for (const target of branchesOf(relationship)) {
    all = all.concat(
      (await findRelativesOf(reader, [parent], relationship, target)).get(parent) ?? [],
    );
  }

  return all;
}
