import type Mysql from 'mysql2';

import { ignore } from '../timeouts';
import { killIfPresent } from './threads';

/** How many connections to open, in the hope that a load balancer sends one to the right server. */
const MAX_ATTEMPTS = 12;

/**
 * Stops a thread, and never one that only has the same id. Closing its connection would not stop
 * its statement, and the pool may have no other to spare.
 */
export async function killThread(
  connect: () => Mysql.Connection,
  thread: string,
  timeout: number,
): Promise<void> {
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

      const outcome = await killIfPresent(query, thread);

      // The server may be refusing connections, so no more are opened.
      if (outcome === 'failed') return connection.destroy();
      if (outcome === 'killed') return;
    }
  } finally {
    for (const connection of opened) connection.end(ignore);
  }
}
