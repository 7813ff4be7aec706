import type { IncomingMessage, ServerResponse } from 'node:http';

import { BadRequestError } from '@resourcery/core';

import { bodyTooLarge, type Handler, type Incoming, type Outgoing } from './messages';

/** A `node:http` listener, which is Express middleware too. */
export type Listener = (
  request: IncomingMessage,
  response: ServerResponse,
  next?: () => void,
) => void;

/** What Express and its body parsers add to a request. */
interface FrameworkRequest extends IncomingMessage {
  originalUrl?: string;
  baseUrl?: string;
  body?: unknown;
  rawBody?: unknown;
}

/** How long a refused body is read and thrown away, so that the client gets to see the answer. */
const DRAIN_TIME = 5000;

function discardRest(request: IncomingMessage): void {
  const timer = setTimeout(() => request.destroy(), DRAIN_TIME).unref();

  request.once('close', () => clearTimeout(timer)).resume();
}

function readStream(request: IncomingMessage, limit: number): Promise<Uint8Array> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;

    const refuse = (): void => {
      request.off('data', collect);
      chunks.length = 0;
      discardRest(request);
      reject(bodyTooLarge(limit));
    };

    const collect = (chunk: Buffer): void => {
      if ((size += chunk.length) > limit) refuse();
      else chunks.push(chunk);
    };

    const cutShort = (): void => {
      if (!request.readableEnded) {
        reject(
          new BadRequestError({
            code: 'incomplete-body',
            detail: 'The connection closed before the body ended.',
          }),
        );
      }
    };

    if (Number(request.headers['content-length']) > limit) return refuse();
    if (request.destroyed) return cutShort();

    request.on('data', collect).on('error', cutShort).on('close', cutShort);
    request.on('end', () =>
      resolve(chunks.length === 1 ? (chunks[0] as Buffer) : Buffer.concat(chunks)),
    );
  });
}

/** Takes what a body parser made of the stream, and gives it back as bytes or JSON text. */
function reread(request: IncomingMessage, parsed: unknown, limit: number): Uint8Array | string {
  const { 'content-length': length, 'transfer-encoding': chunked } = request.headers;
  if (!chunked && !Number(length)) return '';

  if (parsed === undefined) {
    throw new Error(
      'Something in front of the router has read the request body and kept nothing of it.',
    );
  }

  let body: Uint8Array | string;

  try {
    body = typeof parsed === 'string' || Buffer.isBuffer(parsed) ? parsed : JSON.stringify(parsed);
  } catch (cause) {
    throw new BadRequestError({
      code: 'invalid-json',
      detail: 'The body is nested too deeply.',
      cause,
    });
  }

  if (Number(length ?? Buffer.byteLength(body)) > limit) throw bodyTooLarge(limit);

  return body;
}

/** Node reads a URL's raw bytes as Latin-1, so escaping each one gives the client's UTF-8 back. */
function escapeRawBytes(url: string): string {
  return url.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`);
}

/** Describes a Node request. `parsed` gives the body where a parser has consumed the stream. */
export function incomingFrom(
  request: IncomingMessage,
  place: Pick<Incoming, 'url' | 'mountPath' | 'raw'>,
  parsed: () => unknown,
): Incoming {
  return {
    method: request.method ?? 'GET',
    url: escapeRawBytes(place.url),
    mountPath: escapeRawBytes(place.mountPath),
    headers: request.headers as Incoming['headers'],
    raw: place.raw,
    readBody: async (limit) =>
      request.readableEnded ? reread(request, parsed(), limit) : readStream(request, limit),
  };
}

/** Sends a response, keeping what middleware in front has put in `Vary`. */
export function send(response: ServerResponse, { status, headers, body }: Outgoing): void {
  if (response.headersSent) return;

  const vary = response.getHeader('vary');

  response.writeHead(
    status,
    vary && headers.vary ? { ...headers, vary: `${String(vary)}, ${headers.vary}` } : headers,
  );
  response.end(body);
}

/** Serves a router from `node:http`, Express or NestJS. */
export function nodeListener(handler: Handler): Listener {
  return (request: FrameworkRequest, response, next) => {
    const mountPath = request.baseUrl ?? '';
    const url = request.originalUrl ?? request.url ?? '/';
    const incoming = incomingFrom(
      request,
      { url, mountPath, raw: request },
      () => request.rawBody ?? request.body,
    );

    if (next && !handler.claims(incoming)) return next();

    handler
      .handle(incoming)
      .then((outgoing) => send(response, outgoing))
      .catch((error: Error) => response.destroy(error));
  };
}
