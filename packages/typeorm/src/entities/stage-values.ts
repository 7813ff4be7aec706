import type { AttributeSchema, JsonValue, ResourceIdentifier, ValueType } from '@resourcery/core';
import { isJsonObject, restoreAttribute, VALUE_TYPES, ValueError } from '@resourcery/core/internal';
import { StoreError, type Values } from '@resourcery/store';
import type { EntityMetadata } from 'typeorm';

import type { EntityCatalog } from '../catalog/entity-catalog';
import type { EntityMap } from '../catalog/entity-map';
import { kindOf, type ColumnKind } from '../metadata/column-kinds';
import { isManaged, type ColumnMetadata } from '../metadata/entities';
import { putValue, valueIn, type Entity, type EntityProperty } from './properties';

type Embedded = EntityMetadata['embeddeds'][number];

/** The columns that would convert a value of another type rather than refuse it. */
const TYPES: Readonly<Partial<Record<ColumnKind, ValueType>>> = {
  text: VALUE_TYPES.string,
  uuid: VALUE_TYPES.uuid,
  date: VALUE_TYPES.date,
  datetime: VALUE_TYPES.datetime,
  integer: VALUE_TYPES.integer,
  float: VALUE_TYPES.number,
  boolean: VALUE_TYPES.boolean,
};

/** A value object's members are not checked on the way in, and columns cannot keep just anything. */
function convert(
  member: AttributeSchema,
  embedded: Embedded,
  entity: Entity,
  held: unknown,
  shown: unknown,
): void {
  const refuse = (path: string, reason: string): never => {
    throw new StoreError('value', `"${path}" ${reason}.`, { member });
  };

  if (!isJsonObject(held)) return refuse(embedded.propertyPath, 'must be an object');

  const shownMembers = isJsonObject(shown) ? shown : {};

  for (const [key, value] of Object.entries(held)) {
    if (value === undefined) continue;

    const path = `${embedded.propertyPath}.${key}`;
    const inner = embedded.embeddeds.find(({ propertyName }) => propertyName === key);

    if (inner) {
      convert(member, inner, entity, value, shownMembers[key]);
      continue;
    }

    const column = embedded.columns.find(
      ({ propertyName, isVirtual }) => propertyName === key && !isVirtual,
    );

    // A hidden member may be there for a listener, such as a password that is to be hashed.
    if (!column && Object.hasOwn(shownMembers, key)) refuse(path, 'is not known');
    if (!column || column.transformer || column.isArray || value === null) continue;

    const type = TYPES[kindOf(column)];
    if (!type) continue;

    try {
      const checked = type.check(VALUE_TYPES.json.encode(value));

      putValue(entity, column, type.decode ? type.decode(checked) : checked);
    } catch (error) {
      if (error instanceof ValueError) refuse(path, error.message);
      throw error;
    }
  }
}

/** Readies an embedded entity that is replaced as a whole, and gives the columns to write. */
function stageEmbedded(
  member: AttributeSchema,
  embedded: Embedded,
  entity: Entity,
): ColumnMetadata[] {
  const held = member.access.getStored(entity);

  convert(member, embedded, entity, held, member.type.encode(held));

  const columns = embedded.columnsFromTree.filter(({ isVirtual }) => !isVirtual);

  // A client sends these back as it got them, and may not change them.
  for (const column of columns.filter(isManaged)) putValue(entity, column, undefined);

  // Leaving out a column that is never shown does not clear it.
  return columns.filter(
    (column) => !isManaged(column) && (column.isSelect || valueIn(entity, column) !== undefined),
  );
}

/**
 * Makes an entity hold what is to be written, in the form that its listeners expect, and gives the
 * properties that this concerns. An entity that `isBlank` does not have the attributes' values yet.
 */
export function stageValues(
  catalog: EntityCatalog,
  map: EntityMap,
  entity: Entity,
  values: Values,
  isBlank: boolean,
): EntityProperty[] {
  const properties: EntityProperty[] = [];

  for (const attribute of map.schema.attributes) {
    const json = values[attribute.property] as JsonValue | undefined;
    if (json === undefined) continue;

    const stored = map.columnOfAttribute(attribute);
    const embedded = map.entity.embeddeds.find((one) => one.propertyName === attribute.property);

    if (isBlank) restoreAttribute(attribute, entity, json);

    if (stored) {
      if (typeof valueIn(entity, stored.column) === 'bigint') {
        putValue(entity, stored.column, stored.decode(json));
      }

      properties.push(stored.column);
    } else if (embedded) {
      properties.push(...stageEmbedded(attribute, embedded, entity));
    }
  }

  for (const [relationship, relation] of map.foreignKeys) {
    const identifier = values[relationship.property] as ResourceIdentifier | null | undefined;
    if (identifier === undefined) continue;

    const target = relationship.targets.find(({ type }) => type === identifier?.type);
    const id = identifier && target ? catalog.of(target).id.decode(identifier.id) : null;

    // A relative that the entity holds already tells a listener more than its id would.
    if (valueIn(entity, relation) !== id) putValue(entity, relation, id);

    properties.push(relation);
  }

  return properties;
}
