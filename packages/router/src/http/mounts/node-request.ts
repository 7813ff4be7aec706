import type { IncomingHttpHeaders } from 'node:http';
import type { Readable } from 'node:stream';

import { BadRequestError } from '@resourcery/core';

import { BodyBytes } from './body-bytes';
import { bodyTooLarge, DRAIN_TIME, incompleteBody, type HttpRequest } from './messages';
import type { Target } from './targets';

/** What the requests of `node:http` and `node:http2` have in common. */
export interface NodeRequest extends Readable {
  readonly method?: string | undefined;
  readonly url?: string | undefined;
  readonly headers: IncomingHttpHeaders;
}

/** What a framework knows of a request, beyond what Node does. */
interface FrameworkRequest extends Target, Pick<HttpRequest, 'raw'> {
  /** The body's stream, where it is not the request itself. */
  readonly stream?: Readable | undefined;
  /** What a body parser made of the stream, if one has consumed it. */
  readonly parsed: unknown;
}

function discardRest(stream: Readable): void {
  const timer = setTimeout(() => stream.destroy(), DRAIN_TIME).unref();

  stream.once('close', () => clearTimeout(timer)).resume();
}

function readStream(stream: Readable, declaredSize: number, limit: number): Promise<Uint8Array> {
  return new Promise((resolve, reject) => {
    const body = new BodyBytes(limit);

    const refuse = (): void => {
      stream.off('data', collect);
      discardRest(stream);
      reject(bodyTooLarge(limit));
    };

    // Chunks are text if middleware in front has called setEncoding.
    const collect = (chunk: Buffer | string): void => {
      const bytes =
        typeof chunk === 'string' ? Buffer.from(chunk, stream.readableEncoding ?? 'utf8') : chunk;

      if (!body.add(bytes)) refuse();
    };

    const cutShort = (): void => {
      if (!stream.readableEnded) reject(incompleteBody());
    };

    if (stream.destroyed) return cutShort();

    stream.on('error', cutShort);

    if (declaredSize > limit) return refuse();

    stream.on('data', collect).on('close', cutShort).resume();
    stream.on('end', () => resolve(body.bytes));
  });
}

/** `JSON.parse` reads 1e999 as Infinity, which `JSON.stringify` would turn into null. */
function refuseInfinity(_key: string, value: unknown): unknown {
  if (value !== Infinity && value !== -Infinity) return value;

  throw new BadRequestError({
    code: 'invalid-json',
    detail: 'The body holds a number that is too large.',
  });
}

function textOf(parsed: unknown): string {
  try {
    return JSON.stringify(parsed, refuseInfinity);
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;

    throw new BadRequestError({
      code: 'invalid-json',
      detail: 'The body is nested too deeply.',
      cause,
    });
  }
}

/** Takes what a body parser made of the stream, and gives it back as bytes or JSON text. */
function reread(request: NodeRequest, parsed: unknown, limit: number): Uint8Array | string {
  // Parsers give `{}` for a body of no bytes.
  if (!request.readableDidRead) return '';

  if (parsed === undefined) {
    throw new Error(
      'Something in front of the router has read the request body and kept nothing of it.',
    );
  }

  const body = typeof parsed === 'string' || Buffer.isBuffer(parsed) ? parsed : textOf(parsed);
  const { 'content-length': length, 'content-encoding': coding } = request.headers;

  // The header counts a compressed body before the parser inflated it.
  if ((length && !coding ? Number(length) : Buffer.byteLength(body)) > limit) {
    throw bodyTooLarge(limit);
  }

  return body;
}

/** Node reads a URL's raw bytes as Latin-1, so escaping each one gives the client's UTF-8 back. */
function escapeRawBytes(url: string): string {
  return url.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`);
}

/** Describes a Node request, whichever framework it came through. */
export function httpRequestFrom(
  request: NodeRequest,
  { url, mountPath, raw, parsed, stream = request }: FrameworkRequest,
): HttpRequest {
  return {
    method: request.method ?? 'GET',
    url: escapeRawBytes(url),
    mountPath: escapeRawBytes(mountPath),
    headers: request.headers as HttpRequest['headers'],
    raw,
    readBody: async (limit) =>
      stream.readableEnded
        ? reread(request, parsed, limit)
        : readStream(stream, Number(request.headers['content-length']), limit),
  };
}
