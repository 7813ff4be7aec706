import type { Class } from '@resourcery/core';
import type { DataSource, EntityMetadata, RelationMetadata } from 'typeorm';

/** TypeORM does not export this class from its index. */
export type ColumnMetadata = EntityMetadata['columns'][number];

export function entityOf(dataSource: DataSource, model: Class): EntityMetadata | undefined {
  return dataSource.entityMetadatas.find(({ target }) => target === model);
}

/** Where TypeORM may have been told of a member: on its backing property, or on the member itself. */
export interface PropertyLocation {
  readonly property: string;
  readonly backing: string | undefined;
}

function findAt<Found extends { propertyPath: string }>(
  candidates: readonly Found[],
  { property, backing }: PropertyLocation,
): Found | undefined {
  return (
    candidates.find(({ propertyPath }) => propertyPath === backing) ??
    candidates.find(({ propertyPath }) => propertyPath === property)
  );
}

export function columnAt(
  entity: EntityMetadata,
  place: PropertyLocation,
): ColumnMetadata | undefined {
  return findAt(entity.nonVirtualColumns, place);
}

export function relationAt(
  entity: EntityMetadata,
  place: PropertyLocation,
): RelationMetadata | undefined {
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

/** The foreign key behind a relation that is not a many-to-many, whichever side has it. */
export function foreignKeyColumnOf(relation: RelationMetadata): ColumnMetadata {
  const owner = relation.isOwning ? relation : relation.inverseRelation;

  return owner?.joinColumns[0] as ColumnMetadata;
}

/** What TypeORM would give an entity for the driver's value. */
export function hydrate(column: ColumnMetadata, raw: unknown): unknown {
  return column.entityMetadata.dataSource.driver.prepareHydratedValue(raw, column);
}
