import type { Schema } from '@resourcery/core';

import type { Endpoint } from '../model/endpoint';
import { JSON_API } from '../parse/media-types';
import type { Components } from './components';
import {
  collectionDocument,
  countDocument,
  dataDocument,
  metaDocument,
  resourceDocument,
} from './document-shapes';
import { filterParameters } from './filter-parameters';
import { inputShape, type Writing } from './input-shapes';
import { oneOf, type Part } from './json-schema';
import type { Operation, Operations } from './operation';
import { answer, BODY_FAILURES, emptyOutcomes, LOCATED, readOutcomes, TAGGED } from './outcomes';
import { conditionParameter, listParameters } from './parameters';
import { anyResourceShape } from './resource-shapes';
import { shapingParameters } from './shaping-parameters';

/** Whether a write to one of these endpoints' resources must have `If-Match`. */
export function ifMatchAt(...endpoints: readonly Endpoint[]): Operation['ifMatch'] {
  return endpoints.every(({ options }) => options.requireIfMatch) ? 'required' : 'allowed';
}

/** What a write of a resource takes. Its URL serves the type's subclasses too. */
function writeOf(
  components: Components,
  { family }: Schema,
  purpose: Writing['purpose'],
): { parameters: Part[]; data: Part } {
  return {
    parameters: shapingParameters(components, family, false),
    data: oneOf(family.map((schema) => inputShape(components, schema, { purpose }))),
  };
}

/** The operations at `/posts`. */
export function collectionOperations(
  components: Components,
  { schema, canPageByCursor }: Endpoint,
): Operations {
  const { type, family } = schema;

  return {
    GET: () => ({
      name: 'list',
      summary: `List ${type}`,
      parameters: [
        ...shapingParameters(components, family, true),
        ...listParameters(components, [schema], canPageByCursor),
      ],
      outcomes: readOutcomes('One page.', collectionDocument(components, schema)),
    }),

    POST: () => ({
      name: 'create',
      summary: 'Create one',
      ...writeOf(components, schema, 'Create'),
      outcomes: { 201: answer('The new resource.', resourceDocument(components, schema), LOCATED) },
    }),

    DELETE: () => ({
      name: 'deleteMatching',
      summary: 'Delete all that match',
      description: 'At least one filter is required.',
      parameters: filterParameters(components, [schema]),
      outcomes: { 200: answer('How many were deleted.', countDocument(components)) },
      failures: [409],
    }),
  };
}

/** The operations at `/posts/1`. */
export function resourceOperations(components: Components, endpoint: Endpoint): Operations {
  const { schema } = endpoint;
  const ifMatch = ifMatchAt(endpoint);
  const document = (): Part => resourceDocument(components, schema);

  return {
    GET: () => ({
      name: 'read',
      summary: 'Read one',
      parameters: shapingParameters(components, schema.family, true),
      outcomes: readOutcomes('The resource.', document()),
      failures: [404],
    }),

    PUT: (): Operation => {
      const { parameters, data } = writeOf(components, schema, 'Replace');

      return {
        name: 'upsert',
        summary: 'Create or replace one',
        description: 'Writable fields that are left out return to their defaults.',
        parameters: [...parameters, conditionParameter('If-None-Match', '`*` forbids replacing.')],
        data,
        outcomes: {
          200: answer('The replaced resource.', document(), TAGGED),
          201: answer('The new resource.', document(), LOCATED),
        },
        // There is no tag to send for a resource that does not exist yet.
        ifMatch: 'allowed',
        failures: ifMatch === 'required' ? [428] : [],
      };
    },

    PATCH: () => ({
      name: 'update',
      summary: 'Update one',
      ...writeOf(components, schema, 'Update'),
      outcomes: { 200: answer('The updated resource.', document(), TAGGED) },
      ifMatch,
    }),

    DELETE: () => ({
      name: 'delete',
      summary: 'Delete one',
      outcomes: emptyOutcomes(components),
      failures: [404, 409],
      ifMatch,
    }),
  };
}

/** The operation at `/posts/1/publish`. Its method may take any JSON, and give any resource or none. */
export function actionOperations(
  components: Components,
  endpoint: Endpoint,
  action: string,
): Operations {
  const result = (): Part => ({
    anyOf: [dataDocument(components, anyResourceShape(components)), metaDocument(components)],
  });

  return {
    POST: () => ({
      name: `${action}.run`,
      summary: `Run ${action}`,
      parameters: shapingParameters(components, endpoint.schema.family, false),
      requestBody: { content: { 'application/json': { schema: {} }, [JSON_API]: { schema: {} } } },
      outcomes: {
        200: answer('The resource, or the one that the action gave.', result(), TAGGED),
        204: { description: 'Done, with no resource to show.' },
      },
      failures: BODY_FAILURES,
      ifMatch: ifMatchAt(endpoint),
    }),
  };
}
