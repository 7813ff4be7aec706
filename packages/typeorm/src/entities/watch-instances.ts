import { isDeepStrictEqual } from 'node:util';

import type { EntityMap } from '../catalog/entity-map';
import type { ColumnMetadata } from '../metadata/entities';
import { copyOf, valueIn, type Entity } from './properties';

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
export function watchInstances(map: EntityMap, entity: Entity): () => ColumnMetadata[] {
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
