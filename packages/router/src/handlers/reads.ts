import type { Entry } from '@resourcery/store/internal';

import { loadDocument, loadIncludedBehindLinkage } from '../loading/document-loader';
import { resourceTag } from '../loading/entity-state';
import { requireResource } from '../loading/lookup';
import { pathOf, type RelationshipRoute, type ResourceRoute } from '../model/routes';
import { listRelated, listResources } from '../operations/list';
import { readResource, readToOne } from '../operations/read';
import { CURSOR_PROFILE, JSON_API } from '../parse/media-types';
import type { Page } from '../parse/page';
import type { ParsedRequest } from '../parse/parsed-request';
import { authorizeRelationship } from '../policy/authorize';
import { includedText, resourcesText } from '../render/document-text';
import { bodyTag } from '../render/entity-tags';
import { linkageText } from '../render/linkage-text';
import { pageLinks, pageMeta, selfLink, type Listing } from '../render/page-links';
import { resourceText } from '../render/resource-text';
import { withDocument, type HttpResponse } from '../render/response';
import { documentBody, resourceResponse, type ResponseContext } from './documents';

function urlOf(request: ParsedRequest, route: ResourceRoute): string {
  return request.base + pathOf(route, 'id' in route ? encodeURIComponent(route.id) : '');
}

/** A page that was read by cursor says that the profile is applied. */
function pageHeaders(
  request: ParsedRequest,
  page: Page | undefined,
  etag: string,
): Record<string, string> {
  if (page?.style !== 'cursor') return { etag };

  return {
    etag,
    'content-type': `${JSON_API}; profile="${request.cursorProfile ?? `${CURSOR_PROFILE}/`}"`,
  };
}

async function collectionResponse(
  context: ResponseContext,
  url: string,
  page: Page,
  listing: Listing,
): Promise<HttpResponse> {
  const { request, reader } = context;
  const { query } = request;
  const { cursors } = listing;
  const { limits } = reader.application;
  const { primary, included } = await loadDocument(reader, request, listing.entries);

  const data = resourcesText(
    limits,
    primary,
    cursors &&
      ((node, index): string =>
        resourceText(node, `,"meta":{"page":{"cursor":"${cursors[index]}"}}`)),
  );
  const links = { self: selfLink(url, query), ...pageLinks(url, query, page, listing) };
  const body = documentBody(
    reader,
    `,"data":${data}${includedText(limits, included)}`,
    links,
    pageMeta(page, listing),
  );

  return withDocument(200, body, pageHeaders(request, page, bodyTag(body)));
}

async function relatedResponse(
  context: ResponseContext,
  route: RelationshipRoute,
  parent: Entry,
): Promise<HttpResponse> {
  const { request, reader } = context;
  const { query } = request;
  const relationship = await authorizeRelationship(reader.access, parent, route.relationship);
  const url = urlOf(request, route);

  if (query.page) {
    return collectionResponse(
      context,
      url,
      query.page,
      await listRelated(reader, parent, relationship, query, query.page),
    );
  }

  const relative = await readToOne(reader, parent, relationship);
  const links = { self: selfLink(url, query) };
  if (relative) return resourceResponse(context, 200, relative, links);

  const body = documentBody(reader, `,"data":null${query.include ? ',"included":[]' : ''}`, links);

  return withDocument(200, body, { etag: bodyTag(body) });
}

async function linkageResponse(
  context: ResponseContext,
  route: RelationshipRoute,
  parent: Entry,
): Promise<HttpResponse> {
  const { request, reader } = context;
  const { query } = request;
  const { page } = query;
  const relationship = await authorizeRelationship(reader.access, parent, route.relationship);
  const url = urlOf(request, route);

  const listing = page && (await listRelated(reader, parent, relationship, query, page));
  const entries =
    listing?.entries ?? [(await readToOne(reader, parent, relationship)) ?? []].flat();

  const included = await loadIncludedBehindLinkage(reader, request, entries);
  const members = `,"data":${linkageText(relationship, entries)}${includedText(reader.application.limits, included)}`;
  const links = {
    self: selfLink(url, query),
    related: urlOf(request, { ...route, kind: 'related' }),
    ...(listing && pageLinks(url, query, page, listing)),
  };
  const body = documentBody(reader, members, links, listing && pageMeta(page, listing));

  // The tag is the parent's. It covers the members too, if this one page is all of them.
  const isWhole =
    listing &&
    !listing.hasMore &&
    page.offset === 0 &&
    !page.after &&
    !page.before &&
    query.filters.size === 0;
  const complete =
    isWhole && !reader.hooks.controllers.mayNarrowMembers(parent.schema, relationship)
      ? [[relationship, entries] as const]
      : [];

  return withDocument(
    200,
    body,
    pageHeaders(request, page, await resourceTag(reader, parent, body, complete)),
  );
}

/** Answers a GET. */
export async function answerRead(
  context: ResponseContext,
  route: ResourceRoute,
): Promise<HttpResponse> {
  const { request, reader } = context;
  const { query } = request;

  if (route.kind === 'collection') {
    const page = query.page as Page;

    return collectionResponse(
      context,
      urlOf(request, route),
      page,
      await listResources(reader, route.endpoint.schema, query, page),
    );
  }

  if (route.kind === 'resource' || route.kind === 'action') {
    const entry = await readResource(reader, route.endpoint.schema, route.id);

    return resourceResponse(context, 200, entry, {
      self: selfLink(urlOf(request, route), query),
    });
  }

  const parent = await requireResource(reader, route.endpoint.schema, route.id, false);

  return (route.kind === 'related' ? relatedResponse : linkageResponse)(context, route, parent);
}
