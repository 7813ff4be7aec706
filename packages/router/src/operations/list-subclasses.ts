import { JsonApiError, type Schema } from '@resourcery/core';
import type { Filter } from '@resourcery/store';
import { and, groupBy, node, NONE, not, oneOf, or, type Entry } from '@resourcery/store/internal';

import { resourcesIn } from '../hooks/hooks';
import { MutableQuery } from '../hooks/list-query';
import type { ScopedReader } from '../loading/scoped-reader';
import type { Endpoint } from '../model/endpoint';
import { overLimit } from '../model/limits';
import type { ListQuery } from '../model/transaction';
import { isSwitchedOff } from '../policy/authorize';

// A list of a base type also holds its subclasses' rows. Each subclass's own controller applies to
// those, so that the base type's URL gives no more than the subclass's own.

/** Holds the rows of some types to a filter, and lets all other rows pass. */
function onlyFor(schemas: readonly Schema[], filter: Filter): Filter {
  return or([not(node({ kind: 'type', types: schemas.map(({ type }) => type) })), filter]);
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

/** Applies the controllers of a type's subclasses to one list of that type. */
export class SubclassControllers {
  /** By id, the resources that a subclass's own `list` gave, which are shown instead of the rows. */
  readonly replacements = new Map<string, Entry>();

  /** The subclasses with a controller other than the base's, by the topmost that has each. */
  private readonly groups = new Map<Schema, Schema[]>();

  constructor(
    private readonly reader: ScopedReader,
    private readonly base: Schema,
  ) {
    const { controllers } = reader.hooks;
    const others = base.family.filter((one) => controllers.of(one) !== controllers.of(base));

    for (const schemas of groupBy(others, (one) => controllers.of(one)).values()) {
      this.groups.set(
        schemas.reduce((top, one) => (one.family.includes(top) ? one : top)),
        schemas,
      );
    }
  }

  /** Runs their own `beforeList` hooks, and gives the base's filter with what those add. */
  async beforeList(baseQuery: ListQuery): Promise<Filter> {
    const { application, hooks } = this.reader;
    const filters = [baseQuery.filter];

    for (const [schema, schemas] of this.groups) {
      if (!hooks.controllers.overrides(schema, this.base, 'beforeList')) continue;

      const query = new MutableQuery(application, schema, baseQuery);
      const filter = await unlessRefused(async () => {
        await hooks.run(schema, 'beforeList', () => ({ query }));

        return query.filter;
      });

      filters.push(onlyFor(schemas, filter ?? NONE));
    }

    return and(filters);
  }

  /** Narrows a collection's filter where a subclass's controller has no `list`, or its own. */
  async list(filter: Filter): Promise<Filter> {
    const { application, hooks } = this.reader;
    const filters = [filter];

    for (const [schema, schemas] of this.groups) {
      const endpoint = application.endpointOf(schema);

      if (isSwitchedOff(endpoint, 'list')) {
        filters.push(onlyFor(schemas, NONE));
      } else if (endpoint.isStored && hooks.controllers.overrides(schema, this.base, 'list')) {
        const entries = await this.listAll(endpoint, filter);
        const own = entries.filter((entry) => schemas.includes(entry.schema));
        const ids = own.map(({ id }) => id);

        for (const entry of own) this.replacements.set(entry.id, entry);

        filters.push(onlyFor(schemas, oneOf(this.base.id, ids)));
      }
    }

    return and(filters);
  }

  /** Runs each one's own `afterList` on its resources in the page. */
  async afterList(baseQuery: ListQuery, entries: readonly Entry[]): Promise<void> {
    const { application, hooks } = this.reader;

    for (const [schema, schemas] of this.groups) {
      const own = entries.filter((entry) => schemas.includes(entry.schema));
      if (own.length === 0 || !hooks.controllers.overrides(schema, this.base, 'afterList')) {
        continue;
      }

      await hooks.run(schema, 'afterList', () => ({
        query: new MutableQuery(application, schema, baseQuery),
        resources: own.map(({ instance }) => instance),
      }));
    }
  }

  /** All that a subclass's own `list` gives for a filter. Only with all of it can the store page. */
  private async listAll({ schema, defaultSort }: Endpoint, filter: Filter): Promise<Entry[]> {
    const { application, access, hooks } = this.reader;
    const maximum = application.limits.resources;
    const query = new MutableQuery(application, schema, { sort: defaultSort, limit: maximum + 1 });

    query.filter = await access.readable(this.base, filter);

    const result = await unlessRefused(async () => hooks.run(schema, 'list', () => ({ query })));
    const resources = resourcesIn(result ?? []);

    if (resources.length > maximum) {
      const detail = `This list can hold at most ${maximum} ${schema.type}. Narrow it with a filter.`;

      throw overLimit('resources', detail, { parameter: 'filter' });
    }

    return resources.map((instance) => this.reader.entryOf(instance));
  }
}
