import type { RelationshipSchema, Schema } from '@resourcery/core';
import { placeOf } from '@resourcery/core/internal';
import type { DataSource, RelationMetadata } from 'typeorm';

import { entityOf, inverseOf, relationAt } from '../metadata/entities';

function problemWithColumns(relation: RelationMetadata): string | undefined {
  const owner = relation.isOwning ? relation : relation.inverseRelation;

  if (!owner?.isOwning) return 'has no owning side. Add @JoinColumn() or @JoinTable() to one side.';

  const sides = [owner.joinColumns, ...(owner.isManyToMany ? [owner.inverseJoinColumns] : [])];

  if (sides.some((columns) => columns.length !== 1 || !columns[0]?.referencedColumn?.isPrimary)) {
    return 'does not join on one primary column. Remove referencedColumnName, or leave the relation out of the API.';
  }

  return owner.isWithJoinColumn && owner.joinColumns[0]?.isPrimary
    ? 'has a join column that is also a primary column. Give the relation a column of its own, or leave it out of the API.'
    : undefined;
}

function problemWithTarget(
  relationship: RelationshipSchema,
  relation: RelationMetadata,
  target: Schema,
  dataSource: DataSource,
): string | undefined {
  const entity = entityOf(dataSource, target.model);
  if (!entity) return undefined;

  if (entity.tablePath !== relation.inverseEntityMetadata.tablePath) {
    return `can hold ${target.model.name}, but its relation leads to ${relation.inverseEntityMetadata.name} alone. Use one relationship for each table, or @TableInheritance.`;
  }

  const inverse = relationship.inverseOn(target);
  const stated = inverse && relationAt(entity, inverse)?.propertyPath;
  const actual = inverseOf(relation)?.propertyPath;

  // A relationship that is its own inverse is one relation, written in both directions.
  const isSymmetric =
    target.root === relationship.schema.root &&
    stated === relation.propertyPath &&
    relation.isOwning;

  if (stated !== undefined && stated !== actual && !isSymmetric) {
    return `names another inverse than its relation does. Leave the inverse option out.`;
  }

  return stated === undefined && !relation.isOwning && !relation.isManyToMany
    ? `is kept in ${target.model.name}.${actual}, which is not a relationship. Put @ToOne() on it.`
    : undefined;
}

function problemWith(
  relationship: RelationshipSchema,
  relation: RelationMetadata | undefined,
  dataSource: DataSource,
): string | undefined {
  if (!relation) {
    return 'is not a relation of the entity. Add @ManyToOne, @OneToOne, @OneToMany or @ManyToMany, or make it a getter.';
  }

  const isToMany = relation.isOneToMany || relation.isManyToMany;

  if (isToMany !== (relationship.kind === 'to-many')) {
    return `is a ${relation.relationType} relation. Use ${isToMany ? '@ToMany()' : '@ToOne()'}.`;
  }

  if (relation.isLazy) {
    return 'is a lazy relation, which holds a promise. Give it a plain type: the router loads it when it is needed.';
  }

  return (
    problemWithColumns(relation) ??
    relationship.targets
      .map((target) => problemWithTarget(relationship, relation, target, dataSource))
      .find((problem) => problem !== undefined)
  );
}

/** What keeps a class's relationships from being served from its entity's relations. */
export function* checkRelations(schema: Schema, dataSource: DataSource): Iterable<string> {
  const entity = entityOf(dataSource, schema.model);
  if (!entity) return;

  for (const relationship of schema.relationships.filter(({ computed }) => !computed)) {
    const problem = problemWith(relationship, relationAt(entity, relationship), dataSource);

    if (problem) yield `${placeOf(relationship)} ${problem}`;
  }
}
