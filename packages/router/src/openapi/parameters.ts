import type { Schema } from '@resourcery/core';
import { findDisallowingSubclass } from '@resourcery/store/internal';

import type { Endpoint } from '../model/endpoint';
import type { Components } from './components';
import { filterParameters } from './filter-parameters';
import { query, STRING, type Part } from './json-schema';
import { listed, literal } from './text';

function sortParameter({ schema, options }: Endpoint): Part {
  const names = schema.attributes
    .filter(
      (attribute) =>
        !findDisallowingSubclass(attribute, ({ sortable }) => sortable) && attribute.sortable,
    )
    .map(({ name }) => name);

  // The default order may use fields that clients must not learn of, so it is not named.
  const order = options.defaultSort ? '' : ' The default is id.';

  return query(
    'sort',
    `Keys, joined by commas: ${listed(['id', ...names])}, or a dotted path across to-one relationships. A minus reverses one.${order}`,
  );
}

function pageParameters(
  components: Components,
  { pageSize }: Endpoint,
  hasCursors: boolean,
): Part[] {
  const size = { type: 'integer', minimum: 1, maximum: components.application.limits.pageSize };

  const page = (member: string, description: string, schema: Part): Part =>
    components.shared('parameters', `Page${member}`, () =>
      query(`page[${member.toLowerCase()}]`, description, schema),
    );

  return [
    query('page[size]', `The default is ${pageSize}.`, size),
    page('Number', 'The first page is 1.', { type: 'integer', minimum: 1 }),
    page('Offset', 'How many to skip, instead of a page number.', { type: 'integer', minimum: 0 }),
    page('Limit', 'The size of a page, with an offset.', size),
    ...(hasCursors
      ? [
          page('After', 'A cursor. An empty one stands for the start.', STRING),
          page('Before', 'A cursor. An empty one stands for the end.', STRING),
        ]
      : []),
  ];
}

/** What picks and orders the members of a collection that holds these types. */
export function listParameters(
  components: Components,
  schemas: readonly Schema[],
  hasCursors: boolean,
): Part[] {
  const [endpoint, ...others] = schemas.map((schema) => components.application.endpointOf(schema));
  if (!endpoint) return [];

  return [
    ...(others.length === 0 ? [sortParameter(endpoint)] : []),
    ...pageParameters(components, endpoint, hasCursors),
    ...filterParameters(components, schemas),
  ];
}

/** The parameters that the controllers of these endpoints have added. */
export function ownParameters(endpoints: readonly Endpoint[]): Part[] {
  const names = new Set(endpoints.flatMap(({ options }) => options.parameters ?? []));

  return [...names].map((name) => query(name, undefined));
}

/** The id in a URL. */
export function idParameter({ schema }: Endpoint): Part {
  const description = `The id of the ${literal(schema.type)} resource.`;

  return { name: 'id', in: 'path', required: true, description, schema: STRING };
}

/** A conditional header. */
export function conditionParameter(name: string, description: string, isRequired = false): Part {
  return { name, in: 'header', required: isRequired || undefined, description, schema: STRING };
}
