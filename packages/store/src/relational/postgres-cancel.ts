import { ignore } from './waiting';

const CANCEL_WAIT = 5000;

/** The members of pg's connection and client that a cancel request needs. */
interface Wire {
  readonly stream: { end(): void; destroy(): void };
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

/** Cancels what a pg client is running. The request needs no login and no free slot on the server. */
export function cancelStatement(client: object): void {
  const { host, port, processID, secretKey, connection } = client as Client;
  const wire = new connection.constructor();
  const timer = setTimeout(() => wire.stream.destroy(), CANCEL_WAIT).unref();

  wire.on('error', ignore);
  wire.on('end', () => clearTimeout(timer));
  wire.on('connect', () => {
    wire.cancel(processID, secretKey);
    wire.stream.end();
  });

  if (host.startsWith('/')) wire.connect(`${host}/.s.PGSQL.${port}`);
  else wire.connect(port, host);
}
