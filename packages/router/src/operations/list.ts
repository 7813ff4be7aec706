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
import type { Access } from '../policy/access';
import { authorizeList, isSwitchedOff } from '../policy/authorize';
import { restrictFilters, restrictSort } from '../policy/restrict-query';
import type { Listing } from '../render/page-links';
import { afterListOfSubclasses, listedBySubclasses, subclassFilter } from './list-subclasses';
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

/** The client's filter and order for one type, checked against the caller's rights. */
async function queryFor(
  access: Access,
  requested: RequestQuery,
  schema: Schema,
  page: Page,
): Promise<MutableQuery> {
  const { application } = access;
  const filter = await restrictFilters(access, filtersFor(requested, schema));
  const sort = requested.sort
    ? await restrictSort(access, schema, requested.sort, 'sort')
    : application.endpointOf(schema).defaultSort;

  return new MutableQuery(
    schema,
    application.trustedQueryContext,
    filter,
    sort,
    page.offset,
    page.limit,
  );
}

/** Runs the `beforeList` hooks of a type and its subclasses, and gives what they leave to be read. */
async function beforeList(
  reader: ScopedReader,
  schema: Schema,
  query: MutableQuery,
): Promise<CollectionQuery> {
  await reader.hooks.run(schema, 'beforeList', () => ({ query }));

  return {
    schema,
    filter: and([query.filter, await subclassFilter(reader, schema, query)]),
    sort: await restrictSort(reader.access, schema, query.sort),
  };
}

async function afterList(
  reader: ScopedReader,
  schema: Schema,
  query: MutableQuery,
  { entries }: Listing,
): Promise<void> {
  await afterListOfSubclasses(reader, schema, query, entries);

  await reader.hooks.run(schema, 'afterList', () => ({
    query,
    resources: entries
      .filter((entry) => schema.family.includes(entry.schema))
      .map(({ instance }) => instance),
  }));
}

function readPage(
  reader: ScopedReader,
  sources: readonly CollectionQuery[],
  page: Page,
): Promise<Listing> {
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
async function listThroughController(
  reader: ScopedReader,
  query: MutableQuery,
  { schema, filter, sort }: CollectionQuery,
  page: Page,
): Promise<Listing> {
  query.filter = await reader.access.readable(schema, filter);
  query.sort = sort;

  const result = (await reader.hooks.run(schema, 'list', () => ({ query }))) ?? [];
  const resources = resourcesIn(result);
  const count = 'resources' in result ? result.count : undefined;
  const entries = await reader.access.keepReadable(
    resources
      .slice(0, page.limit)
      .map((instance) => reader.entryOf(instance))
      .filter((entry) => !isSwitchedOff(reader.application.endpointOf(entry.schema), 'list')),
  );

  return {
    entries,
    count,
    hasMore:
      count === undefined ? resources.length >= page.limit : page.offset + page.limit < count,
  };
}

/** Reads a page of a type's collection. */
export async function listResources(
  reader: ScopedReader,
  schema: Schema,
  requested: RequestQuery,
  page: Page,
): Promise<Listing> {
  await authorizeList(reader.access, schema);

  const query = await queryFor(reader.access, requested, schema, page);
  const narrowed = await beforeList(reader, schema, query);
  const { filter, replacements } = await listedBySubclasses(reader, schema, narrowed.filter);
  const source = { ...narrowed, filter };

  const found = reader.hooks.has(schema, 'list')
    ? await listThroughController(reader, query, source, page)
    : await readPage(reader, [source], page);
  const listing =
    replacements.size === 0
      ? found
      : { ...found, entries: found.entries.map((entry) => replacements.get(entry.id) ?? entry) };

  await afterList(reader, schema, query, listing);

  return listing;
}

/** Relatives that no store keeps can be paged, but neither filtered nor sorted. */
async function listUnstored(
  reader: ScopedReader,
  parent: Entry,
  relationship: RelationshipSchema,
  requested: RequestQuery,
  page: Page,
): Promise<Listing> {
  const { filters, sort } = requested;
  const parameter = sort ? 'sort' : [...filters.values()].flat()[0]?.parameter;

  if (parameter) refuseParameter(parameter, 'This collection can be neither filtered nor sorted.');

  const all = await allRelativesOf(reader, parent, relationship);
  const end = page.offset + page.limit;

  return { entries: all.slice(page.offset, end), count: all.length, hasMore: end < all.length };
}

/** Reads a page of a to-many, with the hooks of the parent and of the relatives. */
export async function listRelated(
  reader: ScopedReader,
  parent: Entry,
  relationship: RelationshipSchema,
  requested: RequestQuery,
  page: Page,
): Promise<Listing> {
  const targets = branchesOf(relationship);

  if (!targets.every((target) => reader.application.endpointOf(target).isStored)) {
    return listUnstored(reader, parent, relationship, requested, page);
  }

  const isHeld = isReadFromInstance(parent, relationship);
  const queries = new Map<Schema, MutableQuery>();
  const sources: CollectionQuery[] = [];

  if (isHeld) await reader.loadNeeds([parent], relationship.needs);

  for (const target of targets) {
    const query = await queryFor(reader.access, requested, target, page);
    const members = isHeld
      ? oneOf(target.id, heldIds(parent, relationship, target))
      : relatedTo(relationship, [parent.id]);

    query.filter = and([members, query.filter]);
    queries.set(target, query);

    await beforeReadRelationship(reader.hooks, parent, relationship, query);
    sources.push(await beforeList(reader, target, query));
  }

  const listing = await readPage(reader, sources, page);

  for (const [target, query] of queries) await afterList(reader, target, query, listing);
  await afterReadRelationship(reader.hooks, parent, relationship, listing.entries);

  return listing;
}
