import { isArrayBuffer } from 'node:util/types';

import type { ResourceObject } from '@resourcery/core';
import type { Router } from '@resourcery/router';

import { readResponse, type TestResponse } from './test-response';

/** Headers by name. An undefined value leaves a default header out. */
export type TestHeaders = Readonly<Record<string, string | undefined>>;

/** The options of `testClient`. */
export interface TestClientOptions {
  /** The caller of every request. `authenticate` is then not asked. */
  readonly user?: unknown;
  /** Sent with every request. */
  readonly headers?: TestHeaders;
}

/** Calls a router in the same process. A body that is not text or bytes is sent as JSON. */
export interface TestClient {
  /** `Data` says what the primary data is expected to be, as in `get<ResourceObject[]>`. */
  get<Data = ResourceObject | ResourceObject[] | null>(
    url: string,
    headers?: TestHeaders,
  ): Promise<TestResponse<Data>>;
  post(url: string, body?: unknown, headers?: TestHeaders): Promise<TestResponse<ResourceObject>>;
  put(url: string, body: unknown, headers?: TestHeaders): Promise<TestResponse<ResourceObject>>;
  patch(url: string, body: unknown, headers?: TestHeaders): Promise<TestResponse<ResourceObject>>;
  delete(url: string, body?: unknown, headers?: TestHeaders): Promise<TestResponse>;
  /** Posts a list of atomic operations, with the extension's media type. */
  operations(
    operations: readonly unknown[],
    url?: string,
    headers?: TestHeaders,
  ): Promise<TestResponse>;
  /** Sends any method. As for `get`, `Data` says what the primary data is expected to be. */
  request<Data = ResourceObject | ResourceObject[] | null>(
    method: string,
    url: string,
    body?: unknown,
    headers?: TestHeaders,
  ): Promise<TestResponse<Data>>;
  /** A client of the same router, with another caller. */
  as(user: unknown): TestClient;
}

const JSON_API = 'application/vnd.api+json';
const ATOMIC = `${JSON_API}; ext="https://jsonapi.org/ext/atomic"`;

/** The router takes the caller from this property of a request. */
const CHOSEN_CALLER = Symbol.for('resourcery.caller');

function bytesOf(body: unknown): Uint8Array | undefined {
  if (body === undefined || ArrayBuffer.isView(body)) return body as Uint8Array | undefined;
  if (isArrayBuffer(body)) return new Uint8Array(body);

  return Buffer.from(typeof body === 'string' ? body : JSON.stringify(body));
}

/** A client that needs no port, and checks that every response is valid JSON:API. */
export function testClient(
  router: Pick<Router, 'fetch'>,
  options: TestClientOptions = {},
): TestClient {
  async function send<Data>(
    method: string,
    url: string,
    body: unknown,
    requestHeaders?: TestHeaders,
  ): Promise<TestResponse<Data>> {
    const headers = new Headers({
      accept: JSON_API,
      ...(body !== undefined && { 'content-type': JSON_API }),
    });

    for (const [name, value] of [
      ...Object.entries(options.headers ?? {}),
      ...Object.entries(requestHeaders ?? {}),
    ]) {
      if (value === undefined) headers.delete(name);
      else headers.set(name, value);
    }

    const request = new Request(new URL(url, 'http://localhost'), {
      method,
      headers,
      body: bytesOf(body),
    });

    Reflect.set(request, CHOSEN_CALLER, options.user);

    return readResponse(await router.fetch(request), `${method} ${url}`);
  }

  return {
    get: (url, headers) => send('GET', url, undefined, headers),
    post: (url, body, headers) => send('POST', url, body, headers),
    put: (url, body, headers) => send('PUT', url, body, headers),
    patch: (url, body, headers) => send('PATCH', url, body, headers),
    delete: (url, body, headers) => send('DELETE', url, body, headers),
    operations: (operations, url = '/operations', headers = {}) =>
      send(
        'POST',
        url,
        { 'atomic:operations': operations },
        { accept: ATOMIC, 'content-type': ATOMIC, ...headers },
      ),
    request: send,
    as: (user) => testClient(router, { ...options, user }),
  };
}
