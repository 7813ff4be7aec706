import type { AttributeSchema, FieldSchema, RelationshipSchema, Schema } from '@resourcery/core';
import { isSerialized } from '@resourcery/core/internal';

import type { Components } from './components';
import {
  ANY_OBJECT,
  arrayOf,
  constant,
  object,
  oneOf,
  orNull,
  STRING,
  valueShape,
  type Part,
} from './json-schema';
import { literal } from './text';

/** A URL, which is relative unless the router has a `baseUrl`. */
export const LINK: Part = { type: 'string', format: 'uri-reference' };

/** What the model says of a field. */
export function descriptionOf({ description }: FieldSchema): string | undefined {
  return description && literal(description);
}

/** The shapes of some fields, by their names in documents. */
export function byName<Field extends FieldSchema>(
  fields: readonly Field[],
  shapeOf: (field: Field) => Part,
): Record<string, Part> {
  return Object.fromEntries(
    fields.map((field) => [field.name, { ...shapeOf(field), description: descriptionOf(field) }]),
  );
}

/** An id is text in documents, whatever it is in the model. */
export function idShape({ id }: Schema): Part {
  return id.type.kind === 'uuid' ? { type: 'string', format: 'uuid' } : STRING;
}

/** An attribute's value. */
export function attributeShape({ type, nullable }: AttributeSchema): Part {
  return nullable ? orNull(valueShape(type)) : valueShape(type);
}

/** A type and an id. */
export function identifierShape(components: Components, schema: Schema): Part {
  return components.shapeOf(schema, 'Identifier', () =>
    object({ type: constant(schema.type), id: idShape(schema), meta: ANY_OBJECT }, ['type', 'id']),
  );
}

/** The linkage in a response. Even a required to-one is null to a caller who may not see its target. */
export function linkageShape(components: Components, { kind, targets }: RelationshipSchema): Part {
  const identifier =
    targets.length === 0
      ? object({ type: STRING, id: STRING }, ['type', 'id'])
      : oneOf(targets.map((target) => identifierShape(components, target)));

  return kind === 'to-many' ? arrayOf(identifier) : orNull(identifier);
}

function relationshipShape(components: Components, relationship: RelationshipSchema): Part {
  return object({
    data: linkageShape(components, relationship),
    links: components.shared('schemas', 'RelationshipLinks', () =>
      object({ self: LINK, related: LINK, prev: orNull(LINK), next: orNull(LINK) }),
    ),
    meta:
      relationship.kind === 'to-many'
        ? components.shared('schemas', 'RelationshipMeta', () =>
            object({ truncated: { type: 'boolean' }, filtered: { type: 'boolean' } }),
          )
        : undefined,
  });
}

/** No field is promised, since a sparse fieldset or an access rule can leave any of them out. */
function ownShape(components: Components, schema: Schema): Part {
  const attributes = schema.attributes.filter(isSerialized);
  const { relationships } = schema;

  return object(
    {
      type: constant(schema.type),
      id: idShape(schema),
      attributes: attributes.length > 0 ? object(byName(attributes, attributeShape)) : undefined,
      relationships:
        relationships.length > 0
          ? object(byName(relationships, (one) => relationshipShape(components, one)))
          : undefined,
      links: object({ self: LINK }),
      meta: ANY_OBJECT,
    },
    ['type', 'id'],
  );
}

/** A resource in a response, of any of these types. */
export function resourceShape(components: Components, schemas: readonly Schema[]): Part {
  if (schemas.length === 0) return anyResourceShape(components);

  return oneOf(
    schemas.map((schema) =>
      components.shapeOf(schema, 'Resource', () => ownShape(components, schema)),
    ),
  );
}

/** A resource in a response, of any type that is served. */
export function anyResourceShape(components: Components): Part {
  const { schemas } = components.application.registry;

  return components.shared('schemas', 'Resource', () =>
    schemas.length === 0 ? ANY_OBJECT : resourceShape(components, schemas),
  );
}
