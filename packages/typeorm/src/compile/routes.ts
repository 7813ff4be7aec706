import type { RelationshipSchema, Schema } from '@resourcery/core';
import type { EntityMetadata, RelationMetadata } from 'typeorm';

import type { ColumnMetadata } from '../mapping/metadata';
import type { Scope, Source } from './scope';

/** The table of a many-to-many, seen from one side. */
export interface Junction {
  readonly entity: EntityMetadata;
  /** Holds the id of the row that has the relation. */
  readonly near: ColumnMetadata;
  readonly far: ColumnMetadata;
}

/** The way from a row to its relatives of one class. */
export interface Route {
  readonly target: Source;
  /** The target's table, with the junction if there is one. */
  readonly from: string;
  /** The parent's column that `link` equals: its id, or its key. */
  readonly near: ColumnMetadata;
  readonly link: string;
}

export function junctionOf(relation: RelationMetadata): Junction {
  const owner = relation.isOwning ? relation : (relation.inverseRelation as RelationMetadata);
  const columns = [owner.joinColumns[0], owner.inverseJoinColumns[0]];
  const [near, far] = (owner === relation ? columns : columns.reverse()) as [
    ColumnMetadata,
    ColumnMetadata,
  ];

  return { entity: owner.junctionEntityMetadata as EntityMetadata, near, far };
}

export function keyColumnOf(relation: RelationMetadata): ColumnMetadata {
  const owner = relation.isOwning ? relation : relation.inverseRelation;

  return owner?.joinColumns[0] as ColumnMetadata;
}

export function routeOf(scope: Scope, relationship: RelationshipSchema, schema: Schema): Route {
  const relation = scope.mapping.relationOf(relationship);
  const target = scope.source(schema);
  const id = scope.mapping.of(relationship.schema).id.column;

  if (relation.isWithJoinColumn) {
    return { target, from: target.from, near: keyColumnOf(relation), link: scope.id(target) };
  }

  if (!relation.isManyToMany) {
    const link = scope.column(target, keyColumnOf(relation));

    return { target, from: target.from, near: id, link };
  }

  const { entity, near, far } = junctionOf(relation);
  const pairs = { alias: scope.alias() };
  const on = `${scope.column(pairs, far)} = ${scope.id(target)}`;

  return {
    target,
    from: `${target.from} join ${scope.table(entity)} ${pairs.alias} on ${on}`,
    near: id,
    link: scope.column(pairs, near),
  };
}
