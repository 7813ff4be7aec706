import type { JsonValue, RelationshipSchema, ResourceIdentifier, Schema } from '@resourcery/core';
import {
  markUnloaded,
  restoreAttribute,
  restoreInstance,
  sameJson,
} from '@resourcery/core/internal';

import type { Row, Session, Values } from '../contract/store';
import type { IdentityMap } from './identity-map';

/** Builds the instance for a row. Its relationships are as the class initialises them. */
export function instanceFrom(schema: Schema, row: Row): object {
  return row.instantiate ? row.instantiate() : restoreInstance(schema, row.id, row.values);
}

/** One resource within a unit of work. Its instance is built only when something asks for it. */
export class Entry {
  /** The members of each loaded relationship at the last load or flush, for change detection. */
  loaded: Map<RelationshipSchema, Set<Entry>> | undefined;
  /** The instance, if it has been created. Unlike `instance`, reading this never creates it. */
  existingInstance: object | undefined;
  /** Called for each relative that is linked or unlinked, from either side of the relationship. */
  onRelink: ((relationship: RelationshipSchema, relative: ResourceIdentifier) => void) | undefined;
  /** Whether this unit of work inserted the row. */
  isNew = false;
  isLocked = false;
  isDeleted = false;

  constructor(
    private readonly identityMap: IdentityMap,
    readonly schema: Schema,
    /** Empty for a new resource until the store generates its id. */
    public id: string,
    /** Absent until a new resource is inserted, and for one that no store keeps. */
    public row: Row | undefined,
  ) {}

  get instance(): object {
    if (this.existingInstance) return this.existingInstance;

    const instance = instanceFrom(this.schema, this.row as Row);

    for (const relationship of this.schema.relationships) {
      if (!relationship.computed) markUnloaded(relationship, instance);
    }

    this.identityMap.track(this, instance);

    return instance;
  }

  get identifier(): ResourceIdentifier {
    return { type: this.schema.type, id: this.id };
  }

  /** This entry's own copy of a relationship that it shares with a parent or sibling class. */
  ownRelationship(relationship: RelationshipSchema): RelationshipSchema {
    return relationship.schema === this.schema
      ? relationship
      : (this.schema.member(relationship.property) as RelationshipSchema);
  }

  /** The value of a foreign key in the stored row. */
  foreignKeyOf(relationship: RelationshipSchema): ResourceIdentifier | null {
    return (this.row?.values[relationship.property] ?? null) as ResourceIdentifier | null;
  }

  is(identifier: ResourceIdentifier | null): boolean {
    return identifier !== null && identifier.id === this.id && identifier.type === this.schema.type;
  }

  /** Takes a newer row, and copies the values that differ from `expected` into the instance. */
  refresh(row: Row, expected: Values): void {
    this.row = row;
    if (!this.existingInstance) return;

    for (const attribute of this.schema.attributes) {
      const value = (row.values[attribute.property] ?? null) as JsonValue;

      if (!attribute.computed && !sameJson(value, expected[attribute.property])) {
        restoreAttribute(attribute, this.existingInstance, value);
      }
    }
  }

  /** Writes values to the stored row, and refreshes the entry from the result. */
  async update(session: Pick<Session, 'update'>, values: Values): Promise<void> {
    const { id, schema, existingInstance: instance } = this;
    const row = await session.update(id, { schema, values, instance });

    this.refresh(row, { ...this.row?.values, ...values });
  }
}
