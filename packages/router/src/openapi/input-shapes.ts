import type { FieldSchema, RelationshipSchema, Schema } from '@resourcery/core';

import type { Components } from './components';
import {
  ANY_OBJECT,
  arrayOf,
  constant,
  object,
  oneOf,
  orNull,
  STRING,
  type Part,
} from './json-schema';
import { attributeShape, byName, identifierShape, idShape } from './resource-shapes';

/** The kind of request that a resource object is sent in. */
export interface Writing {
  /** `Replace` is a PUT. */
  readonly purpose: 'Create' | 'Update' | 'Replace';
  /** Whether it is part of an atomic request, where local ids can be used. */
  readonly isAtomic?: boolean;
  /** A relationship that the URL supplies, so that the client need not. */
  readonly supplied?: RelationshipSchema | undefined;
}

/** Whether a client may set a field of a new resource, or of one that exists. */
export function isWritable(field: FieldSchema, isNew: boolean): boolean {
  if (field.readOnly || (field.kind === 'attribute' && field.hidden)) return false;

  return isNew || !field.immutable;
}

/** The shape, with either of the members that name a resource in an atomic request. */
export function withEitherId(
  schema: Schema,
  members: Readonly<Record<string, Part | undefined>>,
  required: readonly string[],
): Part {
  return {
    anyOf: [
      object({ ...members, id: idShape(schema) }, [...required, 'id']),
      object({ ...members, lid: STRING }, [...required, 'lid']),
    ],
  };
}

/** A type with an id, or with the local id that an earlier operation gave. */
export function referenceShape(components: Components, schema: Schema): Part {
  return components.shapeOf(schema, 'Reference', () =>
    withEitherId(schema, { type: constant(schema.type) }, ['type']),
  );
}

/** The linkage in a request. */
export function linkageInput(
  components: Components,
  { kind, targets, required }: RelationshipSchema,
  isAtomic = false,
): Part {
  const identifier = oneOf(
    targets.map((target) => (isAtomic ? referenceShape : identifierShape)(components, target)),
  );

  if (kind === 'to-many') return arrayOf(identifier);

  return required ? identifier : orNull(identifier);
}

function ownInput(components: Components, schema: Schema, writing: Writing): Part {
  const { purpose, isAtomic, supplied } = writing;
  const isNew = purpose !== 'Update';
  const isOpen = components.application.tolerates.has('unknown-fields');

  const isNeeded = (field: FieldSchema): boolean => isNew && field.required && field !== supplied;
  const isTaken = (field: FieldSchema): boolean =>
    isWritable(field, isNew) && (isNew || field.kind !== 'to-many' || field.replace);

  const group = <Field extends FieldSchema>(
    fields: readonly Field[],
    shapeOf: (field: Field) => Part,
  ): Part | undefined => {
    if (fields.length === 0) return undefined;

    const needed = fields.filter(isNeeded).map(({ name }) => name);

    return {
      ...object(byName(fields, shapeOf), needed),
      additionalProperties: isOpen ? undefined : false,
    };
  };

  const attributes = schema.attributes.filter(isTaken);
  const relationships = schema.relationships.filter(isTaken);
  const type = constant(schema.type);

  const members = {
    attributes: group(attributes, attributeShape),
    relationships: group(relationships, (one) =>
      object({ data: linkageInput(components, one, isAtomic) }, ['data']),
    ),
    meta: ANY_OBJECT,
  };

  const required = [
    'type',
    ...(attributes.some(isNeeded) ? ['attributes'] : []),
    ...(relationships.some(isNeeded) ? ['relationships'] : []),
  ];

  if (isAtomic && !isNew) return withEitherId(schema, { type, ...members }, required);

  const ids = { Create: schema.id.client, Update: 'required', Replace: 'allowed' }[purpose];
  const id = ids === 'forbidden' ? undefined : idShape(schema);

  return object(
    { type, id, lid: isAtomic ? STRING : undefined, ...members },
    ids === 'required' ? [...required, 'id'] : required,
  );
}

/** A resource object in a request, of one type. */
export function inputShape(components: Components, schema: Schema, writing: Writing): Part {
  const build = (): Part => ownInput(components, schema, writing);

  // This variant belongs to one URL.
  if (writing.supplied?.required) return build();

  return components.shapeOf(schema, (writing.isAtomic ? 'Atomic' : '') + writing.purpose, build);
}
