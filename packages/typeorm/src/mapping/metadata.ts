import type { Class } from '@resourcery/core';
import type { DataSource, EntityMetadata, RelationMetadata } from 'typeorm';

/** TypeORM does not export this class from its index. */
export type ColumnMetadata = EntityMetadata['columns'][number];

/** What a column holds, or each of its items does, whatever the database calls it. */
export type ColumnKind = keyof typeof TYPE_NAMES | 'other';

const TYPE_NAMES = {
  text: /^(?:String|text|citext|clob|n?(?:var)?char|(?:varying |native )?character(?: varying)?)$/,
  uuid: /^uuid$/,
  integer: /^(?:Number|integer|int[24]?|(?:tiny|small|medium)int)$/,
  bigint: /^(?:bigint|int8|unsigned big int)$/,
  float: /^(?:real|float[48]?|double(?: precision)?)$/,
  decimal: /^(?:decimal|numeric)$/,
  boolean: /^(?:Boolean|bool|boolean)$/,
  datetime: /^(?:Date|datetime|timestamp.*)$/,
  date: /^date$/,
  json: /^(?:jsonb?|simple-json)$/,
  enum: /^(?:simple-)?enum$/,
  /** Texts joined by commas. */
  list: /^simple-array$/,
};

const kinds = new WeakMap<ColumnMetadata, ColumnKind>();

/** The column's type as the entity spells it. */
export function typeNameOf({ type }: ColumnMetadata): string {
  return typeof type === 'function' ? type.name : type;
}

export function kindOf(column: ColumnMetadata): ColumnKind {
  let kind = kinds.get(column);

  if (!kind) {
    const match = Object.entries(TYPE_NAMES).find(([, names]) => names.test(typeNameOf(column)));

    kinds.set(column, (kind = (match?.[0] ?? 'other') as ColumnKind));
  }

  return kind;
}

/** The column's type as the database spells it. */
export function databaseTypeOf(column: ColumnMetadata): string {
  return column.entityMetadata.dataSource.driver.normalizeType(column);
}

export function entityOf(dataSource: DataSource, model: Class): EntityMetadata | undefined {
  return dataSource.entityMetadatas.find(({ target }) => target === model);
}

/** Where TypeORM may have been told of a member: on its backing property, or on the member itself. */
export interface Place {
  readonly property: string;
  readonly backing: string | undefined;
}

function findAt<Found extends { propertyPath: string }>(
  candidates: readonly Found[],
  { property, backing }: Place,
): Found | undefined {
  return (
    candidates.find(({ propertyPath }) => propertyPath === backing) ??
    candidates.find(({ propertyPath }) => propertyPath === property)
  );
}

export function columnAt(entity: EntityMetadata, place: Place): ColumnMetadata | undefined {
  return findAt(entity.nonVirtualColumns, place);
}

export function relationAt(entity: EntityMetadata, place: Place): RelationMetadata | undefined {
  return findAt(entity.relations, place);
}

/** The other side of a relation, whichever of the two named the pair. */
export function inverseOf(relation: RelationMetadata): RelationMetadata | undefined {
  return (
    relation.inverseRelation ??
    relation.inverseEntityMetadata.relations.find((other) => other.inverseRelation === relation)
  );
}

/** Whether TypeORM or the database gives the column its value. */
export function isManaged(column: ColumnMetadata): boolean {
  return (
    column.isGenerated ||
    column.isCreateDate ||
    column.isUpdateDate ||
    column.isDeleteDate ||
    column.isVersion ||
    column.isDiscriminator ||
    column.asExpression !== undefined
  );
}
