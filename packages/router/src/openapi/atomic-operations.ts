import type { RelationshipSchema } from '@resourcery/core';

import type { Endpoint } from '../model/endpoint';
import { ATOMIC_MEDIA_TYPE } from '../parse/media-types';
import type { Components } from './components';
import { documentShape } from './document-shapes';
import { inputShape, linkageInput, referenceShape, withEitherId } from './input-shapes';
import { ANY_OBJECT, arrayOf, constant, object, STRING, type Part } from './json-schema';
import { BODY_FAILURES, failures } from './outcomes';
import { changesOf } from './relationship-operations';
import { anyResourceShape } from './resource-shapes';

function operation(
  components: Components,
  title: string,
  ops: readonly string[],
  members: Readonly<Record<string, Part>>,
  required: readonly string[],
): Part {
  const meta = components.shared('schemas', 'OperationMeta', () => ({
    ...object({ ifMatch: { ...STRING, description: 'Works as the If-Match header does.' } }),
    additionalProperties: true,
  }));

  return {
    title,
    ...object({ op: { type: 'string', enum: ops }, ...members, meta }, ['op', ...required]),
  };
}

function relinking(components: Components, relationship: RelationshipSchema): Part[] {
  const { schema, name } = relationship;
  const changes = changesOf(relationship);
  if (changes.length === 0) return [];

  const target = { type: constant(schema.type), relationship: constant(name) };
  const members = {
    ref: withEitherId(schema, target, ['type', 'relationship']),
    data: linkageInput(components, relationship, true),
  };

  return [operation(components, 'Relink', changes, members, ['ref', 'data'])];
}

function operationsOn(components: Components, { schema, operations }: Endpoint): Part[] {
  const shapes: Part[] = [];

  const ref = (): Part => referenceShape(components, schema);
  const data = (purpose: 'Create' | 'Update'): Part =>
    inputShape(components, schema, { purpose, isAtomic: true });

  if (operations.has('create')) {
    shapes.push(operation(components, 'Create', ['add'], { data: data('Create') }, ['data']));
  }

  if (operations.has('update')) {
    shapes.push(
      operation(components, 'Update', ['update'], { ref: ref(), data: data('Update') }, ['data']),
      ...schema.relationships.flatMap((relationship) => relinking(components, relationship)),
    );
  }

  if (operations.has('delete')) {
    shapes.push(operation(components, 'Delete', ['remove'], { ref: ref() }, ['ref']));
  }

  return shapes;
}

/** The operation at `/operations`, or nothing if no resource can be written. */
export function atomicOperation(components: Components): Part | undefined {
  const { endpoints, limits } = components.application;

  const byType = [...endpoints.values()].flatMap((endpoint) => {
    const anyOf = operationsOn(components, endpoint);

    return anyOf.length > 0
      ? [components.shapeOf(endpoint.schema, 'Operation', () => ({ anyOf }))]
      : [];
  });

  if (byType.length === 0) return undefined;

  // What the data must be follows from the URL, which a schema cannot read.
  const byUrl = operation(
    components,
    'By URL',
    ['add', 'update', 'remove'],
    { href: STRING, data: {} },
    ['href'],
  );
  const item = components.shared('schemas', 'Operation', () => ({ anyOf: [...byType, byUrl] }));

  const list = { ...arrayOf(item), minItems: 1, maxItems: limits.operations };
  const request = object({ 'atomic:operations': list, meta: ANY_OBJECT }, ['atomic:operations']);

  const results = arrayOf(object({ data: anyResourceShape(components) }));
  const response = documentShape(components, { 'atomic:results': results }, ['atomic:results']);

  return {
    operationId: 'operations',
    tags: ['operations'],
    summary: 'Write several at once',
    description:
      'The operations run in order, in one transaction: all of them are stored, or none.',
    requestBody: { required: true, content: { [ATOMIC_MEDIA_TYPE]: { schema: request } } },
    responses: {
      200: {
        description: 'One result for each operation.',
        content: { [ATOMIC_MEDIA_TYPE]: { schema: response } },
      },
      204: { description: 'Done, and no operation has a result.' },
      ...failures(components, [...BODY_FAILURES, 412]),
    },
  };
}
