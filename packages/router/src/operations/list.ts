import type { RelationshipSchema, Schema } from '@resourcery/core';
import {
  and,
  branchesOf,
  heldIds,
  isReadFromInstance,
  oneOf,
  relatedTo,
  type Entry,
} from '@resourcery/store/internal';

import { resourcesIn } from '../hooks/hooks';
import { MutableQuery } from '../hooks/list-query';
import { chainedPage, cursorPage, offsetPage, type CollectionQuery } from '../loading/pages';
import { allRelativesOf } from '../loading/relatives';
import type { ScopedReader } from '../loading/scoped-reader';
import type { NamedFilter } from '../model/query';
import type { Page } from '../parse/page';
import { refuseParameter } from '../parse/query-string';
import type { RequestQuery } from '../parse/request-query';
import { authorizeList, isSwitchedOff } from '../policy/authorize';
import { restrictFilters, restrictSort } from '../policy/restrict-query';
import type { Listing } from '../render/page-links';
import { SubclassControllers } from './list-subclasses';
import { afterReadRelationship, beforeReadRelationship } from './read';

/**
 * The client's filters for one type. They were parsed for the targets that the URL's type declares,
 * and the parent may be of a subclass that declares others.
 */
function filtersFor(
  { filters, sort }: RequestQuery,
  schema: Schema,
): readonly NamedFilter[] | undefined {
  const fits = (parsedFor: Schema): boolean => parsedFor.family.includes(schema);
  const refuse = (parameter: string): never =>
    refuseParameter(parameter, `${schema.type} can be neither filtered nor sorted at this URL.`);

  if (sort?.some(({ path, by }) => !fits((path[0]?.relationship ?? by).schema))) refuse('sort');

  const [, named] = [...filters].find(([parsedFor]) => fits(parsedFor)) ?? [];
  const [other] = [...filters.values()].flat();

  return named ?? (other && refuse(other.parameter));
}

/** Reads the page that a request asks for, with the hooks around it. */
export class Lister {
  private readonly page: Page;

  constructor(
    private readonly reader: ScopedReader,
    private readonly requested: RequestQuery,
  ) {
    this.page = requested.page as Page;
  }

  /** Reads a page of a type's collection. */
  async resources(schema: Schema): Promise<Listing> {
    await authorizeList(this.reader.access, schema);

    const query = await this.queryFor(schema);
    const subclasses = new SubclassControllers(this.reader, schema);
    const narrowed = await this.beforeList(schema, query, subclasses);
    const source = { ...narrowed, filter: await subclasses.list(narrowed.filter) };
    const { replacements } = subclasses;

    const listing = this.reader.hooks.has(schema, 'list')
      ? await this.listThroughController(query, source)
      : await this.readPage([source]);
    const entries =
      replacements.size === 0
        ? listing.entries
        : listing.entries.map((entry) => replacements.get(entry.id) ?? entry);

    await this.afterList(schema, query, subclasses, entries);

    return { ...listing, entries };
  }

  /** Reads a page of a to-many, with the hooks of the parent and of the relatives. */
  async related(parent: Entry, relationship: RelationshipSchema): Promise<Listing> {
    const { reader } = this;
    const targets = branchesOf(relationship);

    if (!targets.every((target) => reader.application.endpointOf(target).isStored)) {
      return this.listUnstored(parent, relationship);
    }

    const isHeld = isReadFromInstance(parent, relationship);
    const lists: [Schema, MutableQuery, SubclassControllers][] = [];
    const sources: CollectionQuery[] = [];

    if (isHeld) await reader.loadNeeds([parent], relationship.needs);

    for (const target of targets) {
      const query = await this.queryFor(target);
      const subclasses = new SubclassControllers(reader, target);
      const members = isHeld
        ? oneOf(target.id, heldIds(parent, relationship, target))
        : relatedTo(relationship, [parent.id]);

      query.filter = and([members, query.filter]);
      lists.push([target, query, subclasses]);

      await beforeReadRelationship(reader.hooks, parent, relationship, query);
      sources.push(await this.beforeList(target, query, subclasses));
    }

    const listing = await this.readPage(sources);

    for (const list of lists) await this.afterList(...list, listing.entries);
    await afterReadRelationship(reader.hooks, parent, relationship, listing.entries);

    return listing;
  }

  /** The client's filter and order for one type, checked against the caller's rights. */
  private async queryFor(schema: Schema): Promise<MutableQuery> {
    const { application, access } = this.reader;
    const { sort } = this.requested;
    const query = new MutableQuery(application, schema, this.page);

    query.filter = await restrictFilters(access, filtersFor(this.requested, schema));
    query.sort = sort
      ? await restrictSort(access, schema, sort, 'sort')
      : application.endpointOf(schema).defaultSort;

    return query;
  }

  /** Runs the `beforeList` hooks of a type and its subclasses, and gives what they leave to be read. */
  private async beforeList(
    schema: Schema,
    query: MutableQuery,
    subclasses: SubclassControllers,
  ): Promise<CollectionQuery> {
    await this.reader.hooks.run(schema, 'beforeList', () => ({ query }));

    const filter = await subclasses.beforeList(query);

    return { schema, filter, sort: await restrictSort(this.reader.access, schema, query.sort) };
  }

  private async afterList(
    schema: Schema,
    query: MutableQuery,
    subclasses: SubclassControllers,
    entries: readonly Entry[],
  ): Promise<void> {
    await subclasses.afterList(query, entries);

    await this.reader.hooks.run(schema, 'afterList', () => ({
      query,
      resources: entries
        .filter((entry) => schema.family.includes(entry.schema))
        .map(({ instance }) => instance),
    }));
  }

  private readPage(sources: readonly CollectionQuery[]): Promise<Listing> {
    const { reader, page } = this;
    const [source, ...others] = sources;
    const counts = source?.schema.family.map(
      (one) => reader.application.endpointOf(one).options.count,
    );

    // A filter would turn the base type's count into that of a subclass which gives none.
    const count = counts?.includes(false) ? false : counts?.[0];

    if (page.style === 'cursor') return cursorPage(reader, sources, page, count ?? false);

    return source && others.length === 0
      ? offsetPage(reader, source, page, count ?? true)
      : chainedPage(reader, sources, page);
  }

  /** A controller's own `list` gets the query with the scope in it, and its results are checked too. */
  private async listThroughController(
    query: MutableQuery,
    { schema, filter, sort }: CollectionQuery,
  ): Promise<Listing> {
    const { reader } = this;
    const { offset, limit } = this.page;

    query.filter = await reader.access.readable(schema, filter);
    query.sort = sort;

    const result = (await reader.hooks.run(schema, 'list', () => ({ query }))) ?? [];
    const resources = resourcesIn(result);
    const count = 'resources' in result ? result.count : undefined;
    const hasMore = count === undefined ? resources.length >= limit : offset + limit < count;
    const entries = resources
      .slice(0, limit)
      .map((instance) => reader.entryOf(instance))
      .filter((entry) => !isSwitchedOff(reader.application.endpointOf(entry.schema), 'list'));

    return { entries: await reader.access.keepReadable(entries), count, hasMore };
  }

  /** Relatives that no store keeps can be paged, but neither filtered nor sorted. */
  private async listUnstored(parent: Entry, relationship: RelationshipSchema): Promise<Listing> {
    const { filters, sort } = this.requested;
    const { offset, limit } = this.page;
    const parameter = sort ? 'sort' : [...filters.values()].flat()[0]?.parameter;

    if (parameter) {
      refuseParameter(parameter, 'This collection can be neither filtered nor sorted.');
    }

    const all = await allRelativesOf(this.reader, parent, relationship);
    const end = offset + limit;

    return { entries: all.slice(offset, end), count: all.length, hasMore: end < all.length };
  }
}
