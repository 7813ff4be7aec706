import type { RelationshipSchema, Schema } from '@resourcery/core';
import { getOrCreate } from '@resourcery/core/internal';

import { relatedTo } from '../query/filter';
import type { Entry } from './entry';
import { groupBy, relativesOf } from './relatives';
import type { UnitOfWork } from './unit-of-work';

/** Sees a change set before any of it is written, and may throw to prevent it. */
export type ChangeGuard = (changes: ChangeSet) => Promise<void>;

/** Pairs to add to a join, or to take from it. */
export interface JoinChange {
  readonly action: 'link' | 'unlink';
  readonly entry: Entry;
  readonly relationship: RelationshipSchema;
  readonly target: Schema;
  readonly members: readonly Entry[];
}

/** The members of a join change that are already linked in the store. */
export async function storedMembers(
  unit: UnitOfWork,
  { entry, relationship, target, members }: JoinChange,
): Promise<Set<Entry>> {
  const ids = entry.row ? members.filter(({ row }) => row).map(({ id }) => id) : [];

  return new Set(await unit.fetch(target, ids, relatedTo(relationship, [entry.id])));
}

/** Whether a relationship is its own inverse, like "spouse" or "friends". Such links go both ways. */
function isSymmetric(relationship: RelationshipSchema, target: Schema): boolean {
  return (
    target.root === relationship.schema.root &&
    relationship.inverseOn(target)?.property === relationship.property
  );
}

/** Turns changes to either side of a relationship into changes to foreign keys and join tables. */
export class ChangeSet {
  /** For each entry, the new targets of its changed foreign keys. */
  readonly foreignKeys = new Map<Entry, Map<RelationshipSchema, Entry | null>>();
  readonly joins: JoinChange[] = [];

  constructor(private readonly unit: UnitOfWork) {}

  /** Stages links to add or remove, wherever the relationship keeps them. */
  async stage(
    action: JoinChange['action'],
    entry: Entry,
    relationship: RelationshipSchema,
    all: readonly Entry[],
  ): Promise<void> {
    for (const [target, members] of groupBy(all, (member) => member.schema)) {
      const storage = this.unit.layout.storageOf(relationship, target);
      const isMutual = isSymmetric(relationship, target);

      if (storage.kind === 'join') {
        this.joins.push({ action, entry, relationship, target, members });

        for (const member of isMutual ? members : []) {
          this.joins.push({
            action,
            entry: member,
            relationship: member.ownRelationship(relationship),
            target: entry.schema,
            members: [entry],
          });
        }

        continue;
      }

      const inverseForeignKey =
        storage.kind === 'inverse' ? storage.key : isMutual ? relationship : undefined;

      if (inverseForeignKey) await this.lock(target, members);

      for (const member of members) {
        if (storage.kind === 'key') {
          await this.changeForeignKey(action, entry, relationship, member);
        }
        if (inverseForeignKey) {
          await this.changeForeignKey(
            action,
            member,
            member.ownRelationship(inverseForeignKey),
            entry,
          );
        }
      }
    }
  }

  /** Locks rows, so that their foreign keys are current and cannot change before the commit. */
  private async lock(schema: Schema, entries: readonly Entry[]): Promise<void> {
    await this.unit.get(
      schema,
      entries.filter(({ row }) => row).map(({ id }) => id),
      true,
    );
  }

  /** Records a foreign key's new target, or null to clear it. */
  private setForeignKey(
    referrer: Entry,
    foreignKey: RelationshipSchema,
    target: Entry | null,
  ): void {
    const foreignKeys = getOrCreate(this.foreignKeys, referrer, () => new Map());

    foreignKeys.set(referrer.ownRelationship(foreignKey), target);
  }

  private pointsAt(referrer: Entry, foreignKey: RelationshipSchema, target: Entry): boolean {
    const staged = this.foreignKeys.get(referrer)?.get(foreignKey);

    return staged === undefined ? target.is(referrer.foreignKeyOf(foreignKey)) : staged === target;
  }

  private async changeForeignKey(
    action: JoinChange['action'],
    referrer: Entry,
    foreignKey: RelationshipSchema,
    target: Entry,
  ): Promise<void> {
    const isLinked = this.pointsAt(referrer, foreignKey, target);

    if (action === 'unlink' && isLinked) this.setForeignKey(referrer, foreignKey, null);
    if (action === 'unlink' || isLinked) return;

    const inverse = foreignKey.inverseOn(target.schema);

    if (inverse?.kind === 'to-one' && !inverse.computed && target.row) {
      // Locking the target serializes two writers that both link to it.
      await this.lock(target.schema, [target]);

      for (const former of await relativesOf(this.unit, target, inverse)) {
        const formerForeignKey = inverse.inverseOn(former.schema) ?? foreignKey;

        await this.lock(former.schema, [former]);
        if (former !== referrer && this.pointsAt(former, formerForeignKey, target)) {
          this.setForeignKey(former, formerForeignKey, null);
        }
      }
    }

    this.setForeignKey(referrer, foreignKey, target);
  }
}
