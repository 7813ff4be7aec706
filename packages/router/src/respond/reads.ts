import type { Links, RelationshipSchema } from '@resourcery/core';
import type { Entry } from '@resourcery/store/internal';

import type { Outgoing } from '../mount/messages';
import { CURSOR_PROFILE, JSON_API } from '../negotiate/media-types';
import type { Exchange } from '../operate/exchange';
import { listRelated, listResources } from '../operate/list';
import { requireRelationship, requireResource } from '../operate/lookup';
import type { Listing } from '../operate/pages';
import { readResource, readToOne } from '../operate/read';
import type { Page } from '../parse/page';
import { pathOf, type RelationshipRoute, type ResourceRoute } from '../route/routes';
import type { DocumentNode } from '../serialize/compound';
import { documentBytes, gather, includedBehindLinkage, resourcesText } from '../serialize/document';
import { bodyTag, nodeTag, resourceTag } from '../serialize/entity-tags';
import { linkageText } from '../serialize/linkage-text';
import { pageLinks, pageMeta, selfLink } from '../serialize/page-links';
import { resourceText } from '../serialize/resource-text';
import { withDocument } from './outgoing';

function urlOf({ request }: Exchange, route: ResourceRoute): string {
  return request.base + pathOf(route, 'id' in route ? encodeURIComponent(route.id) : '');
}

/** A page that was read by cursor says that the profile is applied. */
function pageHeaders(
  { request }: Exchange,
  page: Page | undefined,
  etag: string,
): Record<string, string> {
  if (page?.style !== 'cursor') return { etag };

  return {
    etag,
    'content-type': `${JSON_API}; profile="${request.accepted.cursorProfile ?? `${CURSOR_PROFILE}/`}"`,
  };
}

/** The response whose primary data is one resource. */
export async function resourceResponse(
  exchange: Exchange,
  status: number,
  entry: Entry,
  links?: Links,
): Promise<Outgoing> {
  const { primary, includedText } = await gather(exchange, [entry], exchange.request.query.include);
  const node = primary[0] as DocumentNode;
  const body = documentBytes(exchange, `,"data":${resourceText(node)}${includedText}`, links);

  return withDocument(status, body, {
    etag: await nodeTag(exchange, node, body),
  });
}

async function collectionResponse(
  exchange: Exchange,
  url: string,
  page: Page,
  listing: Listing,
): Promise<Outgoing> {
  const { query } = exchange.request;
  const { cursors } = listing;
  const { primary, includedText } = await gather(exchange, listing.entries, query.include);

  const data = resourcesText(
    exchange,
    primary,
    cursors &&
      ((node, index): string =>
        resourceText(node, `,"meta":{"page":{"cursor":"${cursors[index]}"}}`)),
  );
  const links = { self: selfLink(url, query), ...pageLinks(url, query, page, listing) };
  const body = documentBytes(
    exchange,
    `,"data":${data}${includedText}`,
    links,
    pageMeta(page, listing),
  );

  return withDocument(200, body, pageHeaders(exchange, page, bodyTag(body)));
}

async function relatedResponse(
  exchange: Exchange,
  route: RelationshipRoute,
  parent: Entry,
): Promise<Outgoing> {
  const { query } = exchange.request;
  const relationship = await requireRelationship(exchange, parent, route.relationship);
  const url = urlOf(exchange, route);

  if (query.page) {
    return collectionResponse(
      exchange,
      url,
      query.page,
      await listRelated(exchange, parent, relationship, query.page),
    );
  }

  const relative = await readToOne(exchange, parent, relationship);
  const links = { self: selfLink(url, query) };
  if (relative) return resourceResponse(exchange, 200, relative, links);

  const body = documentBytes(
    exchange,
    `,"data":null${query.include ? ',"included":[]' : ''}`,
    links,
  );

  return withDocument(200, body, { etag: bodyTag(body) });
}

function isNarrowedByHooks(
  exchange: Exchange,
  parent: Entry,
  { targets }: RelationshipSchema,
): boolean {
  return (
    exchange.endpointOf(parent).has('beforeReadRelationship') ||
    targets.some((target) => exchange.application.endpointOf(target).has('beforeList'))
  );
}

async function linkageResponse(
  exchange: Exchange,
  route: RelationshipRoute,
  parent: Entry,
): Promise<Outgoing> {
  const { query } = exchange.request;
  const { page } = query;
  const relationship = await requireRelationship(exchange, parent, route.relationship);
  const url = urlOf(exchange, route);

  const listing = page && (await listRelated(exchange, parent, relationship, page));
  const entries =
    listing?.entries ?? [(await readToOne(exchange, parent, relationship)) ?? []].flat();

  const members = `,"data":${linkageText(relationship, entries)}${await includedBehindLinkage(exchange, entries, query.include)}`;
  const links = {
    self: selfLink(url, query),
    related: urlOf(exchange, { ...route, kind: 'related' }),
  };

  const body = listing
    ? documentBytes(
        exchange,
        members,
        { ...links, ...pageLinks(url, query, page, listing) },
        pageMeta(page, listing),
      )
    : documentBytes(exchange, members, links);

  // The tag is the parent's. It vouches for the members too, if this one page is all of them.
  const isWhole =
    listing &&
    !listing.hasMore &&
    page.offset === 0 &&
    !page.after &&
    !page.before &&
    query.filters.size === 0;
  const complete =
    isWhole && !isNarrowedByHooks(exchange, parent, relationship)
      ? [[relationship, entries] as const]
      : [];

  return withDocument(
    200,
    body,
    pageHeaders(exchange, page, await resourceTag(exchange, parent, body, complete)),
  );
}

/** Answers a GET. */
export async function answerRead(exchange: Exchange, route: ResourceRoute): Promise<Outgoing> {
  const { query } = exchange.request;

  if (route.kind === 'collection') {
    const page = query.page as Page;

    return collectionResponse(
      exchange,
      urlOf(exchange, route),
      page,
      await listResources(exchange, route.endpoint, page),
    );
  }

  if (route.kind === 'resource' || route.kind === 'action') {
    const entry = await readResource(exchange, route.endpoint, route.id);

    return resourceResponse(exchange, 200, entry, {
      self: selfLink(urlOf(exchange, route), query),
    });
  }

  const parent = await requireResource(exchange, route.endpoint.schema, route.id, false);

  return (route.kind === 'related' ? relatedResponse : linkageResponse)(exchange, route, parent);
}
