import type { Entry } from '@resourcery/store/internal';

import { resourceTag } from '../loading/entity-state';
import { allRelativesOf } from '../loading/relatives';
import { takesBody, type ResourceRoute } from '../model/routes';
import type { Outcome, Writer } from '../operations/writer';
import { requiredMember } from '../parse/parsed-request';
import { fromWriteFailure } from '../render/errors';
import { linkageText } from '../render/linkage-text';
import { withDocument, withoutContent, type HttpResponse } from '../render/response';
import type { Responder, Retry } from './responder';

async function writtenResponse(
  responder: Responder,
  status: number,
  entry: Entry,
): Promise<HttpResponse> {
  const hidden = await responder.identifierIfHidden(entry);

  return hidden
    ? withDocument(status, responder.body(`,"data":${hidden}`))
    : responder.resource(status, entry);
}

async function createdResponse(responder: Responder, entry: Entry): Promise<HttpResponse> {
  const { segment } = responder.reader.application.endpointOf(entry.schema);
  const response = await writtenResponse(responder, 201, entry);

  response.headers.location = `${responder.request.base}/${segment}/${encodeURIComponent(entry.id)}`;

  return response;
}

async function relinkedResponse(
  responder: Responder,
  { entry, relationship, wasAltered }: Extract<Outcome, { kind: 'relinked' }>,
  isConditional: boolean,
): Promise<HttpResponse> {
  const { reader } = responder;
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

  if (!showsLinkage) return emptyResponse(responder, headers);

  const body = responder.body(`,"data":${linkageText(relationship, members ?? [])}`);

  return withDocument(200, body, headers);
}

/** There is a document only if a hook has put something in its meta. */
function emptyResponse(responder: Responder, headers?: Record<string, string>): HttpResponse {
  return !responder.reader.hooks.hasMeta
    ? withoutContent(headers)
    : withDocument(200, responder.body(''), headers);
}

/** Answers a POST, PUT, PATCH or DELETE. The response is built inside the transaction. */
export async function answerWrite(
  responder: Responder,
  writer: Writer,
  route: ResourceRoute,
): Promise<HttpResponse | Retry> {
  const { info, body, query } = responder.request;
  const { method, headers } = info;
  const data =
    route.kind === 'action' || !takesBody(route, method) ? body : requiredMember(body, 'data');
  const preconditions = { ifMatch: headers['if-match'], ifNoneMatch: headers['if-none-match'] };
  const filters = query.filters.get(route.endpoint.schema);
  const command = { route, method, data, preconditions, filters };
  const outcome = await writer.perform(command);

  switch (outcome.kind) {
    case 'created':
      return createdResponse(responder, outcome.entry).catch((error: unknown): Retry => {
        if (method !== 'PUT') throw error;

        return { reason: 'put-race', error };
      });

    case 'create-failed':
      return { reason: 'put-race', error: fromWriteFailure(outcome.error, command) };

    case 'updated':
      return writtenResponse(responder, 200, outcome.entry);

    case 'relinked':
      return relinkedResponse(responder, outcome, preconditions.ifMatch !== undefined);

    case 'deleted':
      return emptyResponse(responder);

    case 'counted':
      return withDocument(200, responder.body('', undefined, { count: outcome.count }));
  }
}
