// Every use of a part of pg that its documentation or its types leave out.

import { ignore } from '../timeouts';

const CANCEL_WAIT = 5000;

/** Turns a parameter into what is sent for it. */
export type PrepareValue = (value: unknown) => unknown;

/** The messages of pg's connection, which its own types describe in an older form. */
export interface Wire {
  readonly stream: { cork(): void; uncork(): void };
  close(message: { type: 'S'; name: string }): void;
  parse(message: { name: string; text: string }): void;
  bind(message: { statement: string; values: readonly unknown[] }): void;
  execute(): void;
  sync(): void;
}

/** The members of pg's connection and client that a cancel request needs. */
interface CancelWire {
  readonly stream: { destroy(): void };
  on(event: string, listener: () => void): void;
  connect(portOrPath: number | string, host?: string): void;
  cancel(processId: number, secretKey: number): void;
}

interface Client {
  readonly host: string;
  readonly port: number;
  readonly processID: number;
  readonly secretKey: number;
  readonly connection: { readonly constructor: new () => CancelWire };
}

/** pg's client when it runs on pg-native. libpq keeps the key to itself, and sends the request. */
interface NativeClient {
  readonly native?: { cancel(done: () => void): void };
}

/**
 * Cancels what a pg client is running. The request needs no login and no free slot on the server.
 * Keep the client connected until this resolves, since PgBouncer ignores a request for one that
 * has left.
 */
export function cancelStatement(client: object): Promise<void> {
  const { native } = client as NativeClient;
  if (native) return new Promise((resolve) => native.cancel(() => resolve()));

  const { host, port, processID, secretKey, connection } = client as Client;
  const wire = new connection.constructor();
  const timer = setTimeout(() => wire.stream.destroy(), CANCEL_WAIT).unref();

  wire.on('error', ignore);

  // The server closes this socket. Closing it from here can crash PgBouncer 1.18.
  wire.on('connect', () => wire.cancel(processID, secretKey));

  if (host.startsWith('/')) wire.connect(`${host}/.s.PGSQL.${port}`);
  else wire.connect(port, host);

  return new Promise((resolve) =>
    wire.on('end', () => {
      clearTimeout(timer);
      resolve();
    }),
  );
}

/** The connection that pg hands to a custom query. */
export function wireOf(connection: object): Wire {
  return connection as Wire;
}

/** The id that the server, or a pooler, gave a client when it connected. */
export function processIdOf(client: object): number {
  return (client as Client).processID;
}

/** Sends a custom query. pg's types leave out its callback. */
export function submitQuery(
  client: object,
  query: object,
  callback: (error: unknown) => void,
): void {
  (client as { query(query: object, callback: unknown): void }).query(query, callback);
}

/** pg's conversion of parameters, which it has for custom queries. */
export function prepareValueOf(pg: object): PrepareValue {
  type Utils = { readonly prepareValue: PrepareValue };

  try {
    // Older versions of pg do not export it. The `try` tells a bundler that the file may be missing.
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- an optional peer
    return ((pg as { utils?: Utils }).utils ?? (require('pg/lib/utils') as Utils)).prepareValue;
  } catch (cause) {
    throw new Error('pg/lib/utils could not be loaded. Run: npm install pg@latest', { cause });
  }
}
