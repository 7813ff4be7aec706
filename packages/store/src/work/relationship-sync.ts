import type { RelationshipSchema, ResourceIdentifier } from '@resourcery/core';

import { StoreError } from '../contract/store-error';
import { relatedTo } from '../query/filter';
import { branchesOf } from '../query/query-context';
import type { Entry } from './entry';
import { setLoadedRelatives } from './relatives';
import type { UnitOfWork } from './unit-of-work';

/** The error for a required relationship that a write would leave empty. */
export function requiredRelationshipError(relationship: RelationshipSchema): StoreError {
  const message = `"${relationship.name}" of ${relationship.schema.type} is required, and this would leave it empty.`;

  return new StoreError('required', message, { member: relationship });
}

function addToSet<Key, Item>(sets: Map<Key, Set<Item>>, key: Key, item: Item): void {
  sets.set(key, (sets.get(key) ?? new Set<Item>()).add(item));
}

/** Keeps both sides of each relationship in step with the links that a write adds and removes. */
export class RelationshipSync {
  private readonly changed = new Map<Entry, Set<RelationshipSchema>>();
  private readonly possiblyEmpty = new Map<RelationshipSchema, Set<string>>();

  constructor(private readonly unit: UnitOfWork) {}

  linked(entry: Entry, relationship: RelationshipSchema, member: Entry): void {
    const inverse = relationship.inverseOn(member.schema);

    entry.onRelink?.(relationship, member.identifier);
    if (inverse) member.onRelink?.(inverse, entry.identifier);

    this.addLoadedMember(entry, relationship, member);
    this.addLoadedMember(member, inverse, entry);
  }

  unlinked(entry: Entry, relationship: RelationshipSchema, identifier: ResourceIdentifier): void {
    const member = this.unit.entries.ofIdentifier(identifier);
    const inverse = relationship.inverseOn(this.unit.registry.get(identifier.type));

    entry.onRelink?.(relationship, identifier);
    if (inverse) member?.onRelink?.(inverse, entry.identifier);

    if (member) {
      this.removeLoadedMember(entry, relationship, member);
      this.removeLoadedMember(member, inverse, entry);
    }

    if (!entry.isDeleted) this.scheduleEmptyCheck(relationship, entry.id);
    if (inverse && !member?.isDeleted) this.scheduleEmptyCheck(inverse, identifier.id);
  }

  /** Has `finish` check that a required relationship without a foreign key is not empty. */
  private scheduleEmptyCheck(relationship: RelationshipSchema, id: string): void {
    const { required, computed } = relationship;

    if (required && !computed && !this.unit.layout.holdsKey(relationship)) {
      addToSet(this.possiblyEmpty, relationship, id);
    }
  }

  /** Updates the instances that have a changed relationship loaded, and refuses an emptied one. */
  async finish(): Promise<void> {
    for (const [entry, relationships] of this.changed) {
      for (const relationship of relationships) {
        setLoadedRelatives(entry, relationship, entry.loaded?.get(relationship) ?? []);
      }
    }

    for (const [relationship, ids] of this.possiblyEmpty) {
      // The lock keeps two writers from each removing one of the last two members.
      for (const { id } of await this.unit.get(relationship.schema, [...ids], true)) {
        let members = 0;

        for (const target of branchesOf(relationship)) {
          members += await this.unit.count(target, relatedTo(relationship, [id]));
        }

        if (members === 0) throw requiredRelationshipError(relationship);
      }
    }
  }

  private addLoadedMember(
    entry: Entry,
    relationship: RelationshipSchema | undefined,
    member: Entry,
  ): void {
    const members = relationship && entry.loaded?.get(relationship);
    if (!members || members.has(member)) return;

    if (relationship.kind === 'to-one') members.clear();

    members.add(member);
    if (!entry.isDeleted) addToSet(this.changed, entry, relationship);
  }

  private removeLoadedMember(
    entry: Entry,
    relationship: RelationshipSchema | undefined,
    member: Entry,
  ): void {
    const wasLoaded = relationship && entry.loaded?.get(relationship)?.delete(member);

    if (wasLoaded && !entry.isDeleted) addToSet(this.changed, entry, relationship);
  }
}
