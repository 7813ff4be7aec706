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

import type { Hooks } from '../controllers/hooks';
import { OpenQuery } from '../controllers/list-query';
import type { Endpoint } from '../setup/endpoint';
import { overLimit } from '../setup/limits';
import { entryOf, resourcesIn } from './controller-results';
import type { Exchange } from './exchange';

// A read of a base type also reads its subclasses' rows. Each subclass's own controller has its say
// on those, so that the base type's URL gives no more than the subclass's own.

/** Whether a subclass's controller has a hook other than the one that its base type's runs anyway. */
export function redeclares(own: Endpoint, base: Endpoint, hook: keyof Hooks<object>): boolean {
  return own.has(hook) && own.controller?.sample[hook] !== base.controller?.sample[hook];
}

/** Whether a controller's `operations` leave out a read. Lacking a method for it is no refusal. */
export function switchesOff({ options }: Endpoint, operation: 'list' | 'read'): boolean {
  return options.operations?.includes(operation) === false;
}

/** The subclasses that share one controller. */
interface Subclasses {
  /** That of the topmost among them. */
  readonly endpoint: Endpoint;
  readonly schemas: readonly Schema[];
}

/** The subclasses of a type that have another controller than it has. */
function subclassesOf({ application }: Exchange, { schema, controller }: Endpoint): Subclasses[] {
  if (schema.family.length === 1) return [];

  const others = schema.family.filter(
    (member) => application.endpointOf(member).controller !== controller,
  );

  return Array.from(
    groupBy(others, (member) => application.endpointOf(member).controller).values(),
    (schemas) => ({
      endpoint: application.endpointOf(
        schemas.reduce((top, member) => (member.family.includes(top) ? member : top)),
      ),
      schemas,
    }),
  );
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
  { application }: Exchange,
  { schema }: Endpoint,
  { sort, offset, limit }: OpenQuery,
): OpenQuery {
  return new OpenQuery(schema, application.trusted, ALL, sort, offset, limit);
}

/** What the subclasses' own `beforeList` hooks add to the filter of a base type's list. */
export async function subclassFilter(
  exchange: Exchange,
  base: Endpoint,
  baseQuery: OpenQuery,
): Promise<Filter> {
  const filters: Filter[] = [];

  for (const subclasses of subclassesOf(exchange, base)) {
    const { endpoint } = subclasses;
    if (!redeclares(endpoint, base, 'beforeList')) continue;

    const query = queryFor(exchange, endpoint, baseQuery);
    const filter = await unlessRefused(async () => {
      await exchange.hooksOf(endpoint)?.beforeList?.({ query }, exchange.context);

      return query.filter;
    });

    filters.push(onlyFor(subclasses, filter ?? NONE));
  }

  return and(filters);
}

/** All that a subclass's own `list` gives for a filter. Only with all of it can the store page. */
async function listWhole(exchange: Exchange, endpoint: Endpoint, filter: Filter): Promise<Entry[]> {
  const { schema, defaultSort } = endpoint;
  const { trusted, limits } = exchange.application;
  const query = new OpenQuery(schema, trusted, filter, defaultSort, 0, limits.resources + 1);

  const result = await unlessRefused(async () =>
    exchange.hooksOf(endpoint)?.list?.({ query }, exchange.context),
  );
  const resources = resourcesIn(result ?? []);

  if (resources.length > limits.resources) {
    throw overLimit(
      'resources',
      `This list can hold at most ${limits.resources} ${schema.type}. Narrow it with a filter.`,
      { parameter: 'filter' },
    );
  }

  return resources.map((instance) => entryOf(exchange, instance));
}

/** What the subclasses' controllers list of their own rows. */
interface Listed {
  readonly filter: Filter;
  /** By id, the resources that a subclass's own `list` gave, which are shown instead of the rows. */
  readonly replacements: ReadonlyMap<string, Entry>;
}

/** Narrows a base type's collection where a subclass's controller has no `list`, or its own. */
export async function listedBySubclasses(
  exchange: Exchange,
  base: Endpoint,
  filter: Filter,
): Promise<Listed> {
  const filters = [filter];
  const replacements = new Map<string, Entry>();

  for (const subclasses of subclassesOf(exchange, base)) {
    const { endpoint } = subclasses;

    if (switchesOff(endpoint, 'list')) {
      filters.push(onlyFor(subclasses, NONE));
    } else if (base.isStored && redeclares(endpoint, base, 'list')) {
      const entries = await listWhole(exchange, endpoint, filter);
      const own = entries.filter(({ schema }) => subclasses.schemas.includes(schema));
      const ids = own.map(({ id }) => id);

      for (const entry of own) replacements.set(entry.id, entry);

      filters.push(onlyFor(subclasses, oneOf(base.schema.id, ids)));
    }
  }

  return { filter: and(filters), replacements };
}

/** Runs each subclass's own `afterList` on its resources in a page of a base type. */
export async function afterListOfSubclasses(
  exchange: Exchange,
  base: Endpoint,
  baseQuery: OpenQuery,
  entries: readonly Entry[],
): Promise<void> {
  for (const { endpoint, schemas } of subclassesOf(exchange, base)) {
    if (!redeclares(endpoint, base, 'afterList')) continue;

    const query = queryFor(exchange, endpoint, baseQuery);
    const resources = entries
      .filter(({ schema }) => schemas.includes(schema))
      .map(({ instance }) => instance);

    if (resources.length > 0) {
      await exchange.hooksOf(endpoint)?.afterList?.({ query, resources }, exchange.context);
    }
  }
}
