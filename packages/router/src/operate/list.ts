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
import type { Page } from '../parse/page';
import { refuseParameter } from '../parse/query-string';
import type { Endpoint } from '../setup/endpoint';
import { entryOf, keepReadable } from './controller-results';
import type { Exchange } from './exchange';
import { chainedPage, cursorPage, offsetPage, type Listing, type Source } from './pages';
import { afterReadRelationship, beforeReadRelationship } from './read';
import { heldIds, loadForRead, readableRelativesOf } from './relatives';

/** The client's filter and order for one type, checked against the caller's rights. */
async function openQuery(exchange: Exchange, schema: Schema, page: Page): Promise<OpenQuery> {
  const { application, request } = exchange;
  const filter = await restrictFilters(exchange, request.query.filters.get(schema));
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

/** Runs the type's own hook, and only then adds the caller's scope. */
async function sourceFor(exchange: Exchange, schema: Schema, query: OpenQuery): Promise<Source> {
  await exchange
    .hooksOf(exchange.application.endpointOf(schema))
    ?.beforeList?.({ query }, exchange.context);

  return {
    schema,
    filter: await exchange.access.readable(schema, query.filter),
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
  const count = source && application.endpointOf(source.schema).options.count;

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
  const { resources, count } =
    'resources' in result ? result : { resources: result, count: undefined };
  const entries = await keepReadable(
    exchange,
    resources.slice(0, page.limit).map((instance) => entryOf(exchange, instance)),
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
  const source = await sourceFor(exchange, schema, query);

  const listing = endpoint.has('list')
    ? await listReplaced(exchange, endpoint, query, source, page)
    : await readPage(exchange, [source], page);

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
