import { plain, type Statement } from '../compile/statement';
import type { ResourceTable } from '../tables/table';

/**
 * Moves a PostgreSQL sequence past the ids that are taken. The other databases do so by
 * themselves. It is not undone by a rollback, so it is sent as late as it can be.
 */
export function catchUp({ sql, id }: ResourceTable): Statement {
  return plain(
    `select setval($1::regclass, taken)::text from (select max(${id.sql})::int8 as taken from ${sql}) ids` +
      ` join pg_sequence on seqrelid = $1::regclass` +
      ` where taken > coalesce(pg_sequence_last_value(seqrelid), seqstart - 1)`,
    [id.info.sequence],
  );
}
