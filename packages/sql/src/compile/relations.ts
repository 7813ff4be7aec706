import type { RelationshipSchema, Schema } from '@resourcery/core';

import type { ForeignKey } from '../catalog/table';
import { allOf, keysEqual, termsOf, TRUE, where, type Term } from './fragments';
import type { StatementBuilder, TableRef } from './statement-builder';

/** A table that pairs two others, and how it joins the table of the relatives. */
interface Through {
  readonly from: string;
  /** Its columns that point at a relative. */
  readonly key: readonly Term[];
  /** The relative's columns that they equal. */
  readonly references: readonly Term[];
}

/** How a row joins its relatives of one class. */
export interface RelationJoin {
  readonly target: TableRef;
  readonly through?: Through;
  /** The row's columns, and those of the relative or the join table that equal them. */
  readonly sourceKey: readonly Term[];
  readonly targetKey: readonly Term[];
  /** What must also hold of the row, and of the relative. */
  readonly sourceCondition: string;
  readonly targetCondition: string;
}

/** How the rows of a table are relatives of certain parents. */
export interface ParentJoin {
  readonly parentKey: readonly Term[];
  /** Absent if the relative holds the foreign key itself. */
  readonly through?: Through | undefined;
  readonly condition: string;
}

/** A primary key as a foreign key holds it: as text, if its targets' ids differ in type. */
function referencedBy(
  { dialect }: StatementBuilder,
  { columns }: ForeignKey,
  { table, primaryKey }: TableRef,
): Term[] {
  return primaryKey.map((term, index) =>
    columns[index]?.type === table.primaryKey[index]?.type
      ? term
      : { ...term, sql: dialect.expressions.exactText(term.sql) },
  );
}

/** Pairs the keys of two tables. It leaves out whether the relative is a resource. */
function joinTables(
  builder: StatementBuilder,
  source: TableRef,
  relationship: RelationshipSchema,
  target: TableRef,
): RelationJoin {
  const { catalog } = builder;
  const storage = catalog.layout.storageOf(relationship, target.schema);

  if (storage.kind === 'key') {
    const foreignKey = catalog.foreignKeyOf(relationship);

    return {
      target,
      sourceKey: termsOf(source.alias, foreignKey.columns),
      targetKey: referencedBy(builder, foreignKey, target),
      sourceCondition: builder.pointsAt(source.alias, foreignKey, target.schema.family),
      targetCondition: TRUE,
    };
  }

  if (storage.kind === 'inverse') {
    const foreignKey = catalog.foreignKeyOf(storage.key);

    return {
      target,
      sourceKey: referencedBy(builder, foreignKey, source),
      targetKey: termsOf(target.alias, foreignKey.columns),
      sourceCondition: TRUE,
      targetCondition: builder.pointsAt(target.alias, foreignKey, source.table.root.family),
    };
  }

  const joinTable = catalog.joinOf(relationship, target.schema);
  const alias = builder.alias();

  return {
    target,
    through: {
      from: `${joinTable.source.table} ${alias}`,
      key: termsOf(alias, joinTable.target.columns),
      references: target.primaryKey,
    },
    sourceKey: source.primaryKey,
    targetKey: termsOf(alias, joinTable.source.columns),
    sourceCondition: TRUE,
    targetCondition: TRUE,
  };
}

export function joinRelation(
  builder: StatementBuilder,
  source: TableRef,
  relationship: RelationshipSchema,
  schema: Schema,
): RelationJoin {
  const target = builder.tableRef(schema);
  const join = joinTables(builder, source, relationship, target);

  return { ...join, targetCondition: allOf([join.targetCondition, builder.isResource(target)]) };
}

/** `from … where …` for the relatives of the row in the enclosing query. */
export function correlatedRelatives(join: RelationJoin, condition: string): string {
  const { target, through, sourceKey, targetKey, sourceCondition, targetCondition } = join;

  const from = through
    ? `${through.from} join ${target.from} on ${keysEqual(through.references, through.key)}`
    : target.from;

  return `from ${from}${where([keysEqual(targetKey, sourceKey), sourceCondition, targetCondition, condition])}`;
}

export function joinParents(
  builder: StatementBuilder,
  relative: TableRef,
  relationship: RelationshipSchema,
  parentIds: readonly string[],
): ParentJoin {
  const parent = builder.tableRef(relationship.schema);
  const join = joinTables(builder, parent, relationship, relative);
  const { sourceKey, targetKey, sourceCondition, targetCondition } = join;

  // The parents' own table is read only if it holds the foreign key.
  const holdsKey = builder.catalog.layout.storageOf(relationship, relative.schema).kind === 'key';
  const parentKey = holdsKey ? parent.primaryKey : targetKey;

  return {
    parentKey,
    through: holdsKey ? { from: parent.from, key: sourceKey, references: targetKey } : join.through,
    condition: allOf([builder.keyIn(parentKey, parentIds), sourceCondition, targetCondition]),
  };
}
