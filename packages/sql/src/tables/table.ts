import type { FieldSchema, IdSchema, Schema, ValueType } from '@resourcery/core';

import type { ColumnInfo } from '../dialects/dialect';
import type { Codec } from '../values/codec';

/** What the models ask of one column. */
export interface ColumnPlan {
  readonly name: string;
  readonly role: 'id' | 'attribute' | 'key' | 'type';
  readonly type: ValueType;
  readonly nullable: boolean;
  /** What needs the column, for messages: `Post.author`. */
  readonly place: string;
  readonly member?: IdSchema | FieldSchema;
  /** The hierarchy whose ids it holds, if there is only one. */
  readonly references?: Schema;
}

/** One column: what the models ask of it and, once the database has been read, what it is. */
export interface TableColumn extends ColumnPlan {
  /** The quoted name. */
  readonly sql: string;
  info: ColumnInfo;
  codec: Codec;
}

/** An index that `createTables` makes. */
export interface Index {
  readonly name: string;
  readonly columns: readonly TableColumn[];
  readonly descending: readonly TableColumn[];
  readonly isUnique: boolean;
}

/** What the tables of resources and of joins have in common. */
export interface SqlTable {
  readonly name: string;
  /** The quoted name. */
  readonly sql: string;
  /** What needs the table, for messages. */
  readonly place: string;
  readonly columns: readonly TableColumn[];
  readonly primaryKey: readonly TableColumn[];
  readonly indexes: readonly Index[];
}

/** The columns of a to-one that holds its key. */
export interface Key {
  readonly id: TableColumn;
  /** Only where the targets are in several tables. */
  readonly type: TableColumn | undefined;
  /** Every type that it can point at, from any class of the hierarchy. */
  readonly targets: readonly Schema[];
}

/** The table of one class and its subclasses. */
export interface ResourceTable extends SqlTable {
  readonly root: Schema;
  readonly id: TableColumn;
  readonly type: TableColumn | undefined;
  /** By property, as are the keys. */
  readonly attributes: ReadonlyMap<string, TableColumn>;
  readonly keys: ReadonlyMap<string, Key>;
}

/** The table of a many-to-many. */
export interface JoinTable extends SqlTable {
  readonly owner: TableColumn;
  readonly member: TableColumn;
}

/** The list of an index's columns, each as `keyOf` spells it. */
export function keysOf(
  { columns, descending }: Index,
  keyOf: (column: TableColumn) => string,
): string {
  return columns
    .map((column) => keyOf(column) + (descending.includes(column) ? ' desc' : ''))
    .join(', ');
}

/** Whether the database is to number the rows. */
export function isNumbered({ role, member }: ColumnPlan): boolean {
  return role === 'id' && member?.kind === 'id' && member.generate === 'increment';
}

/** The column that stores an id, an attribute or a key's id. */
export function columnOf(table: ResourceTable, property: string): TableColumn {
  const column =
    table.attributes.get(property) ??
    table.keys.get(property)?.id ??
    (table.root.family.some(({ id }) => id.property === property) ? table.id : undefined);

  if (!column) throw new TypeError(`${table.place}.${property} has no column.`);

  return column;
}
