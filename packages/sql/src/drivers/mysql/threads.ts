/** A thread's id is unique only on one server and until it restarts, so this adds both addresses. */
const THREAD = "cast(concat_ws(' ', id, @@hostname, @@port, @@server_id, host) as char)";

/** Selects the description of a connection's own thread, for `killIfPresent`. */
export const OWN_THREAD = `select ${THREAD} from information_schema.processlist where id = connection_id()`;

/** Stops a thread if it is on the server that `query` reaches. A failed query gives `undefined`. */
export async function killIfPresent(
  query: (sql: string) => Promise<unknown[][] | undefined>,
  thread: string,
): Promise<'killed' | 'absent' | 'failed'> {
  const id = Number.parseInt(thread);
  const rows = await query(`select ${THREAD} from information_schema.processlist where id = ${id}`);

  if (rows?.[0]?.[0] !== thread) return rows ? 'absent' : 'failed';

  await query(`kill ${id}`);

  return 'killed';
}
