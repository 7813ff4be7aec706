import type { RelationshipSchema, Schema } from '@resourcery/core';
import { StoreError, type Layout } from '@resourcery/store';

import { onlyColumn } from './keys';
import type { ClassColumns, ForeignKey, JoinSide, ResourceTable, TableColumn } from './table';

/** The tables behind a set of schemas. It is complete when it is built, and never changes. */
export class Catalog {
  private readonly tables: ReadonlyMap<Schema, ResourceTable>;
  private readonly joins = new Map<RelationshipSchema, ReadonlyMap<Schema, JoinSide>>();

  constructor(
    readonly layout: Layout,
    tables: readonly ResourceTable[],
    joinOf: (relationship: RelationshipSchema, target: Schema) => JoinSide,
  ) {
    this.tables = new Map(tables.map((table) => [table.root, Object.freeze(table)]));

    for (const relationship of layout.schemas.flatMap(({ relationships }) => relationships)) {
      if (relationship.computed) continue;

      const sides = relationship.targets
        .filter((target) => layout.storageOf(relationship, target).kind === 'join')
        .map((target) => [target, joinOf(relationship, target)] as const);

      this.joins.set(relationship, new Map(sides));
    }
  }

  tableOf({ root }: Schema): ResourceTable {
    return this.tables.get(root) as ResourceTable;
  }

  classOf(schema: Schema): ClassColumns {
    return this.tableOf(schema).classes.get(schema) as ClassColumns;
  }

  foreignKeyOf({ schema, property }: RelationshipSchema): ForeignKey {
    return this.classOf(schema).foreignKeys.get(property) as ForeignKey;
  }

  joinOf(relationship: RelationshipSchema, target: Schema): JoinSide {
    const side = this.joins.get(relationship)?.get(target);
    if (!side) throw new TypeError(`"${relationship.name}" is not kept in a join.`);

    return side;
  }

  /** The column of an id, an attribute or a to-one. */
  columnOf(schema: Schema, property: string): TableColumn {
    const { attributes, foreignKeys } = this.classOf(schema);
    const attribute = attributes.get(property);
    if (attribute) return attribute;

    const key =
      property === schema.id.property
        ? this.tableOf(schema).primaryKey
        : foreignKeys.get(property)?.columns;

    if (!key) throw new StoreError('query', `"${property}" has no column to compare.`);

    return onlyColumn(key);
  }
}
