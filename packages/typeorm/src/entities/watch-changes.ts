import { isDeepStrictEqual } from 'node:util';

import type { EntityMap } from '../catalog/entity-map';
import type { ColumnMetadata } from '../metadata/entities';
import { copyOf, isChange, valueIn, type Entity, type EntityProperty } from './properties';

function holdsInstance(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (value instanceof Date || Buffer.isBuffer(value)) return false;
  if (Array.isArray(value)) return value.some(holdsInstance);

  return (
    Object.getPrototypeOf(value) !== Object.prototype || Object.values(value).some(holdsInstance)
  );
}

/**
 * An instance of a class cannot be copied, so a change inside it shows only in what would be
 * stored for it. Gives a way to list the columns for which that has changed since.
 */
function watchInstances(map: EntityMap, entity: Entity): () => ColumnMetadata[] {
  const { driver } = map.entity.dataSource;
  const isHeld = (column: ColumnMetadata): boolean => holdsInstance(valueIn(entity, column));

  // The driver leaves a value as it is where pg is to convert it.
  const storedIn = (column: ColumnMetadata): unknown =>
    copyOf(driver.preparePersistentValue(valueIn(entity, column), column));

  const before = new Map(map.columns.filter(isHeld).map((column) => [column, storedIn(column)]));

  return () =>
    [...before.keys()].filter(
      (column) => isHeld(column) && !isDeepStrictEqual(storedIn(column), before.get(column)),
    );
}

/** Gives a way to list the properties of an entity that have changed since this call. */
export function watchChanges(map: EntityMap, entity: Entity): () => EntityProperty[] {
  const properties = [...map.columns, ...map.entity.relationsWithJoinColumns];
  const before = properties.map((property) => copyOf(valueIn(entity, property)));
  const changedInPlace = watchInstances(map, entity);

  return () => [
    ...properties.filter((property, index) => isChange(before[index], valueIn(entity, property))),
    ...changedInPlace(),
  ];
}
