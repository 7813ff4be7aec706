import { markUnread } from '@resourcery/core/internal';

import type { EntityMap } from '../catalog/entity-map';
import type { ColumnMetadata } from '../metadata/entities';
import {
  copyOf,
  isChange,
  putValue,
  valueIn,
  type Entity,
  type EntityProperty,
} from './properties';

/**
 * For each entity, a way to build it as it was last loaded or written. Comparing with the latest
 * row instead would take another request's change for one to undo.
 */
const baselines = new WeakMap<object, () => Entity>();

export function setBaseline(entity: Entity, build: () => Entity): void {
  baselines.set(entity, build);
}

/** Makes validation skip an entity's `select: false` columns. */
export function markUnreadColumns(map: EntityMap, entity: Entity): void {
  for (const column of map.columns) {
    if (!map.isLoaded(column)) markUnread(entity, map.pathOf(column), valueIn(entity, column));
  }
}

export function baselineOf(entity: Entity): Entity | undefined {
  return baselines.get(entity)?.();
}

/** The relations that have a foreign key in the entity's table, and are not relationships. */
function otherRelationsOf({ entity, foreignKeys }: EntityMap): EntityProperty[] {
  const exposed = [...foreignKeys.values()];

  return entity.relationsWithJoinColumns.filter((relation) => !exposed.includes(relation));
}

/** What has changed in an entity that the unit of work, which knows only its fields, cannot see. */
export function otherChangesIn(map: EntityMap, entity: Entity): EntityProperty[] {
  const properties = [
    ...map.columns.filter((column) => !map.memberColumnOf(column) || !map.isLoaded(column)),
    ...otherRelationsOf(map),
  ];

  if (properties.length === 0) return [];

  const baseline = baselineOf(entity) ?? {};

  return properties.filter((one) => isChange(valueIn(baseline, one), valueIn(entity, one)));
}

/**
 * Brings an entity up to date after a write, and makes that its baseline. Only what was written or
 * differs from `before` is touched, since other changes may be waiting for a write of their own.
 */
export function refreshEntity(
  map: EntityMap,
  entity: Entity,
  load: () => object,
  written: readonly ColumnMetadata[],
  before: Entity | undefined,
): void {
  const loaded = map.columns.filter((column) => map.isLoaded(column));
  const now = load() as Entity;
  const differsIn = (other: Entity | undefined, column: ColumnMetadata): boolean =>
    other !== undefined && isChange(valueIn(other, column), valueIn(now, column));

  const stale = loaded.filter(
    (column) =>
      differsIn(entity, column) && (written.includes(column) || differsIn(before, column)),
  );

  for (const column of stale) column.setEntityValue(entity, valueIn(now, column));

  // A listener that hashes whatever password it finds must not find the hash on a second write.
  for (const { column } of map.attributeColumns) {
    if (!map.isLoaded(column) && written.includes(column)) column.setEntityValue(entity, null);
  }

  markUnreadColumns(map, entity);

  // No row gives these back, so the baseline takes them from the entity.
  const unloaded = [
    ...map.columns.filter((column) => !loaded.includes(column)),
    ...otherRelationsOf(map),
  ].map((property) => [property, copyOf(valueIn(entity, property))] as const);

  setBaseline(entity, () => {
    const baseline = load() as Entity;

    for (const [property, value] of unloaded) {
      if (value !== undefined) putValue(baseline, property, value);
    }

    return baseline;
  });
}
