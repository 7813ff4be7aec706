import type { Links, Meta } from '@resourcery/core';
import type { Entry } from '@resourcery/store/internal';

import { DocumentLoader } from '../loading/document-loader';
import { nodeTag } from '../loading/entity-state';
import type { ScopedReader } from '../loading/scoped-reader';
import type { Limits } from '../model/limits';
import type { ParsedRequest } from '../parse/parsed-request';
import { mayReadWritten } from '../policy/authorize';
import type { DocumentNode } from '../render/document-node';
import { documentBytes, resourcesText } from '../render/document-text';
import { identifierText } from '../render/linkage-text';
import { resourceText } from '../render/resource-text';
import { withDocument, type HttpResponse } from '../render/response';

/** A failure that another attempt, in a new transaction, may avoid. */
export interface Retry {
  /** A PUT may have lost the race for its id. A failed import cannot tell which operation failed. */
  readonly reason: 'put-race' | 'import';
  readonly error: unknown;
}

/** Builds a request's documents from the store, as its caller may see it. */
export class Responder {
  readonly limits: Limits;

  constructor(
    readonly request: ParsedRequest,
    readonly reader: ScopedReader,
  ) {
    this.limits = reader.application.limits;
  }

  /** Loads the primary data's nodes, and gives the text of the `included` member after a comma. */
  async load(entries: readonly Entry[]): Promise<{ primary: DocumentNode[]; included: string }> {
    const { fields, include } = this.request.query;
    const loader = new DocumentLoader(this.reader, this.request.base, fields);
    const primary = await loader.add(entries);

    if (include) await loader.include(primary, include);
    await loader.complete();

    return { primary, included: include ? this.includedText(loader) : '' };
  }

  /** The `included` member at a relationship URL, where a path's first step includes the entries. */
  async loadBehindLinkage(entries: readonly Entry[]): Promise<string> {
    const { fields, include } = this.request.query;
    const loader = new DocumentLoader(this.reader, this.request.base, fields);

    for (const { below } of include?.values() ?? []) {
      await loader.include(await loader.add(entries, loader.included), below);
    }
    await loader.complete();

    return include ? this.includedText(loader) : '';
  }

  /** A whole document, with its meta. `members` is its main content, each member after a comma. */
  body(members: string, links?: Links, ownMeta?: Meta): Buffer {
    const { application, hooks } = this.reader;
    const meta = hooks.documentMeta(application.options.meta, ownMeta);

    return documentBytes(this.limits, members, meta, links);
  }

  /** The response whose primary data is one resource. */
  async resource(status: number, entry: Entry, links?: Links): Promise<HttpResponse> {
    const { primary, included } = await this.load([entry]);
    const node = primary[0] as DocumentNode;
    const body = this.body(`,"data":${resourceText(node)}${included}`, links);

    return withDocument(status, body, {
      etag: await nodeTag(this.reader, this.request, node, body),
    });
  }

  /** A caller who may write a resource but not read it gets only its identifier. */
  async identifierIfHidden(entry: Entry): Promise<string | undefined> {
    const isReadable = await mayReadWritten(this.reader.access, entry);

    return isReadable ? undefined : identifierText(entry.schema.type, entry.id);
  }

  private includedText({ included }: DocumentLoader): string {
    return `,"included":${resourcesText(this.limits, included)}`;
  }
}
