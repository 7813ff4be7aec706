import { ignore } from '@resourcery/store/internal';
import type Mysql from 'mysql2';

/** How many connections to open, in the hope that a load balancer sends one to the right server. */
const MAX_ATTEMPTS = 12;

/** A thread's id is unique only on one server and until it restarts, so this adds both addresses. */
const THREAD = "cast(concat_ws(' ', id, @@hostname, @@port, @@server_id, host) as char)";

/** Selects the description of a connection's own thread, for `killThread`. */
export const OWN_THREAD = `select ${THREAD} from information_schema.processlist where id = connection_id()`;

/**
 * Stops a thread, and never one that only has the same id. Closing its connection would not stop
 * its statement, and the pool may have no other to spare.
 */
export async function killThread(
  connect: () => Mysql.Connection,
  thread: string,
  timeout: number,
): Promise<void> {
  const id = Number.parseInt(thread);
  const opened: Mysql.Connection[] = [];

  try {
    // The earlier ones stay open, for a balancer that picks the server with the fewest.
    while (opened.length < MAX_ATTEMPTS) {
      const connection = connect().on('error', ignore);
      const query = (sql: string): Promise<unknown[][] | undefined> =>
        new Promise((resolve) => {
          connection.query({ sql, timeout, rowsAsArray: true }, (error, rows) =>
            resolve(error ? undefined : (rows as unknown as unknown[][])),
          );
        });

      opened.push(connection);

      const rows = await query(
        `select ${THREAD} from information_schema.processlist where id = ${id}`,
      );

      // A server that is refusing connections is not helped by more of them.
      if (!rows) return connection.destroy();

      if (rows[0]?.[0] === thread) return void (await query(`kill ${id}`));
    }
  } finally {
    for (const connection of opened) connection.end(ignore);
  }
}
