import type { RelationshipSchema, ResourceIdentifier } from '@resourcery/core';

import { StoreError } from '../contract/store-error';
import { relatedTo } from '../query/filter';
import { branchesOf } from '../query/vocabulary';
import type { Entry } from './entry';
import { hold } from './relatives';
import type { UnitOfWork } from './unit-of-work';

/** The failure for a required relationship that a write would leave empty. */
export function emptied(relationship: RelationshipSchema): StoreError {
  const message = `"${relationship.name}" of ${relationship.schema.type} is required, and this would leave it empty.`;

  return new StoreError('required', message, { member: relationship });
}

/** Collects the links that a write made and broke, then settles what follows for both their ends. */
export class BothSides {
  private readonly stale = new Map<Entry, Set<RelationshipSchema>>();
  private readonly shrunk = new Map<RelationshipSchema, Set<string>>();

  constructor(private readonly unit: UnitOfWork) {}

  linked(entry: Entry, relationship: RelationshipSchema, member: Entry): void {
    const inverse = relationship.inverseOn(member.schema);

    entry.onRelink?.(relationship, member.identifier);
    if (inverse) member.onRelink?.(inverse, entry.identifier);

    this.gain(entry, relationship, member);
    this.gain(member, inverse, entry);
  }

  unlinked(entry: Entry, relationship: RelationshipSchema, identifier: ResourceIdentifier): void {
    const member = this.unit.entries.ofIdentifier(identifier);
    const inverse = relationship.inverseOn(this.unit.registry.get(identifier.type));

    entry.onRelink?.(relationship, identifier);
    if (inverse) member?.onRelink?.(inverse, entry.identifier);

    if (member) {
      this.lose(entry, relationship, member);
      this.lose(member, inverse, entry);
    }

    if (!entry.isDeleted) this.mayBeEmpty(relationship, entry.id);
    if (inverse && !member?.isDeleted) this.mayBeEmpty(inverse, identifier.id);
  }

  /** Has a required relationship that does not hold its key checked at the end. */
  mayBeEmpty(relationship: RelationshipSchema, id: string): void {
    if (
      !relationship.required ||
      relationship.computed ||
      this.unit.layout.holdsKey(relationship)
    ) {
      return;
    }

    this.shrunk.set(relationship, (this.shrunk.get(relationship) ?? new Set<string>()).add(id));
  }

  /** Updates the instances that have a changed relationship loaded, and refuses an emptied one. */
  async settle(): Promise<void> {
    for (const [entry, relationships] of this.stale) {
      for (const relationship of relationships) {
        hold(entry, relationship, entry.loaded?.get(relationship) ?? []);
      }
    }

    for (const [relationship, ids] of this.shrunk) {
      // The lock keeps two writers from each removing one of the last two members.
      for (const { id } of await this.unit.get(relationship.schema, [...ids], true)) {
        let members = 0;

        for (const target of branchesOf(relationship)) {
          members += await this.unit.count(target, relatedTo(relationship, [id]));
        }

        if (members === 0) throw emptied(relationship);
      }
    }
  }

  private gain(entry: Entry, relationship: RelationshipSchema | undefined, member: Entry): void {
    const members = relationship && entry.loaded?.get(relationship);
    if (!members || members.has(member)) return;

    if (relationship.kind === 'to-one') members.clear();

    members.add(member);
    this.touch(entry, relationship);
  }

  private lose(entry: Entry, relationship: RelationshipSchema | undefined, member: Entry): void {
    if (relationship && entry.loaded?.get(relationship)?.delete(member)) {
      this.touch(entry, relationship);
    }
  }

  private touch(entry: Entry, relationship: RelationshipSchema): void {
    if (!entry.isDeleted) {
      this.stale.set(
        entry,
        (this.stale.get(entry) ?? new Set<RelationshipSchema>()).add(relationship),
      );
    }
  }
}
