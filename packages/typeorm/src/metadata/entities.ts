import type { Class, FieldSchema, IdSchema } from '@resourcery/core';
import { lineageOf, ownDeclarations, type MemberDeclaration } from '@resourcery/core/internal';
import type { DataSource, EntityMetadata, RelationMetadata } from 'typeorm';

/** TypeORM does not export this class from its index. */
export type ColumnMetadata = EntityMetadata['columns'][number];

export function entityOf(dataSource: DataSource, model: Class): EntityMetadata | undefined {
  return dataSource.entityMetadatas.find(({ target }) => target === model);
}

/** The declaration of an id, an attribute or a relationship. */
export type Declaration = Extract<MemberDeclaration, { options: unknown }>;

type Member = Declaration | IdSchema | FieldSchema;

/** What the application itself says of a class's members, by property. */
export function statedMembers(model: Class): Map<string, Declaration> {
  return new Map(
    lineageOf(model)
      .flatMap((ancestor) => ownDeclarations(ancestor)?.members ?? [])
      .filter((member) => 'options' in member)
      .map((member) => [member.property, member]),
  );
}

/** TypeORM may have been told of a member on its backing property, or on the member itself. */
function findAt<Found extends { propertyPath: string }>(
  candidates: readonly Found[],
  member: Member,
): Found | undefined {
  const backing = 'access' in member ? member.access.slot : member.options.backing;

  return (
    candidates.find(({ propertyPath }) => propertyPath === backing) ??
    candidates.find(({ propertyPath }) => propertyPath === member.property)
  );
}

export function columnAt(entity: EntityMetadata, member: Member): ColumnMetadata | undefined {
  return findAt(entity.nonVirtualColumns, member);
}

export function relationAt(entity: EntityMetadata, member: Member): RelationMetadata | undefined {
  return findAt(entity.relations, member);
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
