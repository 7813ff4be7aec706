import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { runInThisContext } from 'node:vm';

// The scripts are ES modules, which only Node's own loader takes, and jest replaces that.
const load = runInThisContext('process')
  .getBuiltinModule('node:module')
  .createRequire(join(__dirname, '../../../../scripts/'));

const STARTERS = {
  postgres: (settings) => load('./databases/postgres.mjs').startPostgres(settings),
  mariadb: () => load('./databases/mariadb.mjs').startMariadb(),
};

const stops = [];

afterAll(async () => {
  for (const stop of stops.splice(0).reverse()) await stop();
});

/** Runs when the test file ends, before whatever was started earlier is stopped. */
export const atTheEnd = (stop) => stops.push(stop);

/** A database server of this test file's own, which it may halt and resume. */
export async function privateDatabase(name, settings?) {
  const server = await STARTERS[name](settings);

  atTheEnd(server.stop);

  return server;
}

/** Sends JSON over a real connection. A body that is not text is written as JSON. */
export function httpClient(origin) {
  async function send(method, path, body?, headers = {}) {
    const response = await fetch(origin + path, {
      method,
      headers: { 'content-type': 'application/json', ...headers },
      body: typeof body === 'object' ? JSON.stringify(body) : body,
    });

    const text = await response.text();

    return {
      status: response.status,
      headers: Object.fromEntries(response.headers),
      body: text === '' ? {} : JSON.parse(text),
    };
  }

  return {
    send,
    get: (path, headers?) => send('GET', path, undefined, headers),
    post: (path, body) => send('POST', path, body),
    operations: (operations) => send('POST', '/operations', { 'atomic:operations': operations }),
    count: async (path) => (await send('GET', path)).body.meta.count,
  };
}

/** The ledger of scripts/test-server, served by the built packages in a process of its own. */
export async function serverProcess(settings = {}) {
  const server = await load('./test-server/start.mjs').startServer(settings);

  atTheEnd(server.kill);

  return { ...server, ...httpClient(server.url) };
}

/** Waits for something that is bound to happen. If it never does, the test times out. */
export async function until(condition) {
  for (let tries = 0; tries < 5000; tries++) {
    if (await condition()) return;

    await pause(10);
  }

  throw new Error(`This never came true: ${condition}`);
}

/** An operation that adds a resource. */
export const add = (type, attributes = {}, more = {}) => ({
  op: 'add',
  data: { type, attributes, ...more },
});

/** A list of `length` things, each made from its index. */
export const times = (length, make) => Array.from({ length }, (_, index) => make(index));
