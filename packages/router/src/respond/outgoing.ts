import type { Outgoing } from '../mount/messages';
import { JSON_API } from '../negotiate/media-types';

/** A response that carries a document. */
export function withDocument(
  status: number,
  body: Buffer,
  headers: Record<string, string> = {},
): Outgoing {
  return {
    status,
    headers: {
      'content-type': JSON_API,
      'content-length': String(body.length),
      vary: 'Accept',
      ...headers,
    },
    body,
  };
}

/** A 204. */
export function withoutContent(headers: Record<string, string> = {}): Outgoing {
  return { status: 204, headers: { vary: 'Accept', ...headers }, body: undefined };
}
