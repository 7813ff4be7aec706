import { Agent, request } from 'node:http';

const RESPONSE_TIMEOUT = 60_000;

/** Sends requests over kept-alive connections, counts them, and fails on a status not expected. */
export class Client {
  sent = 0;
  durations = [];

  #agent = new Agent({ keepAlive: true });
  #origin;

  constructor(origin) {
    this.#origin = origin;
  }

  async send(method, path, { body, headers, expect = [200] } = {}) {
    const start = performance.now();

    this.sent++;

    const response = await new Promise((resolve, reject) => {
      const sending = this.#open(method, path, headers).on('response', resolve).on('error', reject);

      sending.end(typeof body === 'object' ? JSON.stringify(body) : body);
    });

    const text = Buffer.concat(await response.toArray()).toString();
    const { statusCode: status, headers: responseHeaders } = response;

    this.durations.push(performance.now() - start);

    if (!expect.includes(status)) throw new Error(`${method} ${path} gave ${status}: ${text}`);

    return { status, etag: responseHeaders.etag, body: text === '' ? undefined : JSON.parse(text) };
  }

  /** Starts an upload and hangs up. */
  abandon(path) {
    const sending = this.#open('POST', path, { 'content-length': 1000 });

    this.sent++;

    return new Promise((resolve) => {
      sending.on('error', () => {}).on('close', resolve);
      sending.write('{"data":', () => sending.destroy());
    });
  }

  close() {
    this.#agent.destroy();
  }

  #open(method, path, headers) {
    const sending = request(this.#origin + path, {
      method,
      agent: this.#agent,
      headers: { 'content-type': 'application/json', ...headers },
      timeout: RESPONSE_TIMEOUT,
    });

    return sending.on('timeout', () => sending.destroy(new Error(`${method} ${path} hung.`)));
  }
}
