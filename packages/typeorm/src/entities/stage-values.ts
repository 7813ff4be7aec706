import type { JsonValue, ResourceIdentifier } from '@resourcery/core';
import { restoreAttribute } from '@resourcery/core/internal';
import type { Values } from '@resourcery/store';

import type { EntityCatalog } from '../catalog/entity-catalog';
import type { EntityMap } from '../catalog/entity-map';
import { putValue, valueIn, type Entity, type EntityProperty } from './properties';
import { stageEmbedded } from './stage-embedded';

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

    const stored = map.columnOfMember(attribute);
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
