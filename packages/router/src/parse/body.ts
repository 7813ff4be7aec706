import { BadRequestError } from '@resourcery/core';
import { checkInput, quote } from '@resourcery/core/internal';

import type { Incoming } from '../mount/messages';
import { negotiateBody, unsupportedBody } from '../negotiate/negotiate';
import { isRead, type Route } from '../route/routes';
import type { Application } from '../setup/application';
import { decodeBody } from './encoding';
import { parseJson, parsePlainJson } from './json';

/** Whether a body means anything here. One on DELETE is ignored, except at a relationship URL. */
export function takesBody(route: Route, method: string): boolean {
  return method === 'DELETE' ? route.kind === 'relationship' : !isRead(method);
}

/** Reads a request's body as JSON. Gives `undefined` if it has none. */
export async function readBody(
  { limits, tolerates }: Application,
  incoming: Incoming,
  route: Route,
): Promise<unknown> {
  const body = await incoming.readBody(limits.body);
  if (body.length === 0) return undefined;

  const { 'content-type': contentType, 'content-encoding': coding = '' } = incoming.headers;
  const charset = negotiateBody(contentType, route.kind === 'operations', tolerates.has('charset'));

  if (typeof body !== 'string' && !/^(?:identity)?$/i.test(coding)) {
    unsupportedBody(`A body cannot be compressed with ${quote(coding)}.`, 'Content-Encoding');
  }

  const text = typeof body === 'string' ? body.replace(/^\ufeff/, '') : decodeBody(body, charset);

  return route.kind === 'action' ? parsePlainJson(text, limits) : parseJson(text, limits);
}

/** The member that a request document must have. */
export function requiredMember(body: unknown, name: string): unknown {
  const refuse = (detail: string): never => {
    throw new BadRequestError({ code: 'invalid-document', detail, source: { pointer: '' } });
  };

  if (body === undefined) refuse(`The request needs a body with the member "${name}".`);

  checkInput((checker) => checker.object(body, '', 'A document'));

  const document = body as Record<string, unknown>;

  if (document.errors !== undefined) refuse('A request cannot have the member "errors".');

  return document[name] === undefined ? refuse(`The member "${name}" is missing.`) : document[name];
}
