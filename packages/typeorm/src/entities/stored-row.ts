import { isDeepStrictEqual } from 'node:util';

import type { JsonValue, Schema } from '@resourcery/core';
import { blankInstance, restoreInstance, storedFormOf } from '@resourcery/core/internal';
import type { SqlRow } from '@resourcery/sql/internal';
import type { Column, Row, Values } from '@resourcery/store';
import type { QueryRunner } from 'typeorm';

import type { EntityCatalog } from '../catalog/entity-catalog';
import type { EntityMap } from '../catalog/entity-map';
import { foreignKeyColumnOf, hydrate, type ColumnMetadata } from '../metadata/entities';
import { markUnreadColumns, otherChangesIn, setBaseline } from './baselines';
import { isObserved } from './observers';
import { copyOf, type Entity } from './properties';

/** An entity with nothing loaded, made as the DataSource would make it. */
export function blankEntity({ schema, entity }: EntityMap): Entity {
  const isOrdinary = entity.isAlwaysUsingConstructor && entity.lazyRelations.length === 0;

  return (
    isOrdinary ? blankInstance(schema) : entity.create(undefined, { fromDeserializer: true })
  ) as Entity;
}

/** A row that can build its entity. */
export type EntityRow = Row & { readonly instantiate: () => object };

/** One row of a result, from which any number of entities can be built. */
class StoredRow {
  /** The entity that the load listeners ran on. The first `instantiate` returns it. */
  private loadedEntity: Entity | undefined;
  /** What they changed in it. Listeners may be asynchronous, and so cannot run for each entity. */
  private additions: (readonly [string, unknown])[] = [];

  constructor(
    private readonly map: EntityMap,
    private readonly row: SqlRow,
  ) {}

  /** Runs `@AfterLoad` listeners and `afterLoad` subscribers. */
  async broadcastLoad({ broadcaster }: QueryRunner): Promise<void> {
    const [entity, untouched] = [this.build(), this.build()];

    await broadcaster.broadcast('Load', this.map.entity, [entity]);

    this.loadedEntity = entity;

    this.additions = Object.entries(entity)
      .filter(([property, value]) => !isDeepStrictEqual(value, untouched[property]))
      .map(([property, value]) => [property, copyOf(value)]);
  }

  toRow(): EntityRow {
    const { map } = this;
    const { type, id, position } = this.row;

    return {
      type,
      id,
      values: this.values(),
      position,
      instantiate: () => this.take(),
      hasOtherChanges: (instance) => otherChangesIn(map, instance as Entity).length > 0,
    };
  }

  /** The row's values, with those that only an entity can give. */
  private values(): Values {
    const { map, loadedEntity, row } = this;
    if (!loadedEntity && map.attributesWithoutColumn.length === 0) return row.values;

    const entity = loadedEntity ?? this.build();
    const changeable = loadedEntity
      ? map.attributeColumns.filter(({ column }) => map.isLoaded(column))
      : [];
    const values = { ...row.values };

    for (const member of [...map.attributesWithoutColumn, ...changeable.map((one) => one.member)]) {
      if (member.kind === 'attribute') values[member.property] = storedFormOf(member, entity);
    }

    return values;
  }

  private columnValues(): Record<string, JsonValue> {
    return Object.fromEntries(
      this.map.attributeColumns.map(({ member }) => [member.property, this.copyOfValue(member)]),
    );
  }

  /** A copy, so that no entity shares an object with the row. */
  private copyOfValue({ kind, property }: Column): JsonValue {
    return kind === 'id' ? this.row.id : (copyOf(this.row.values[property]) as JsonValue);
  }

  private take(): Entity {
    const entity = this.loadedEntity ?? this.build();

    this.loadedEntity = undefined;
    setBaseline(entity, () => this.build());
    markUnreadColumns(this.map, entity);

    return entity;
  }

  private build(): Entity {
    const { map } = this;
    const { schema } = map;
    const isRestored = schema.factories.restore !== undefined;

    const entity = isRestored
      ? (restoreInstance(schema, this.row.id, this.columnValues()) as Entity)
      : blankEntity(map);

    for (const column of map.columns) {
      if (map.isLoaded(column) && !(isRestored && map.memberColumnOf(column))) {
        column.setEntityValue(entity, this.load(column));
      }
    }

    for (const { propertyName, relation } of map.entity.relationIds) {
      if (relation.isWithJoinColumn) entity[propertyName] = this.load(foreignKeyColumnOf(relation));
    }

    for (const [property, value] of this.additions) entity[property] = copyOf(value);

    return entity;
  }

  private load(column: ColumnMetadata): unknown {
    const stored = this.map.memberColumnOf(column);

    if (stored && !column.transformer) return stored.decode(this.copyOfValue(stored.member));

    return hydrate(column, copyOf(this.row.extraValues?.[this.map.extraColumns.indexOf(column)]));
  }
}

/** Completes the engine's row. An entity is built at once only where something listens for that. */
export async function loadRow(
  catalog: EntityCatalog,
  { root }: Schema,
  row: SqlRow,
  runner: QueryRunner,
): Promise<EntityRow> {
  const map = catalog.of(root.family.find(({ type }) => type === row.type) ?? root);
  const stored = new StoredRow(map, row);

  if (isObserved(map.entity, 'afterLoad')) await stored.broadcastLoad(runner);

  return stored.toRow();
}
