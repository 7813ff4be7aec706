import { JsonApiError, type Schema } from '@resourcery/core';
import type { Filter } from '@resourcery/store';
import {
  ALL,
  and,
  groupBy,
  node,
  NONE,
  not,
  oneOf,
  or,
  type Entry,
} from '@resourcery/store/internal';

import { resourcesIn } from '../hooks/hooks';
import { MutableQuery } from '../hooks/list-query';
import type { ScopedReader } from '../loading/scoped-reader';
import type { Endpoint } from '../model/endpoint';
import { overLimit } from '../model/limits';
import { isSwitchedOff } from '../policy/authorize';

// A list of a base type also holds its subclasses' rows. Each subclass's own controller applies to
// those, so that the base type's URL gives no more than the subclass's own.

/** The subclasses that share one controller. */
interface Subclasses {
  /** That of the topmost among them. */
  readonly endpoint: Endpoint;
  readonly schemas: readonly Schema[];
}

/** The subclasses of a type that have another controller than it has. */
function subclassesOf(
  { application, hooks: { controllers } }: ScopedReader,
  schema: Schema,
): Subclasses[] {
  if (schema.family.length === 1) return [];

  const others = schema.family.filter(
    (member) => controllers.of(member) !== controllers.of(schema),
  );

  return Array.from(groupBy(others, (member) => controllers.of(member)).values(), (schemas) => ({
    endpoint: application.endpointOf(
      schemas.reduce((top, member) => (member.family.includes(top) ? member : top)),
    ),
    schemas,
  }));
}

function ofTypes({ schemas }: Subclasses): Filter {
  return node({ kind: 'type', types: schemas.map(({ type }) => type) });
}

/** Holds some subclasses' rows to a filter, and lets all other rows pass. */
function onlyFor(subclasses: Subclasses, filter: Filter): Filter {
  return or([not(ofTypes(subclasses)), filter]);
}

/** A subclass's controller that refuses the request withholds its own rows, not the whole list. */
async function unlessRefused<Result>(run: () => Promise<Result>): Promise<Result | undefined> {
  try {
    return await run();
  } catch (error) {
    if (error instanceof JsonApiError && error.status < 500) return undefined;

    throw error;
  }
}

function queryFor(
  { application }: ScopedReader,
  { schema }: Endpoint,
  { sort, offset, limit }: MutableQuery,
): MutableQuery {
  return new MutableQuery(schema, application.trustedQueryContext, ALL, sort, offset, limit);
}

/** What the subclasses' own `beforeList` hooks add to the filter of a base type's list. */
export async function subclassFilter(
  reader: ScopedReader,
  base: Schema,
  baseQuery: MutableQuery,
): Promise<Filter> {
  const filters: Filter[] = [];

  for (const subclasses of subclassesOf(reader, base)) {
    const { endpoint } = subclasses;
    if (!reader.hooks.controllers.overrides(endpoint.schema, base, 'beforeList')) continue;

    const query = queryFor(reader, endpoint, baseQuery);
    const filter = await unlessRefused(async () => {
      await reader.hooks.run(endpoint.schema, 'beforeList', () => ({ query }));

      return query.filter;
    });

    filters.push(onlyFor(subclasses, filter ?? NONE));
  }

  return and(filters);
}

/** All that a subclass's own `list` gives for a filter. Only with all of it can the store page. */
async function listAll(reader: ScopedReader, endpoint: Endpoint, filter: Filter): Promise<Entry[]> {
  const { schema, defaultSort } = endpoint;
  const { trustedQueryContext, limits } = reader.application;
  const query = new MutableQuery(
    schema,
    trustedQueryContext,
    filter,
    defaultSort,
    0,
    limits.resources + 1,
  );

  const result = await unlessRefused(async () =>
    reader.hooks.run(endpoint.schema, 'list', () => ({ query })),
  );
  const resources = resourcesIn(result ?? []);

  if (resources.length > limits.resources) {
    throw overLimit(
      'resources',
      `This list can hold at most ${limits.resources} ${schema.type}. Narrow it with a filter.`,
      { parameter: 'filter' },
    );
  }

  return resources.map((instance) => reader.entryOf(instance));
}

/** What the subclasses' controllers list of their own rows. */
interface Listed {
  readonly filter: Filter;
  /** By id, the resources that a subclass's own `list` gave, which are shown instead of the rows. */
  readonly replacements: ReadonlyMap<string, Entry>;
}

/** Narrows a base type's collection where a subclass's controller has no `list`, or its own. */
export async function listedBySubclasses(
  reader: ScopedReader,
  base: Schema,
  filter: Filter,
): Promise<Listed> {
  const filters = [filter];
  const replacements = new Map<string, Entry>();

  for (const subclasses of subclassesOf(reader, base)) {
    const { endpoint } = subclasses;

    if (isSwitchedOff(endpoint, 'list')) {
      filters.push(onlyFor(subclasses, NONE));
    } else if (
      endpoint.isStored &&
      reader.hooks.controllers.overrides(endpoint.schema, base, 'list')
    ) {
      const entries = await listAll(reader, endpoint, await reader.access.readable(base, filter));
      const own = entries.filter(({ schema }) => subclasses.schemas.includes(schema));
      const ids = own.map(({ id }) => id);

      for (const entry of own) replacements.set(entry.id, entry);

      filters.push(onlyFor(subclasses, oneOf(base.id, ids)));
    }
  }

  return { filter: and(filters), replacements };
}

/** Runs each subclass's own `afterList` on its resources in a page of a base type. */
export async function afterListOfSubclasses(
  reader: ScopedReader,
  base: Schema,
  baseQuery: MutableQuery,
  entries: readonly Entry[],
): Promise<void> {
  for (const { endpoint, schemas } of subclassesOf(reader, base)) {
    if (!reader.hooks.controllers.overrides(endpoint.schema, base, 'afterList')) continue;

    const query = queryFor(reader, endpoint, baseQuery);
    const resources = entries
      .filter(({ schema }) => schemas.includes(schema))
      .map(({ instance }) => instance);

    if (resources.length > 0) {
      await reader.hooks.run(endpoint.schema, 'afterList', () => ({ query, resources }));
    }
  }
}
