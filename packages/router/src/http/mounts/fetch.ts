import { setImmediate } from 'node:timers/promises';

import { BodyBytes } from './body-bytes';
import { bodyTooLarge, DRAIN_TIME, headersToSend, incompleteBody, type Handler } from './messages';

/** Set by the test client. Being a symbol on the object, it cannot come over a network. */
const CHOSEN_CALLER = Symbol.for('resourcery.caller');

/** A stream that is left half read stalls its connection, and cancelling it may close that. */
async function discardRest(reader: ReadableStreamDefaultReader): Promise<void> {
  const timer = setTimeout(() => void reader.cancel().catch(() => {}), DRAIN_TIME).unref();

  try {
    // Yielding to the event loop keeps a stream that is always ready from blocking other requests.
    while (!(await reader.read()).done) await setImmediate();
  } catch {
    // The client has gone, and its answer was sent already.
  } finally {
    clearTimeout(timer);
  }
}

async function readBody(request: Request, limit: number): Promise<Uint8Array> {
  if (Number(request.headers.get('content-length')) > limit) throw bodyTooLarge(limit);
  if (request.bodyUsed) {
    throw new Error('The request body has been read already. Pass the router a clone.');
  }

  const body = new BodyBytes(limit);
  const reader = (request.body as ReadableStream<Uint8Array> | null)?.getReader();

  while (reader) {
    const chunk = await reader.read().catch((cause: unknown) => {
      throw incompleteBody(cause);
    });

    if (chunk.done) break;

    if (!body.add(chunk.value)) {
      void discardRest(reader);
      throw bodyTooLarge(limit);
    }
  }

  return body.bytes;
}

/** Serves a router through Web-standard requests and responses. */
export function fetchHandler(handler: Handler): (request: Request) => Promise<Response> {
  return async (request) => {
    const { pathname, search } = new URL(request.url);

    const outgoing = await handler.handle({
      method: request.method,
      url: pathname + search,
      mountPath: '',
      headers: Object.fromEntries(request.headers),
      raw: request,
      caller: Reflect.get(request, CHOSEN_CALLER),
      readBody: (limit) => readBody(request, limit),
    });

    return new Response(outgoing.body ?? null, {
      status: outgoing.status,
      headers: headersToSend(outgoing),
    });
  };
}
