import { isDeepStrictEqual } from 'node:util';

import type { JsonValue, ResourceIdentifier } from '@resourcery/core';
import { blankInstance, restoreInstance, storedFormOf } from '@resourcery/core/internal';
import type { Position, Row } from '@resourcery/store';
import type { QueryRunner } from 'typeorm';

import { keyColumnOf } from '../compile/routes';
import type { Selection } from '../compile/selection';
import type { EntityMap } from '../mapping/entity-map';
import type { ColumnMetadata } from '../mapping/metadata';
import type { RawRow } from '../session/channel';
import { markUnreadColumns, otherChangesIn, setBaseline } from './baselines';
import { copyOf, type Entity } from './properties';

/** An entity with nothing loaded, made as the DataSource would make it. */
export function blankEntity({ schema, entity }: EntityMap): Entity {
  const isOrdinary = entity.isAlwaysUsingConstructor && entity.lazyRelations.length === 0;

  return (
    isOrdinary ? blankInstance(schema) : entity.create(undefined, { fromDeserializer: true })
  ) as Entity;
}

/** One row of a result, from which any number of entities can be built. */
export class StoredRow {
  readonly map: EntityMap;

  /** The entity that the load listeners worked on, until somebody takes it. */
  private announced: Entity | undefined;
  /** What they changed in it. Listeners may be asynchronous, and so cannot run for each entity. */
  private additions: (readonly [string, unknown])[] = [];

  constructor(
    private readonly selection: Selection,
    private readonly raw: RawRow,
  ) {
    this.map = selection.classOf(raw);
  }

  /** Runs `@AfterLoad` listeners and `afterLoad` subscribers. */
  async announce({ broadcaster }: QueryRunner): Promise<void> {
    const [entity, untouched] = [this.build(), this.build()];

    await broadcaster.broadcast('Load', this.map.entity, [entity]);

    this.announced = entity;

    this.additions = Object.entries(entity)
      .filter(([property, value]) => !isDeepStrictEqual(value, untouched[property]))
      .map(([property, value]) => [property, copyOf(value)]);
  }

  toRow(position?: Position): Row {
    const { map } = this;

    return {
      type: map.schema.type,
      id: this.id,
      values: this.values(),
      position,
      instantiate: () => this.take(),
      hasOtherChanges: (instance) => otherChangesIn(map, instance as Entity).length > 0,
    };
  }

  private get id(): string {
    return `${this.selection.valueIn(this.raw, this.map.id.column) as string | number}`;
  }

  private columnValues(): Record<string, JsonValue> {
    const values: Record<string, JsonValue> = {};

    for (const cell of this.map.cells) {
      values[cell.member.property] = this.map.isLoaded(cell.column)
        ? cell.read(this.selection.valueIn(this.raw, cell.column))
        : null;
    }

    return values;
  }

  private values(): Row['values'] {
    const { map, announced } = this;
    const values: Record<string, JsonValue | ResourceIdentifier> = this.columnValues();

    if (announced ?? map.loose.length > 0) {
      const entity = announced ?? this.build();
      const changeable = announced ? map.cells.filter(({ column }) => map.isLoaded(column)) : [];

      for (const member of [...map.loose, ...changeable.map((cell) => cell.member)]) {
        if (member.kind === 'attribute') values[member.property] = storedFormOf(member, entity);
      }
    }

    for (const key of map.keys.keys()) values[key.property] = this.selection.keyIn(this.raw, key);

    return values;
  }

  private take(): Entity {
    const entity = this.announced ?? this.build();

    this.announced = undefined;
    setBaseline(entity, () => this.build());
    markUnreadColumns(this.map, entity);

    return entity;
  }

  private build(): Entity {
    const { map } = this;
    const { schema } = map;
    const isRestored = schema.factories.restore !== undefined;

    const entity = isRestored
      ? (restoreInstance(schema, this.id, this.columnValues()) as Entity)
      : blankEntity(map);

    for (const column of map.columns) {
      if (map.isLoaded(column) && !(isRestored && map.cellIn(column))) {
        column.setEntityValue(entity, this.load(column));
      }
    }

    for (const { propertyName, relation } of map.entity.relationIds) {
      if (relation.isWithJoinColumn) entity[propertyName] = this.load(keyColumnOf(relation));
    }

    for (const [property, value] of this.additions) entity[property] = copyOf(value);

    return entity;
  }

  private load(column: ColumnMetadata): unknown {
    const raw = copyOf(this.selection.valueIn(this.raw, column));
    const cell = this.map.cellIn(column);

    return cell
      ? cell.load(raw)
      : this.map.entity.dataSource.driver.prepareHydratedValue(raw, column);
  }
}
