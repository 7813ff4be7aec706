import { JSON_API } from '../parse/media-types';

/** A response as every mount takes it. */
export interface HttpResponse {
  readonly status: number;
  readonly headers: Record<string, string>;
  readonly body: Buffer | undefined;
  /** The `Cache-Control` to send unless the application has set its own. */
  readonly cacheControl?: string | undefined;
}

/** A response that carries a document. */
export function withDocument(
  status: number,
  body: Buffer,
  headers: Record<string, string> = {},
): HttpResponse {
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
export function withoutContent(headers: Record<string, string> = {}): HttpResponse {
  return { status: 204, headers: { vary: 'Accept', ...headers }, body: undefined };
}
