import type { Links } from '@resourcery/core';
import type { Entry } from '@resourcery/store/internal';

import { resourceTag } from '../loading/entity-state';
import { requireResource } from '../loading/lookup';
import type { ScopedReader } from '../loading/scoped-reader';
import { pathOf, type ResourceRoute } from '../model/routes';
import { Lister } from '../operations/list';
import { readResource, readToOne } from '../operations/read';
import { CURSOR_PROFILE, JSON_API } from '../parse/media-types';
import type { RequestQuery } from '../parse/request-query';
import { authorizeRelationship } from '../policy/authorize';
import type { DocumentNode } from '../render/document-node';
import { resourcesText } from '../render/document-text';
import { bodyTag } from '../render/entity-tags';
import { linkageText } from '../render/linkage-text';
import { pageLinks, pageMeta, selfLink, type Listing } from '../render/page-links';
import { resourceText } from '../render/resource-text';
import { withDocument, type HttpResponse } from '../render/response';
import type { Responder } from './responder';

/** Answers a GET. */
export class ReadHandler {
  private readonly reader: ScopedReader;
  private readonly query: RequestQuery;
  /** The request's URL, without its query string. */
  private readonly url: string;

  constructor(
    private readonly responder: Responder,
    private readonly route: ResourceRoute,
  ) {
    this.reader = responder.reader;
    this.query = responder.request.query;
    this.url = this.urlOf(route);
  }

  async answer(): Promise<HttpResponse> {
    const { reader, route, query } = this;
    const { schema } = route.endpoint;

    if (route.kind === 'collection') {
      return this.collection(await new Lister(reader, query).resources(schema));
    }

    if (route.kind === 'resource' || route.kind === 'action') {
      return this.resource(await readResource(reader, schema, route.id));
    }

    const parent = await requireResource(reader, schema, route.id, false);
    const relationship = await authorizeRelationship(reader.access, parent, route.relationship);
    const listing = query.page && (await new Lister(reader, query).related(parent, relationship));
    const relative = listing ? undefined : await readToOne(reader, parent, relationship);

    if (route.kind === 'related') {
      return listing ? this.collection(listing) : this.resource(relative);
    }

    const entries = listing?.entries ?? (relative ? [relative] : []);
    const included = await this.responder.loadBehindLinkage(entries);
    const members = `,"data":${linkageText(relationship, entries)}${included}`;
    const body = this.body(members, listing, {
      related: this.urlOf({ ...route, kind: 'related' }),
    });

    // The tag is the parent's. It covers the members too, if this one page is all of them.
    const isComplete =
      listing &&
      this.isWhole(listing) &&
      !reader.hooks.controllers.mayNarrowMembers(parent.schema, relationship);

    return this.response(
      body,
      await resourceTag(reader, parent, body, isComplete ? [[relationship, entries]] : []),
    );
  }

  private async resource(entry: Entry | undefined): Promise<HttpResponse> {
    if (entry) return this.responder.resource(200, entry, { self: selfLink(this.url, this.query) });

    return this.response(this.body(`,"data":null${this.query.include ? ',"included":[]' : ''}`));
  }

  private async collection(listing: Listing): Promise<HttpResponse> {
    const { entries, cursors } = listing;
    const { primary, included } = await this.responder.load(entries);

    const withCursor = (node: DocumentNode, index: number): string =>
      resourceText(node, `,"meta":{"page":{"cursor":"${cursors?.[index]}"}}`);
    const data = resourcesText(this.responder.limits, primary, cursors && withCursor);

    return this.response(this.body(`,"data":${data}${included}`, listing));
  }

  /** A document with its own link and, for a page, with the links and meta of paging. */
  private body(members: string, listing?: Listing, otherLinks?: Links): Buffer {
    const { url, query } = this;
    const links = { self: selfLink(url, query), ...otherLinks };
    if (!listing || !query.page) return this.responder.body(members, links);

    const paging = pageLinks(url, query, query.page, listing);

    return this.responder.body(members, { ...links, ...paging }, pageMeta(query.page, listing));
  }

  /** A page that was read by cursor says that the profile is applied. */
  private response(body: Buffer, etag = bodyTag(body)): HttpResponse {
    if (this.query.page?.style !== 'cursor') return withDocument(200, body, { etag });

    const profile = this.responder.request.cursorProfile ?? `${CURSOR_PROFILE}/`;

    return withDocument(200, body, { etag, 'content-type': `${JSON_API}; profile="${profile}"` });
  }

  private isWhole({ hasMore }: Listing): boolean {
    const { page, filters } = this.query;

    return !hasMore && page?.offset === 0 && !page.after && !page.before && filters.size === 0;
  }

  private urlOf(route: ResourceRoute): string {
    const id = 'id' in route ? encodeURIComponent(route.id) : '';

    return this.responder.request.base + pathOf(route, id);
  }
}
