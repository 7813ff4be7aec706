import type { Entry } from '@resourcery/store/internal';

import { resourceTag } from '../loading/entity-state';
import { allRelativesOf } from '../loading/relatives';
import type { ScopedReader } from '../loading/scoped-reader';
import { takesBody, type ResourceRoute } from '../model/routes';
import type { Outcome, Writer } from '../operations/writer';
import { requiredMember } from '../parse/document';
import { fromWriteFailure } from '../render/errors';
import { linkageText } from '../render/linkage-text';
import { withDocument, withoutContent, type HttpResponse } from '../render/response';
import {
  documentBody,
  identifierIfHidden,
  resourceResponse,
  type ResponseContext,
  type Retry,
} from './documents';

async function writtenResponse(
  context: ResponseContext,
  status: number,
  entry: Entry,
): Promise<HttpResponse> {
  const hidden = await identifierIfHidden(context.reader.access, entry);

  return hidden
    ? withDocument(status, documentBody(context.reader, `,"data":${hidden}`))
    : resourceResponse(context, status, entry);
}

async function createdResponse(context: ResponseContext, entry: Entry): Promise<HttpResponse> {
  const { segment } = context.reader.application.endpointOf(entry.schema);
  const response = await writtenResponse(context, 201, entry);

  response.headers.location = `${context.request.base}/${segment}/${encodeURIComponent(entry.id)}`;

  return response;
}

async function relinkedResponse(
  reader: ScopedReader,
  { entry, relationship, wasAltered }: Extract<Outcome, { kind: 'relinked' }>,
  isConditional: boolean,
): Promise<HttpResponse> {
  const isReadable = (await reader.access.readableFields(entry.schema))(relationship);
  const showsLinkage = isReadable && (await wasAltered());
  const isToMany = relationship.kind === 'to-many';

  // Unless the members must be shown, only a client that uses tags pays for reading them back.
  const members =
    showsLinkage || (isReadable && isConditional && isToMany)
      ? await allRelativesOf(reader, entry, relationship)
      : undefined;

  const complete = members && isToMany ? [[relationship, members] as const] : [];
  const headers = { etag: await resourceTag(reader, entry, undefined, complete) };

  if (!showsLinkage) return emptyResponse(reader, headers);

  const body = documentBody(reader, `,"data":${linkageText(relationship, members ?? [])}`);

  return withDocument(200, body, headers);
}

/** There is a document only if a hook has put something in its meta. */
function emptyResponse(reader: ScopedReader, headers?: Record<string, string>): HttpResponse {
  return !reader.hooks.hasMeta
    ? withoutContent(headers)
    : withDocument(200, documentBody(reader, ''), headers);
}

/** Answers a POST, PUT, PATCH or DELETE. The response is built inside the transaction. */
export async function answerWrite(
  context: ResponseContext,
  writer: Writer,
  route: ResourceRoute,
): Promise<HttpResponse | Retry> {
  const { reader } = context;
  const { info, body, query } = context.request;
  const { method, headers } = info;
  const data =
    route.kind === 'action' || !takesBody(route, method) ? body : requiredMember(body, 'data');
  const preconditions = { ifMatch: headers['if-match'], ifNoneMatch: headers['if-none-match'] };
  const filters = query.filters.get(route.endpoint.schema);
  const command = { route, method, data, preconditions, filters };
  const outcome = await writer.perform(command);

  switch (outcome.kind) {
    case 'created':
      return createdResponse(context, outcome.entry).catch((error: unknown): Retry => {
        if (method !== 'PUT') throw error;

        return { reason: 'put-race', error };
      });

    case 'create-failed':
      return { reason: 'put-race', error: fromWriteFailure(outcome.error, command) };

    case 'updated':
      return writtenResponse(context, 200, outcome.entry);

    case 'relinked':
      return relinkedResponse(reader, outcome, preconditions.ifMatch !== undefined);

    case 'deleted':
      return emptyResponse(reader);

    case 'counted':
      return withDocument(200, documentBody(reader, '', undefined, { count: outcome.count }));
  }
}
