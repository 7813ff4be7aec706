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

/** Joins a relationship's join table to a relative, and gives the key that points at the parent. */
function throughJoinTable(
  builder: StatementBuilder,
  relationship: RelationshipSchema,
  relative: TableRef,
): { through: Through; parentKey: Term[] } {
  const { source, target } = builder.catalog.joinOf(relationship, relative.schema);
  const alias = builder.alias();

  return {
    through: {
      from: `${source.table} ${alias}`,
      key: termsOf(alias, target.columns),
      references: relative.primaryKey,
    },
    parentKey: termsOf(alias, source.columns),
  };
}

export function joinRelation(
  builder: StatementBuilder,
  source: TableRef,
  relationship: RelationshipSchema,
  schema: Schema,
): RelationJoin {
  const { catalog } = builder;
  const storage = catalog.layout.storageOf(relationship, schema);
  const target = builder.tableRef(schema);
  const isResource = builder.isResource(target);

  if (storage.kind === 'key') {
    const foreignKey = catalog.foreignKeyOf(relationship);

    return {
      target,
      sourceKey: termsOf(source.alias, foreignKey.columns),
      targetKey: referencedBy(builder, foreignKey, target),
      sourceCondition: builder.pointsAt(source.alias, foreignKey, schema.family),
      targetCondition: isResource,
    };
  }

  if (storage.kind === 'inverse') {
    const foreignKey = catalog.foreignKeyOf(storage.key);
    const pointsBack = builder.pointsAt(target.alias, foreignKey, source.table.root.family);

    return {
      target,
      sourceKey: referencedBy(builder, foreignKey, source),
      targetKey: termsOf(target.alias, foreignKey.columns),
      sourceCondition: TRUE,
      targetCondition: allOf([pointsBack, isResource]),
    };
  }

  const { through, parentKey } = throughJoinTable(builder, relationship, target);

  return {
    target,
    through,
    sourceKey: source.primaryKey,
    targetKey: parentKey,
    sourceCondition: TRUE,
    targetCondition: isResource,
  };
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
  const { catalog } = builder;
  const storage = catalog.layout.storageOf(relationship, relative.schema);

  const joinOn = (
    parentKey: readonly Term[],
    condition: string,
    through?: Through,
  ): ParentJoin => ({
    parentKey,
    through,
    condition: allOf([builder.keyIn(parentKey, parentIds), condition]),
  });

  if (storage.kind === 'inverse') {
    const foreignKey = catalog.foreignKeyOf(storage.key);

    return joinOn(
      termsOf(relative.alias, foreignKey.columns),
      builder.pointsAt(relative.alias, foreignKey, relationship.schema.root.family),
    );
  }

  if (storage.kind === 'key') {
    const foreignKey = catalog.foreignKeyOf(relationship);
    const { alias, from, primaryKey } = builder.tableRef(relationship.schema);

    return joinOn(primaryKey, builder.pointsAt(alias, foreignKey, relative.schema.family), {
      from,
      key: termsOf(alias, foreignKey.columns),
      references: referencedBy(builder, foreignKey, relative),
    });
  }

  const { through, parentKey } = throughJoinTable(builder, relationship, relative);

  return joinOn(parentKey, TRUE, through);
}
