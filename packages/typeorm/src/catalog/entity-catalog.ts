import type { RelationshipSchema, Schema } from '@resourcery/core';
import { refuseModelProblems } from '@resourcery/core/internal';
import {
  Catalog,
  columnSql,
  type ClassColumns,
  type JoinKey,
  type JoinSide,
  type ResourceTable,
  type TableColumn,
} from '@resourcery/sql/internal';
import { Layout } from '@resourcery/store';
import type { DataSource, EntityMetadata, RelationMetadata } from 'typeorm';

import { entityOf, relationAt, type ColumnMetadata } from '../metadata/entities';
import { checkEntity } from './check-entity';
import { checkRelations } from './check-relations';
import type { ColumnMapper } from './column-mapper';
import { EntityMap } from './entity-map';

/** Ties a set of schemas to the entities of one DataSource, or throws a `ModelError`. */
export class EntityCatalog {
  /** The same tables, as the engine sees them. */
  readonly tables: Catalog;

  private readonly maps = new Map<Schema, EntityMap>();

  constructor(
    private readonly dataSource: DataSource,
    readonly columns: ColumnMapper,
    schemas: readonly Schema[],
  ) {
    refuseModelProblems(
      schemas.flatMap((schema) => [
        ...checkEntity(schema, dataSource),
        ...checkRelations(schema, dataSource),
      ]),
    );

    for (const schema of schemas) {
      this.maps.set(
        schema,
        new EntityMap(schema, entityOf(dataSource, schema.model) as EntityMetadata),
      );
    }

    const layout = new Layout(schemas, (side) => this.relationOf(side).isWithJoinColumn);

    this.tables = new Catalog(
      layout,
      layout.tables.map(({ root }) => this.tableOf(root)),
      (relationship, target) => this.joinOf(relationship, target),
    );
  }

  of(schema: Schema): EntityMap {
    return this.maps.get(schema) as EntityMap;
  }

  private relationOf(relationship: RelationshipSchema): RelationMetadata {
    return relationAt(this.of(relationship.schema).entity, relationship) as RelationMetadata;
  }

  private tableOf(root: Schema): ResourceTable {
    const { columns } = this;
    const { entity, id } = this.of(root);
    const { tablePath, discriminatorColumn, deleteDateColumn } = entity;
    const maps = root.family.map((schema) => this.of(schema));
    const classes = new Map(maps.map((map) => [map.schema, this.classOf(map)]));
    const deleteDate = deleteDateColumn && columns.rawColumn(deleteDateColumn);

    return {
      name: tablePath,
      sql: this.quoteTable(entity),
      label: entity.name,
      root,
      primaryKey: [columns.keyColumn(id.column, root, root.id)],
      discriminator: discriminatorColumn && columns.discriminatorColumn(discriminatorColumn),
      classes,
      columns: maps.flatMap((map) =>
        map.entity.columns.map((column) => columns.rawColumn(column, map.memberIn(column))),
      ),
      foreignKeys: [...classes.values()].flatMap(({ foreignKeys }) => [...foreignKeys.values()]),
      indexes: [],
      joinKeys: this.joinKeysTo(root),
      visibility: deleteDate && ((alias): string => `${columnSql(alias, deleteDate)} is null`),
      // A child entity need not be a resource.
      hasHiddenRows: Boolean(deleteDateColumn ?? discriminatorColumn),
    };
  }

  private classOf(map: EntityMap): ClassColumns {
    const { columns } = this;

    return {
      discriminatorValue: map.entity.discriminatorColumn
        ? String(map.entity.discriminatorValue)
        : map.schema.type,
      attributes: new Map(
        map.attributeColumns.map((stored) => [
          stored.member.property,
          { ...columns.attributeColumn(stored), isWriteOnly: !map.isLoaded(stored.column) },
        ]),
      ),
      foreignKeys: new Map(
        Array.from(map.foreignKeys, ([relationship, { joinColumns }]) => {
          const { property, targets } = relationship;
          const keyColumn = (column: ColumnMetadata): TableColumn =>
            columns.keyColumn(column, targets[0] as Schema, relationship);

          return [property, { targets, columns: joinColumns.map(keyColumn) }];
        }),
      ),
      extraColumns: map.extraColumns.map((column) => columns.rawColumn(column)),
    };
  }

  private joinOf(relationship: RelationshipSchema, target: Schema): JoinSide {
    const relation = this.relationOf(relationship);
    const owner = relation.isOwning ? relation : (relation.inverseRelation as RelationMetadata);
    const sourceKey = owner === relation ? owner.joinColumns : owner.inverseJoinColumns;
    const targetKey = owner === relation ? owner.inverseJoinColumns : owner.joinColumns;

    return {
      source: this.joinKey(owner, sourceKey, relationship.schema),
      target: this.joinKey(owner, targetKey, target),
    };
  }

  /** Join tables may hold a row's id for relations that are not in the API, too. */
  private joinKeysTo(root: Schema): JoinKey[] {
    const { tablePath } = this.of(root).entity;
    const owners = this.dataSource.entityMetadatas.flatMap((one) => one.ownerManyToManyRelations);

    const pointsHere = ({ referencedColumn }: ColumnMetadata): boolean =>
      referencedColumn?.isPrimary === true &&
      referencedColumn.entityMetadata.tablePath === tablePath;

    return [...new Set(owners)].flatMap((owner) =>
      [owner.joinColumns, owner.inverseJoinColumns]
        .filter((key) => key.every(pointsHere))
        .map((key) => this.joinKey(owner, key, root)),
    );
  }

  private joinKey(
    owner: RelationMetadata,
    key: readonly ColumnMetadata[],
    target: Schema,
  ): JoinKey {
    return {
      table: this.quoteTable(owner.junctionEntityMetadata as EntityMetadata),
      columns: key.map((column) => this.columns.keyColumn(column, target)),
    };
  }

  private quoteTable({ tablePath }: EntityMetadata): string {
    return tablePath.split('.').map(this.columns.dialect.syntax.quote).join('.');
  }
}
