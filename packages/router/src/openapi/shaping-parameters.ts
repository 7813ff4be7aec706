import type { RelationshipSchema, Schema } from '@resourcery/core';
import { isSerialized } from '@resourcery/core/internal';
import { branchesOf, findDisallowingSubclass } from '@resourcery/store/internal';

import type { Components } from './components';
import { arrayOf, query, type Part } from './json-schema';
import { listed } from './text';

function fieldsParameter(components: Components, schema: Schema): Part[] {
  const names = [...schema.attributes.filter(isSerialized), ...schema.relationships].map(
    ({ name }) => name,
  );
  if (names.length === 0) return [];

  return [
    components.partOf('parameters', schema, 'Fields', () => ({
      ...query(`fields[${schema.type}]`, undefined, arrayOf({ type: 'string', enum: names })),
      explode: false,
    })),
  ];
}

/** `relationships` are those of this name, on each type that the primary data can have. */
function narrowingParameters(name: string, relationships: readonly RelationshipSchema[]): Part[] {
  if (relationships.some(({ kind, computed }) => kind === 'to-one' || computed)) return [];

  const canSort = new Set(relationships.flatMap((one) => branchesOf(one))).size === 1;

  return [
    query(`includeFilter[${name}]`, 'Which members to include, as a JSON filter.'),
    ...(canSort ? [query(`includeSort[${name}]`, 'The order of the included members.')] : []),
    query(`includeLimit[${name}]`, 'The maximum number of members for each parent.', {
      type: 'integer',
      minimum: 0,
    }),
  ];
}

/**
 * What shapes a response whose primary data has these types. Fieldsets and narrowings are listed
 * for one step of an include path: every step would bring in the whole model at each URL.
 */
export function shapingParameters(
  components: Components,
  schemas: readonly Schema[],
  isRead: boolean,
  starts: readonly RelationshipSchema[] = schemas.flatMap(({ relationships }) => relationships),
): Part[] {
  const includable = starts.filter(
    (relationship) =>
      relationship.includable && !findDisallowingSubclass(relationship, (own) => own.includable),
  );
  const names = [...new Set(includable.map(({ name }) => name))];
  const shown = new Set([...schemas, ...includable.flatMap(({ targets }) => targets)]);

  const narrowingsOf = (name: string): Part[] =>
    narrowingParameters(
      name,
      includable.filter((one) => one.name === name),
    );

  const include = query(
    'include',
    `Dotted paths, joined by commas. Each starts with one of: ${listed(names)}.`,
  );

  return [
    ...(names.length > 0 ? [include] : []),
    ...[...shown].flatMap((schema) => fieldsParameter(components, schema)),
    ...(isRead ? names.flatMap(narrowingsOf) : []),
  ];
}
