import { JSON_API } from '../parse/media-types';
import type { Components } from './components';
import { errorDocument, metaDocument } from './document-shapes';
import { STRING, type Part } from './json-schema';

const FAILURES = {
  400: ['BadRequest', 'A parameter or the document is malformed, or passes a limit.'],
  401: ['Unauthorized', 'The request has no valid credentials.'],
  403: ['Forbidden', 'The caller may not do this, or a field cannot be changed.'],
  404: ['NotFound', 'The resource, or one that the request names, does not exist.'],
  409: ['Conflict', 'A type or id does not match, or a unique value or a reference is in the way.'],
  412: ['PreconditionFailed', 'The resource is not in the state that the request expects.'],
  413: ['ContentTooLarge', 'The body is too large.'],
  415: ['UnsupportedMediaType', 'The body is not of a supported media type.'],
  422: ['Invalid', 'Some fields are wrong, missing or unknown. Each error points at one.'],
  428: ['PreconditionRequired', 'The request needs If-Match.'],
  default: ['Failure', 'Any other error.'],
} as const;

/** A status that the router refuses a request with. */
export type Failure = keyof typeof FAILURES;

/** The refusals that any request with a document can get. */
export const BODY_FAILURES: readonly Failure[] = [404, 409, 413, 415, 422];

/** The header of a response that has an entity tag. */
export const TAGGED: Part = {
  ETag: { description: 'For If-None-Match and If-Match.', schema: STRING },
};

/** The headers of a 201. */
export const LOCATED: Part = {
  ...TAGGED,
  Location: { description: 'The URL of the new resource.', schema: STRING },
};

/** A response with a document. */
export function answer(description: string, schema: Part, headers?: Part): Part {
  return { description, headers, content: { [JSON_API]: { schema } } };
}

/** The responses to a read. */
export function readOutcomes(description: string, schema: Part): Part {
  return {
    200: answer(description, schema, TAGGED),
    304: { description: 'The tag in If-None-Match is current.' },
  };
}

/** The responses to a write that has nothing to show. */
export function emptyOutcomes(components: Components): Part {
  return {
    200: components.shared('responses', 'DoneWithMeta', () =>
      answer('Done, and the server has meta to add.', metaDocument(components)),
    ),
    204: { description: 'Done.' },
  };
}

/** The error responses of an operation: these, and those that every request can get. */
export function failures(components: Components, statuses: readonly Failure[]): Part {
  const { authenticate } = components.application.options;
  const all: Failure[] = [
    400,
    ...(authenticate ? [401 as const] : []),
    403,
    ...statuses,
    'default',
  ];

  return Object.fromEntries(
    all.map((status) => {
      const [name, description] = FAILURES[status];
      const build = (): Part => answer(description, errorDocument(components));

      return [status, components.shared('responses', name, build)];
    }),
  );
}
