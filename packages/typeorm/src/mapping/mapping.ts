import type { Class, RelationshipSchema, Schema } from '@resourcery/core';
import { refuseModelProblems } from '@resourcery/core/internal';
import { Layout } from '@resourcery/store';
import type { DataSource, EntityMetadata, RelationMetadata } from 'typeorm';

import type { Dialect } from '../dialects/dialect';
import { checkEntity } from './check-entity';
import { checkRelations } from './check-relations';
import { EntityMap, placeOfMember } from './entity-map';
import { entityOf, relationAt } from './metadata';

/** Ties a set of schemas to the entities of one DataSource, or throws a `ModelError`. */
export class Mapping {
  readonly layout: Layout;

  private readonly maps = new Map<Schema, EntityMap>();

  constructor(
    readonly dataSource: DataSource,
    readonly dialect: Dialect,
    schemas: readonly Schema[],
  ) {
    const find = (model: Class): EntityMetadata | undefined => entityOf(dataSource, model);

    refuseModelProblems(
      schemas.flatMap((schema) => [...checkEntity(schema, find), ...checkRelations(schema, find)]),
    );

    for (const schema of schemas) {
      this.maps.set(schema, new EntityMap(schema, find(schema.model) as EntityMetadata, dialect));
    }

    this.layout = new Layout(schemas, (side) => this.relationOf(side).isWithJoinColumn);
  }

  of(schema: Schema): EntityMap {
    return this.maps.get(schema) as EntityMap;
  }

  relationOf(relationship: RelationshipSchema): RelationMetadata {
    const { entity } = this.of(relationship.schema);

    return relationAt(entity, placeOfMember(relationship)) as RelationMetadata;
  }
}
