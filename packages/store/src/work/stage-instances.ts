import type { RelationshipSchema } from '@resourcery/core';
import {
  canonicalId,
  currentRelatives,
  idTextOf,
  identifyRelative,
  isUnloaded,
  placeOf,
} from '@resourcery/core/internal';

import { memberError } from '../contract/failures';
import type { ChangeSet } from './change-set';
import type { Entry } from './entry';
import { relativesOf } from './relatives';
import type { UnitOfWork } from './unit-of-work';

/** The entry for a related instance or identifier. A new instance is queued for insert. */
async function entryFor(
  unit: UnitOfWork,
  relationship: RelationshipSchema,
  relative: object,
): Promise<Entry> {
  const schema = unit.registry.find(relative);
  const type = schema?.type ?? identifyRelative(relationship, relative).type;
  const target = relationship.targets.find((candidate) => candidate.type === type);

  if (!target) {
    throw new TypeError(`${placeOf(relationship)} cannot hold a resource of the type "${type}".`);
  }

  const text = schema ? idTextOf(schema.id, relative) : identifyRelative(relationship, relative).id;
  const id = text === undefined ? undefined : canonicalId(target.id, text);
  const [stored] = id === undefined ? [] : await unit.get(target, [id]);

  if (stored) return stored;
  if (schema) return unit.add(relative);

  throw memberError('reference', relationship);
}

/** What the store has for a relationship that was assigned without being loaded. */
async function storedRelatives(
  unit: UnitOfWork,
  entry: Entry,
  relationship: RelationshipSchema,
): Promise<Entry[]> {
  const foreignKey = unit.layout.holdsKey(relationship)
    ? entry.foreignKeyOf(relationship)
    : undefined;
  if (foreignKey === undefined) return relativesOf(unit, entry, relationship);

  return foreignKey ? unit.get(unit.registry.get(foreignKey.type), [foreignKey.id]) : [];
}

/** Finds how the instances' relationships differ from what was loaded, and stages that. */
export async function stageInstances(unit: UnitOfWork, changes: ChangeSet): Promise<void> {
  const removals: [Entry, RelationshipSchema, Entry[]][] = [];

  // A Set's iterator also visits what is added on the way, such as a child that a constructor made.
  for (const entry of unit.entries.instantiated) {
    const instance = entry.existingInstance as object;

    for (const relationship of entry.schema.relationships) {
      if (relationship.computed || isUnloaded(relationship, instance)) continue;

      const now = new Set<Entry>();

      for (const relative of currentRelatives(relationship, instance)) {
        const member =
          unit.entries.ofInstance(relative) ?? (await entryFor(unit, relationship, relative));

        if (!member.isDeleted) now.add(member);
      }

      const isForeignKeySet = now.size > 0 && unit.layout.holdsKey(relationship);

      // A foreign key that is being overwritten does not need its old target loaded.
      const before =
        entry.loaded?.get(relationship) ??
        new Set(
          entry.row && !isForeignKeySet ? await storedRelatives(unit, entry, relationship) : [],
        );

      const added = [...now].filter((member) => !before.has(member));
      const removed = [...before].filter((member) => !now.has(member));

      (entry.loaded ??= new Map()).set(relationship, now);

      if (added.length > 0) await changes.stage('link', entry, relationship, added);
      if (removed.length > 0) removals.push([entry, relationship, removed]);
    }
  }

  // Last, so that a member that moved from one parent to another is never without one.
  for (const [entry, relationship, removed] of removals) {
    await changes.stage('unlink', entry, relationship, removed);
  }
}
