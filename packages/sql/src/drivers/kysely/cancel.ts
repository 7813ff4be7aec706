import { randomUUID } from 'node:crypto';

import type { DialectName, TextQuery } from '../../dialects/dialect';

// Kysely cannot cancel a statement, and behind a pooler or a balancer a connection's id may be
// somebody else's. So each statement carries a unique comment, by which the server finds it.

/** A statement with a unique comment, and that comment. */
export function tagStatement(text: string): { text: string; tag: string } {
  const tag = `/* ${randomUUID()} */`;

  // Servers list only the start of a statement, and tracing names it by its first word.
  return { text: text.replace(' ', ` ${tag} `), tag };
}

/** Cancels the statement that has a tag, from another connection. */
export async function cancelTagged(
  dialect: DialectName,
  query: TextQuery,
  tag: string,
): Promise<void> {
  if (dialect === 'postgres') {
    await query(
      `select pg_cancel_backend(pid) from pg_stat_activity where state = 'active' and pid <> pg_backend_pid() and strpos(query, $1) > 0`,
      [tag],
    );

    return;
  }

  const threads = await query(
    'select id from information_schema.processlist where id <> connection_id() and instr(info, ?) > 0',
    [tag],
  );

  for (const [id] of threads) await query(`kill query ${Number(id)}`);
}
