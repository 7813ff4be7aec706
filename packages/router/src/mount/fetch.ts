import { BadRequestError } from '@resourcery/core';

import { bodyTooLarge, type Handler } from './messages';

/** Set by the test client. Being a symbol on the object, it cannot come over a network. */
const CHOSEN_CALLER = Symbol.for('resourcery.caller');

async function readBody(request: Request, limit: number): Promise<Uint8Array> {
  if (Number(request.headers.get('content-length')) > limit) throw bodyTooLarge(limit);
  if (request.bodyUsed)
    throw new Error('The request body has been read already. Pass the router a clone.');

  const chunks: Uint8Array[] = [];
  let size = 0;

  try {
    for await (const chunk of (request.body ?? []) as AsyncIterable<Uint8Array>) {
      if ((size += chunk.length) > limit) break;

      chunks.push(chunk);
    }
  } catch (cause) {
    throw new BadRequestError({
      code: 'incomplete-body',
      detail: 'The connection closed before the body ended.',
      cause,
    });
  }

  if (size > limit) throw bodyTooLarge(limit);

  return Buffer.concat(chunks);
}

/** Serves a router wherever Web-standard requests and responses are spoken. */
export function fetchHandler(handler: Handler): (request: Request) => Promise<Response> {
  return async (request) => {
    const { pathname, search } = new URL(request.url);

    const { status, headers, body } = await handler.handle({
      method: request.method,
      url: pathname + search,
      mountPath: '',
      headers: Object.fromEntries(request.headers),
      raw: request,
      caller: Reflect.get(request, CHOSEN_CALLER),
      readBody: (limit) => readBody(request, limit),
    });

    return new Response(body ?? null, { status, headers });
  };
}
