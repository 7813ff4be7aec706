import type { JsonValue, ResourceIdentifier } from '@resourcery/core';
import { restoreAttribute } from '@resourcery/core/internal';
import type { Values } from '@resourcery/store';

import type { EntityMap } from '../mapping/entity-map';
import type { Mapping } from '../mapping/mapping';
import { putValue, valueIn, type Entity, type Slot } from './properties';
import { stageEmbedded } from './stage-embedded';

/**
 * Makes an entity hold what is to be written, in the form that its listeners expect, and gives the
 * slots that this concerns. An entity that `isBare` does not have the attributes' values yet.
 */
export function stageValues(
  mapping: Mapping,
  map: EntityMap,
  entity: Entity,
  values: Values,
  isBare: boolean,
): Slot[] {
  const slots: Slot[] = [];

  for (const attribute of map.schema.attributes) {
    const json = values[attribute.property] as JsonValue | undefined;
    if (json === undefined) continue;

    const cell = map.cellFor(attribute);
    const embedded = map.entity.embeddeds.find((one) => one.propertyName === attribute.property);

    if (isBare) restoreAttribute(attribute, entity, json);

    if (cell) {
      if (typeof valueIn(entity, cell.column) === 'bigint') {
        putValue(entity, cell.column, cell.decode(json));
      }

      slots.push(cell.column);
    } else if (embedded) {
      slots.push(...stageEmbedded(attribute, embedded, entity));
    }
  }

  for (const [relationship, relation] of map.keys) {
    const key = values[relationship.property] as ResourceIdentifier | null | undefined;
    if (key === undefined) continue;

    const target = relationship.targets.find(({ type }) => type === key?.type);
    const id = key && target ? mapping.of(target).id.decode(key.id) : null;

    // A relative that the entity holds already tells a listener more than its id would.
    if (valueIn(entity, relation) !== id) putValue(entity, relation, id);

    slots.push(relation);
  }

  return slots;
}
