import { randomUUID } from 'node:crypto';

import type { Ask } from '../dialect';
import type { DialectName } from '../dialects';

// Kysely cannot cancel a statement, and behind a pooler or a balancer a connection's id may be
// somebody else's. So each statement carries a unique comment, by which the server finds it.

/** A statement with a unique comment, and that comment. */
export function tagStatement(text: string): { text: string; tag: string } {
  const tag = `/* ${randomUUID()} */`;

  // Servers list only the start of a statement, and tracing names it by its first word.
  return { text: text.replace(' ', ` ${tag} `), tag };
}

/** Cancels the statement that has a tag, from another connection. */
export async function cancelTagged(dialect: DialectName, ask: Ask, tag: string): Promise<void> {
  if (dialect === 'postgres') {
    await ask(
      `select pg_cancel_backend(pid) from pg_stat_activity where state = 'active' and pid <> pg_backend_pid() and strpos(query, $1) > 0`,
      [tag],
    );

    return;
  }

  const threads = await ask(
    'select id from information_schema.processlist where id <> connection_id() and instr(info, ?) > 0',
    [tag],
  );

  for (const [id] of threads) await ask(`kill query ${Number(id)}`);
}
