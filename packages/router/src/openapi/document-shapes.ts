import type { RelationshipSchema, Schema } from '@resourcery/core';

import type { Components } from './components';
import { ANY_OBJECT, arrayOf, object, orNull, STRING, type Part } from './json-schema';
import { anyResourceShape, LINK, linkageShape, resourceShape } from './resource-shapes';

const COUNT: Part = { type: 'integer', minimum: 0 };

/** A response document with these members, which may add to or replace the usual ones. */
export function documentShape(
  components: Components,
  members: Readonly<Record<string, Part>>,
  required: readonly string[],
): Part {
  const jsonapi = components.shared('schemas', 'JsonApi', () => object({ version: STRING }));

  return object({ ...members, meta: members.meta ?? ANY_OBJECT, jsonapi }, required);
}

/** A response document with primary data. */
export function dataDocument(components: Components, data: Part, isPaged = false): Part {
  const included = arrayOf(anyResourceShape(components));
  const own = { self: LINK, related: LINK };

  if (!isPaged) return documentShape(components, { data, included, links: object(own) }, ['data']);

  const links = components.shared('schemas', 'PageLinks', () =>
    object({ ...own, first: LINK, prev: orNull(LINK), next: orNull(LINK), last: LINK }, [
      'self',
      'first',
      'prev',
      'next',
    ]),
  );

  const meta = components.shared('schemas', 'PageMeta', () => ({
    ...object({
      count: COUNT,
      totalPages: COUNT,
      page: object({ total: COUNT, rangeTruncated: { type: 'boolean' } }),
    }),
    additionalProperties: true,
  }));

  return documentShape(components, { data, included, links, meta }, ['data', 'links']);
}

/** A document with one resource of a type, or of one that extends it. */
export function resourceDocument(components: Components, schema: Schema): Part {
  return components.shapeOf(schema, 'Document', () =>
    dataDocument(components, resourceShape(components, schema.family)),
  );
}

/** A document with one page of a type's resources. */
export function collectionDocument(components: Components, schema: Schema): Part {
  return components.shapeOf(schema, 'Collection', () =>
    dataDocument(components, arrayOf(resourceShape(components, schema.family)), true),
  );
}

/** The document at a related URL. */
export function relatedDocument(components: Components, relationship: RelationshipSchema): Part {
  const resource = resourceShape(components, relationship.targets);

  return relationship.kind === 'to-many'
    ? dataDocument(components, arrayOf(resource), true)
    : dataDocument(components, orNull(resource));
}

/** The document at a relationship URL. */
export function linkageDocument(components: Components, relationship: RelationshipSchema): Part {
  const isPaged = relationship.kind === 'to-many';

  return dataDocument(components, linkageShape(components, relationship), isPaged);
}

/** A document with nothing but meta. */
export function metaDocument(components: Components): Part {
  return components.shared('schemas', 'MetaDocument', () =>
    documentShape(components, {}, ['meta']),
  );
}

/** The answer to a bulk delete. */
export function countDocument(components: Components): Part {
  const meta = { ...object({ count: COUNT }, ['count']), additionalProperties: true };

  return components.shared('schemas', 'CountDocument', () =>
    documentShape(components, { meta }, ['meta']),
  );
}

/** A document with errors. */
export function errorDocument(components: Components): Part {
  const error = components.shared('schemas', 'Error', () =>
    object(
      {
        id: STRING,
        status: STRING,
        code: STRING,
        title: STRING,
        detail: STRING,
        source: object({ pointer: STRING, parameter: STRING, header: STRING }),
        links: ANY_OBJECT,
        meta: ANY_OBJECT,
      },
      ['status'],
    ),
  );

  return components.shared('schemas', 'ErrorDocument', () =>
    documentShape(components, { errors: arrayOf(error) }, ['errors']),
  );
}
