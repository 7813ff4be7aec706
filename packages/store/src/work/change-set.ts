import type { RelationshipSchema, Schema } from '@resourcery/core';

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

/** Those members of a join change whose pairs the store has now. */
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

/** Turns changes to relationships, from either side, into changes to keys and joins. */
export class ChangeSet {
  /** For each entry, the keys that are to point elsewhere. */
  readonly keys = new Map<Entry, Map<RelationshipSchema, Entry | null>>();
  readonly joins: JoinChange[] = [];

  constructor(private readonly unit: UnitOfWork) {}

  async link(
    entry: Entry,
    relationship: RelationshipSchema,
    members: readonly Entry[],
  ): Promise<void> {
    await this.route('link', entry, relationship, members, (holder, key, target) =>
      this.point(holder, key, target),
    );
  }

  async unlink(
    entry: Entry,
    relationship: RelationshipSchema,
    members: readonly Entry[],
  ): Promise<void> {
    await this.route('unlink', entry, relationship, members, (holder, key, target) => {
      if (this.pointsAt(holder, key, target)) this.stage(holder, key, null);
    });
  }

  /** Makes a key point at a target, or at nothing. */
  stage(holder: Entry, key: RelationshipSchema, target: Entry | null): void {
    const keys = this.keys.get(holder) ?? new Map<RelationshipSchema, Entry | null>();

    this.keys.set(holder, keys.set(holder.own(key), target));
  }

  private async route(
    action: JoinChange['action'],
    entry: Entry,
    relationship: RelationshipSchema,
    all: readonly Entry[],
    changeKey: (holder: Entry, key: RelationshipSchema, target: Entry) => void | Promise<void>,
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
            relationship: member.own(relationship),
            target: entry.schema,
            members: [entry],
          });
        }

        continue;
      }

      const theirKey =
        storage.kind === 'inverse' ? storage.key : isMutual ? relationship : undefined;

      if (theirKey) await this.lock(target, members);

      for (const member of members) {
        if (storage.kind === 'key') await changeKey(entry, relationship, member);
        if (theirKey) await changeKey(member, member.own(theirKey), entry);
      }
    }
  }

  /** A decision that rests on a row's key must see the latest one, and keep it. */
  private async lock(schema: Schema, entries: readonly Entry[]): Promise<void> {
    await this.unit.get(
      schema,
      entries.filter(({ row }) => row).map(({ id }) => id),
      true,
    );
  }

  private pointsAt(holder: Entry, key: RelationshipSchema, target: Entry): boolean {
    const staged = this.keys.get(holder)?.get(key);

    return staged === undefined ? target.is(holder.keyOf(key)) : staged === target;
  }

  private async point(holder: Entry, key: RelationshipSchema, target: Entry): Promise<void> {
    if (this.pointsAt(holder, key, target)) return;

    const inverse = key.inverseOn(target.schema);

    if (inverse?.kind === 'to-one' && !inverse.computed && target.row) {
      // Locking the target makes two writers that want it take turns.
      await this.lock(target.schema, [target]);

      for (const former of await relativesOf(this.unit, target, inverse)) {
        const formerKey = inverse.inverseOn(former.schema) ?? key;

        await this.lock(former.schema, [former]);
        if (former !== holder && this.pointsAt(former, formerKey, target)) {
          this.stage(former, formerKey, null);
        }
      }
    }

    this.stage(holder, key, target);
  }
}
