import { once } from 'node:events';
import { createServer, request } from 'node:http';

const servers = [];

afterAll(async () => {
  for (const server of servers.splice(0)) {
    server.closeAllConnections();
    await once(server.close(), 'close');
  }
});

/** Serves a listener or a server on a free port until the test file ends, and gives its origin. */
export async function listen(target) {
  const server = typeof target === 'function' ? createServer(target) : target;

  servers.push(server);
  await once(server.listen(0, '127.0.0.1'), 'listening');

  return `http://127.0.0.1:${server.address().port}`;
}

/** Sends exactly what it is given, which `fetch` does not. A list of chunks goes without a length. */
export async function send(url, { method = 'GET', headers = {}, body } = {}) {
  const isSent = body === undefined || typeof body === 'string' || Buffer.isBuffer(body);
  const bytes = isSent || Array.isArray(body) ? body : JSON.stringify(body);

  const outgoing = request(url, {
    method,
    headers: {
      ...(body !== undefined && { 'content-type': 'application/vnd.api+json' }),
      ...(body !== undefined &&
        !Array.isArray(body) && { 'content-length': Buffer.byteLength(bytes) }),
      ...headers,
    },
  });

  for (const chunk of [bytes ?? []].flat()) outgoing.write(chunk);

  const [response] = await once(outgoing.end(), 'response');
  const text = Buffer.concat(await response.toArray()).toString();
  const isJson = text !== '' && response.headers['content-type']?.includes('json');

  return {
    status: response.statusCode,
    headers: response.headers,
    text,
    body: isJson ? JSON.parse(text) : {},
  };
}
