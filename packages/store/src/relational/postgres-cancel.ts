import { ignore } from './waiting';

const CANCEL_WAIT = 5000;

/** The members of pg's connection and client that a cancel request needs. */
interface Wire {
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
  readonly connection: { readonly constructor: new () => Wire };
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
