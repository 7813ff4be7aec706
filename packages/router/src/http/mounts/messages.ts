import { BadRequestError, ContentTooLargeError } from '@resourcery/core';

import type { HttpResponse } from '../../render/response';

/** A request as every mount hands it over. */
export interface HttpRequest {
  readonly method: string;
  /** The whole path and query string, percent-encoded. */
  readonly url: string;
  /** The part of the path that the framework has matched already. */
  readonly mountPath: string;
  readonly headers: Readonly<Record<string, string | undefined>>;
  readonly raw: unknown;
  /** A caller chosen by the test client, who is taken without asking `authenticate`. */
  readonly caller?: unknown;
  /** Gives the bytes, or the text if a body parser got there first. Refuses more than `limit` bytes. */
  readBody(limit: number): Promise<Uint8Array | string>;
}

/** What a mount needs of the router. */
export interface Handler {
  /** Whether the URL is the router's, so that a framework can try its own routes if not. */
  claims(incoming: Pick<HttpRequest, 'url' | 'mountPath'>): boolean;
  /** Never rejects. */
  handle(incoming: HttpRequest): Promise<HttpResponse>;
}

/** How long a refused body is read and thrown away, so that the client gets to see the answer. */
export const DRAIN_TIME = 5000;

/** The 413 for a body over the limit. */
export function bodyTooLarge(limit: number): ContentTooLargeError {
  return new ContentTooLargeError({
    code: 'limit-exceeded',
    detail: `A body may have at most ${limit} bytes. (limits.body)`,
    meta: { limit: 'body' },
  });
}

/** The 400 for a body whose sender went away. */
export function incompleteBody(cause?: unknown): BadRequestError {
  return new BadRequestError({
    code: 'incomplete-body',
    detail: 'The connection closed before the body ended.',
    cause,
  });
}

/** The headers to send, given those that the application has set on the response so far. */
export function headersToSend(
  { headers, cacheControl }: HttpResponse,
  earlier: (name: string) => string | number | readonly string[] | undefined = () => undefined,
): HttpResponse['headers'] {
  const vary = earlier('vary');
  const merged =
    vary && headers.vary ? { ...headers, vary: `${String(vary)}, ${headers.vary}` } : headers;

  return cacheControl === undefined || earlier('cache-control') !== undefined
    ? merged
    : { 'cache-control': cacheControl, ...merged };
}
