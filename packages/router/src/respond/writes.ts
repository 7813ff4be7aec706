import type { Entry } from '@resourcery/store/internal';

import type { Outgoing } from '../mount/messages';
import type { Exchange } from '../operate/exchange';
import { readableRelativesOf } from '../operate/relatives';
import { performWrite, type Outcome } from '../operate/write';
import { requiredMember, takesBody } from '../parse/body';
import type { ResourceRoute } from '../route/routes';
import { documentBytes } from '../serialize/document';
import { resourceTag } from '../serialize/entity-tags';
import { identifierText, linkageText } from '../serialize/linkage-text';
import { fromWriteFailure } from './errors';
import { withDocument, withoutContent } from './outgoing';
import { resourceResponse } from './reads';

/** A caller may be allowed to make what it may not read, and then learns only its identifier. */
export async function hiddenResultText(
  exchange: Exchange,
  entry: Entry,
): Promise<string | undefined> {
  if (exchange.application.isOpen) return undefined;

  exchange.access.forget();

  return (await exchange.access.allows(entry, 'read'))
    ? undefined
    : identifierText(entry.schema.type, entry.id);
}

async function writtenResponse(
  exchange: Exchange,
  status: number,
  entry: Entry,
): Promise<Outgoing> {
  const hidden = await hiddenResultText(exchange, entry);

  return hidden
    ? withDocument(status, documentBytes(exchange, `,"data":${hidden}`))
    : resourceResponse(exchange, status, entry);
}

async function relinkedResponse(
  exchange: Exchange,
  { entry, relationship, deviates }: Extract<Outcome, { kind: 'relinked' }>,
  isConditional: boolean,
): Promise<Outgoing> {
  const isReadable = (await exchange.access.readableFields(entry.schema))(relationship);
  const showsLinkage = isReadable && (await deviates());
  const isToMany = relationship.kind === 'to-many';

  // Unless the members must be shown, only a client that uses tags pays for reading them back.
  const members =
    showsLinkage || (isReadable && isConditional && isToMany)
      ? await readableRelativesOf(exchange, entry, relationship)
      : undefined;

  const complete = members && isToMany ? [[relationship, members] as const] : [];
  const headers = { etag: await resourceTag(exchange, entry, undefined, complete) };

  if (!showsLinkage) return emptyResponse(exchange, headers);

  const body = documentBytes(exchange, `,"data":${linkageText(relationship, members ?? [])}`);

  return withDocument(200, body, headers);
}

/** There is a document only if a hook has put something in its meta. */
function emptyResponse(exchange: Exchange, headers?: Record<string, string>): Outgoing {
  return Object.keys(exchange.meta).length === 0
    ? withoutContent(headers)
    : withDocument(200, documentBytes(exchange, ''), headers);
}

/** Answers a POST, PUT, PATCH or DELETE. The response is built inside the transaction. */
export async function answerWrite(exchange: Exchange, route: ResourceRoute): Promise<Outgoing> {
  const { info, body, base } = exchange.request;
  const { method, headers } = info;
  const data =
    route.kind === 'action' || !takesBody(route, method) ? body : requiredMember(body, 'data');
  const preconditions = { ifMatch: headers['if-match'], ifNoneMatch: headers['if-none-match'] };
  const command = { route, method, data, preconditions };

  const outcome = await performWrite(exchange, command).catch((error: unknown) => {
    throw fromWriteFailure(error, command);
  });

  switch (outcome.kind) {
    case 'created': {
      const { entry } = outcome;
      const response = await writtenResponse(exchange, 201, entry);

      response.headers.location = `${base}/${exchange.endpointOf(entry).segment}/${encodeURIComponent(entry.id)}`;

      return response;
    }

    case 'updated':
      return writtenResponse(exchange, 200, outcome.entry);

    case 'relinked':
      return relinkedResponse(exchange, outcome, preconditions.ifMatch !== undefined);

    case 'deleted':
      return emptyResponse(exchange);

    case 'counted':
      return withDocument(200, documentBytes(exchange, '', undefined, { count: outcome.count }));
  }
}
