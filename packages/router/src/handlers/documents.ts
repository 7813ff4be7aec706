import type { Links, Meta } from '@resourcery/core';
import type { Entry } from '@resourcery/store/internal';

import { loadDocument } from '../loading/document-loader';
import { nodeTag } from '../loading/entity-state';
import type { ScopedReader } from '../loading/scoped-reader';
import type { ParsedRequest } from '../parse/parsed-request';
import type { Access } from '../policy/access';
import { mayReadWritten } from '../policy/authorize';
import type { DocumentNode } from '../render/document-node';
import { documentBytes, includedText } from '../render/document-text';
import { identifierText } from '../render/linkage-text';
import { resourceText } from '../render/resource-text';
import { withDocument, type HttpResponse } from '../render/response';

/** What a response is built from: the request, and the store as its caller may see it. */
export interface ResponseContext {
  readonly request: ParsedRequest;
  readonly reader: ScopedReader;
}

/** A failure that another attempt, in a new transaction, may avoid. */
export interface Retry {
  /** A PUT may have lost the race for its id. A failed import cannot tell which operation failed. */
  readonly reason: 'put-race' | 'import';
  readonly error: unknown;
}

/** A whole document, with its meta. `members` is its main content, each member after a comma. */
export function documentBody(
  { application, hooks }: ScopedReader,
  members: string,
  links?: Links,
  meta?: Meta,
): Buffer {
  return documentBytes(
    application.limits,
    members,
    hooks.documentMeta(application.options.meta, meta),
    links,
  );
}

/** The response whose primary data is one resource. */
export async function resourceResponse(
  { request, reader }: ResponseContext,
  status: number,
  entry: Entry,
  links?: Links,
): Promise<HttpResponse> {
  const { primary, included } = await loadDocument(reader, request, [entry]);
  const node = primary[0] as DocumentNode;
  const members = `,"data":${resourceText(node)}${includedText(reader.application.limits, included)}`;
  const body = documentBody(reader, members, links);

  return withDocument(status, body, { etag: await nodeTag(reader, request, node, body) });
}

/** A caller who may write a resource but not read it gets only its identifier. */
export async function identifierIfHidden(
  access: Access,
  entry: Entry,
): Promise<string | undefined> {
  const isReadable = await mayReadWritten(access, entry);

  return isReadable ? undefined : identifierText(entry.schema.type, entry.id);
}
