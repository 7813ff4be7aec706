import { quote } from '@resourcery/core/internal';

import type { Application } from '../model/application';
import type { Route } from '../model/routes';
import { decodeBody } from '../parse/encoding';
import { parseJson, parsePlainJson } from '../parse/json';
import { unsupportedBody } from '../parse/media-types';
import type { HttpRequest } from './mounts/messages';
import { negotiateBody } from './negotiate';

/** Reads a request's body as JSON. Gives `undefined` if it has none. */
export async function readBody(
  { limits, tolerates }: Application,
  request: HttpRequest,
  route: Route,
): Promise<unknown> {
  const body = await request.readBody(limits.body);
  if (body.length === 0) return undefined;

  const { 'content-type': contentType, 'content-encoding': coding = '' } = request.headers;
  const charset = negotiateBody(contentType, route.kind === 'operations', tolerates.has('charset'));

  if (typeof body !== 'string' && !/^(?:identity)?$/i.test(coding)) {
    unsupportedBody(`A body cannot be compressed with ${quote(coding)}.`, 'Content-Encoding');
  }

  const text = typeof body === 'string' ? body.replace(/^\ufeff/, '') : decodeBody(body, charset);

  return route.kind === 'action' ? parsePlainJson(text, limits) : parseJson(text, limits);
}
