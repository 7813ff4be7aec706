import { isDeepStrictEqual } from 'node:util';

import type { Schema } from '@resourcery/core';
import { isUnloaded } from '@resourcery/core/internal';
import type { RelationMetadata } from 'typeorm';

import type { ColumnMetadata } from '../metadata/entities';

/** An entity, seen as its properties. */
export type Entity = Record<string, unknown>;

/** A property that leads to a column: the column's own, or a relation that has it as its foreign key. */
export type EntityProperty = ColumnMetadata | RelationMetadata;

export function isRelation(property: EntityProperty): property is RelationMetadata {
  return 'relationType' in property;
}

/** What an entity holds in a property. For a relation, that is what its foreign key would be. */
export function valueIn(entity: Entity, property: EntityProperty): unknown {
  if (isRelation(property)) {
    const relative: unknown = property.getEntityValue(entity);

    return typeof relative === 'object' && relative !== null
      ? property.joinColumns[0]?.referencedColumn?.getEntityValue(relative)
      : relative;
  }

  // The column's own getEntityValue would prefer a relation that shares the column.
  return [
    ...(property.embeddedMetadata?.parentPropertyNames ?? []),
    property.propertyName,
  ].reduce<unknown>(
    (holder, property) => (holder as Entity | null | undefined)?.[property],
    entity,
  );
}

/** The reverse of `valueIn`. A relation gets an object that has nothing but the relative's id. */
export function putValue(entity: Entity, property: EntityProperty, value: unknown): void {
  if (!isRelation(property)) return void property.setEntityValue(entity, value);

  const relative: unknown = value === null ? null : property.ensureRelationIdMap(value);

  // setEntityValue would merge the new relative into one that is there.
  if (property.embeddedMetadata || property.isLazy) property.setEntityValue(entity, relative);
  else entity[property.propertyName] = relative;
}

/** Copies the data in a value, so that a change in place shows. Instances of classes are shared. */
export function copyOf(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(copyOf);
  if (value instanceof Date) return new Date(value);
  if (Buffer.isBuffer(value)) return Buffer.from(value);

  return Object.getPrototypeOf(value) === Object.prototype
    ? Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copyOf(item)]))
    : value;
}

/** As in TypeORM, `undefined` is no change. */
export function isChange(earlier: unknown, value: unknown): boolean {
  return value !== undefined && !isDeepStrictEqual(value, earlier);
}

/**
 * Shows an entity to TypeORM's listeners as they expect it: a relation that is not loaded is
 * `undefined`, where it would otherwise throw. Afterwards the relationships are as they were.
 */
export async function withPlainRelations<Result>(
  { relationships }: Schema,
  entity: Entity,
  work: () => Promise<Result>,
): Promise<Result> {
  const saved = relationships
    .filter(({ computed }) => !computed)
    .map((relationship) => {
      const key = relationship.access.slot ?? relationship.property;
      const descriptor = Object.getOwnPropertyDescriptor(entity, key);
      const value = isUnloaded(relationship, entity) ? undefined : entity[key];

      Object.defineProperty(entity, key, {
        value,
        writable: true,
        enumerable: true,
        configurable: true,
      });

      return { key, descriptor };
    });

  try {
    return await work();
  } finally {
    for (const { key, descriptor } of saved) {
      if (descriptor) Object.defineProperty(entity, key, descriptor);
      else Reflect.deleteProperty(entity, key);
    }
  }
}
