import type { FieldSchema, IdSchema, Schema, ValueType } from '@resourcery/core';

import type { Codec } from '../codecs/codec';
import type { ColumnInfo } from './introspection';

/** What the models need of one column. */
export interface ColumnSpec {
  readonly name: string;
  /** The quoted name. */
  readonly sql: string;
  readonly type: ValueType;
  readonly nullable: boolean;
  /** What needs the column, for messages: `Post.author`. */
  readonly label: string;
  readonly member?: IdSchema | FieldSchema | undefined;
}

/** A column that is matched with the database's own. */
export interface TableColumn extends ColumnSpec {
  readonly info: ColumnInfo;
  readonly codec: Codec;
  /** For a virtual column: the SQL that stands in for it, given its table's alias. */
  readonly expression?: ((alias: string) => string) | undefined;
  /** Whether it is never selected, and so reads as `null`. */
  readonly isWriteOnly?: boolean;
}

/** An index that `createTables` makes. */
export interface Index<Column = TableColumn> {
  readonly name: string;
  readonly columns: readonly Column[];
  readonly descending: readonly Column[];
  readonly isUnique: boolean;
}

/** The columns that hold another row's primary key, in the order of that key. */
export interface ForeignKey<Column = TableColumn> {
  readonly columns: readonly Column[];
  /** Every type that it can point at. */
  readonly targets: readonly Schema[];
  /** Holds the target's type, where the targets are in several tables. */
  readonly typeColumn?: Column | undefined;
}

/** What the tables of resources and join tables have in common. */
export interface SqlTable<Column = TableColumn> {
  readonly name: string;
  /** The quoted name. */
  readonly sql: string;
  /** What needs the table, for messages. */
  readonly label: string;
  readonly columns: readonly Column[];
  readonly primaryKey: readonly Column[];
  readonly foreignKeys: readonly ForeignKey<Column>[];
  readonly indexes: readonly Index<Column>[];
}

/** Where the members of one class are stored, by property. */
export interface ClassColumns<Column = TableColumn> {
  /** What the discriminator column holds for its rows. */
  readonly discriminatorValue: string;
  readonly attributes: ReadonlyMap<string, Column>;
  readonly foreignKeys: ReadonlyMap<string, ForeignKey<Column>>;
  /** Columns outside the API that are read with each row, into its `extraValues`. */
  readonly extraColumns?: readonly Column[];
}

/** One of a join table's two foreign keys. */
export interface JoinKey<Column = TableColumn> {
  /** The join table's quoted name. */
  readonly table: string;
  readonly columns: readonly Column[];
}

/** A join table, as one side of its relationship sees it. */
export interface JoinSide<Column = TableColumn> {
  /** Points at the row that has the relationship. */
  readonly source: JoinKey<Column>;
  readonly target: JoinKey<Column>;
}

/** The table of one class and its subclasses. */
export interface ResourceTable<Column = TableColumn> extends SqlTable<Column> {
  readonly root: Schema;
  readonly discriminator: Column | undefined;
  readonly classes: ReadonlyMap<Schema, ClassColumns<Column>>;
  /** The foreign keys of join tables that point at it. */
  readonly joinKeys: readonly JoinKey<Column>[];
  /** What must hold of a row for it to be a resource, such as not being soft-deleted. */
  readonly visibility?: ((alias: string) => string) | undefined;
  /** Whether a foreign key may point at a row that is no resource. Such a key reads as `null`. */
  readonly hasHiddenRows?: boolean;
}

/** The list of an index's columns, each as `spell` gives it. */
export function indexColumns(
  { columns, descending }: Index<ColumnSpec>,
  spell: (column: ColumnSpec) => string,
): string {
  return columns
    .map((column) => spell(column) + (descending.includes(column) ? ' desc' : ''))
    .join(', ');
}

/** Whether the database is to number the rows. */
export function isAutoIncrement({ member }: ColumnSpec): boolean {
  return member?.kind === 'id' && member.generate === 'increment';
}
