import type { RelationshipSchema, Schema } from '@resourcery/core';
import {
  and,
  branchesOf,
  isHeldByInstance,
  NONE,
  oneOf,
  relatedTo,
  type Entry,
} from '@resourcery/store/internal';

import { restrictFilters, restrictSort } from '../authorize/restrict';
import { OpenQuery } from '../controllers/list-query';
import type { NamedFilter } from '../parse/filters';
import type { Page } from '../parse/page';
import { refuseParameter } from '../parse/query-string';
import type { Endpoint } from '../setup/endpoint';
import { entryOf, keepReadable, resourcesIn } from './controller-results';
import type { Exchange } from './exchange';
import { chainedPage, cursorPage, offsetPage, type Listing, type Source } from './pages';
import { afterReadRelationship, beforeReadRelationship } from './read';
import { heldIds, loadForRead, readableRelativesOf } from './relatives';
import {
  afterListOfSubclasses,
  listedBySubclasses,
  subclassFilter,
  switchesOff,
} from './subclass-reads';

/**
 * The client's filters for one type. They were parsed for the targets that the URL's type declares,
 * and the parent may be of a subclass that declares others.
 */
function filtersFor({ request }: Exchange, schema: Schema): readonly NamedFilter[] | undefined {
  const { filters, sort } = request.query;
  const fits = (parsedFor: Schema): boolean => parsedFor.family.includes(schema);
  const refuse = (parameter: string): never =>
    refuseParameter(parameter, `${schema.type} can be neither filtered nor sorted at this URL.`);

  if (sort?.some(({ path, by }) => !fits((path[0]?.relationship ?? by).schema))) refuse('sort');

  const [, named] = [...filters].find(([parsedFor]) => fits(parsedFor)) ?? [];
  const [other] = [...filters.values()].flat();

  return named ?? (other && refuse(other.parameter));
}

/** The client's filter and order for one type, checked against the caller's rights. */
async function openQuery(exchange: Exchange, schema: Schema, page: Page): Promise<OpenQuery> {
  const { application, request } = exchange;
  const filter = await restrictFilters(exchange, filtersFor(exchange, schema));
  const asked =
    request.query.sort && (await restrictSort(exchange, schema, request.query.sort, 'sort'));

  return new OpenQuery(
    schema,
    application.trusted,
    filter,
    asked ?? application.endpointOf(schema).defaultSort,
    page.offset,
    page.limit,
  );
}

/** Runs the hooks of the type and its subclasses, and only then adds the caller's scope. */
async function sourceFor(exchange: Exchange, schema: Schema, query: OpenQuery): Promise<Source> {
  const endpoint = exchange.application.endpointOf(schema);

  await exchange.hooksOf(endpoint)?.beforeList?.({ query }, exchange.context);

  const filter = and([query.filter, await subclassFilter(exchange, endpoint, query)]);

  return {
    schema,
    filter: await exchange.access.readable(schema, filter),
    sort: await restrictSort(exchange, schema, query.sort),
  };
}

async function afterList(
  exchange: Exchange,
  schema: Schema,
  query: OpenQuery,
  { entries }: Listing,
): Promise<void> {
  const endpoint = exchange.application.endpointOf(schema);

  await afterListOfSubclasses(exchange, endpoint, query, entries);
  if (!endpoint.has('afterList')) return;

  const resources = entries
    .filter((entry) => schema.family.includes(entry.schema))
    .map(({ instance }) => instance);

  await exchange.hooksOf(endpoint)?.afterList?.({ query, resources }, exchange.context);
}

function readPage(
  { unit, application }: Exchange,
  sources: readonly Source[],
  page: Page,
): Promise<Listing> {
  const [source, ...others] = sources;
  const counts = source?.schema.family.map((one) => application.endpointOf(one).options.count);

  // A filter would turn the base type's count into that of a subclass which gives none.
  const count = counts?.includes(false) ? false : counts?.[0];

  if (page.style === 'cursor') return cursorPage(unit, sources, page, count ?? false);

  return source && others.length === 0
    ? offsetPage(unit, source, page, count ?? true)
    : chainedPage(unit, sources, page);
}

/** A controller's own `list` gets the query with the scope in it, and its results are checked too. */
async function listReplaced(
  exchange: Exchange,
  endpoint: Endpoint,
  query: OpenQuery,
  source: Source,
  page: Page,
): Promise<Listing> {
  query.filter = source.filter;
  query.sort = source.sort;

  const result = (await exchange.hooksOf(endpoint)?.list?.({ query }, exchange.context)) ?? [];
  const resources = resourcesIn(result);
  const count = 'resources' in result ? result.count : undefined;
  const entries = await keepReadable(
    exchange,
    resources
      .slice(0, page.limit)
      .map((instance) => entryOf(exchange, instance))
      .filter((entry) => !switchesOff(exchange.endpointOf(entry), 'list')),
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
  exchange: Exchange,
  endpoint: Endpoint,
  page: Page,
): Promise<Listing> {
  const { schema } = endpoint;

  if ((await exchange.access.scope(schema, 'read')) === NONE) {
    throw exchange.access.refusal('read', schema);
  }

  const query = await openQuery(exchange, schema, page);
  const scoped = await sourceFor(exchange, schema, query);
  const { filter, replacements } = await listedBySubclasses(exchange, endpoint, scoped.filter);
  const source = { ...scoped, filter };

  const found = endpoint.has('list')
    ? await listReplaced(exchange, endpoint, query, source, page)
    : await readPage(exchange, [source], page);
  const listing =
    replacements.size === 0
      ? found
      : { ...found, entries: found.entries.map((entry) => replacements.get(entry.id) ?? entry) };

  await afterList(exchange, schema, query, listing);

  return listing;
}

/** Relatives that no store keeps can be paged, but neither filtered nor sorted. */
async function listUnstored(
  exchange: Exchange,
  parent: Entry,
  relationship: RelationshipSchema,
  page: Page,
): Promise<Listing> {
  const { filters, sort } = exchange.request.query;
  const parameter = sort ? 'sort' : [...filters.values()].flat()[0]?.parameter;

  if (parameter) refuseParameter(parameter, 'This collection can be neither filtered nor sorted.');

  const all = await readableRelativesOf(exchange, parent, relationship);
  const end = page.offset + page.limit;

  return { entries: all.slice(page.offset, end), count: all.length, hasMore: end < all.length };
}

/** Reads a page of a to-many, with the hooks of the parent and of the relatives. */
export async function listRelated(
  exchange: Exchange,
  parent: Entry,
  relationship: RelationshipSchema,
  page: Page,
): Promise<Listing> {
  const targets = branchesOf(relationship);

  if (!targets.every((target) => exchange.application.endpointOf(target).isStored)) {
    return listUnstored(exchange, parent, relationship, page);
  }

  const isHeld = isHeldByInstance(parent, relationship);
  const queries = new Map<Schema, OpenQuery>();
  const sources: Source[] = [];

  if (isHeld) await loadForRead(exchange, [parent], relationship.needs);

  for (const target of targets) {
    const query = await openQuery(exchange, target, page);
    const members = isHeld
      ? oneOf(target.id, heldIds(parent, relationship, target))
      : relatedTo(relationship, [parent.id]);

    query.filter = and([members, query.filter]);
    queries.set(target, query);

    await beforeReadRelationship(exchange, parent, relationship, query);
    sources.push(await sourceFor(exchange, target, query));
  }

  const listing = await readPage(exchange, sources, page);

  for (const [target, query] of queries) await afterList(exchange, target, query, listing);
  await afterReadRelationship(exchange, parent, relationship, listing.entries);

  return listing;
}
