import type Sqlite from 'better-sqlite3';

import type { Statement } from '../../compile/statement';
import type { DriverError } from '../../dialects/dialect';
import { sqlite } from '../../dialects/sqlite/dialect';
import { SEQUENCE_FULL } from '../../dialects/sqlite/errors';

const EXHAUSTED = 'select name from sqlite_sequence where seq = 9223372036854775807';

function exhaustedTables(database: Sqlite.Database): string[] {
  try {
    return database.prepare(EXHAUSTED).pluck().all() as string[];
  } catch {
    // sqlite_sequence exists only if some table uses "autoincrement".
    return [];
  }
}

/** SQLite reports a full disk and exhausted ids with the same code. This tells them apart. */
export function explainFull(
  database: Sqlite.Database,
  { text }: Statement,
  error: DriverError,
): DriverError {
  if (error.code !== 'SQLITE_FULL') return error;

  const isExhausted = exhaustedTables(database).some((table) =>
    text.toLowerCase().startsWith(`insert into ${sqlite.syntax.quoteTable(table).toLowerCase()} `),
  );

  return isExhausted ? Object.assign(error, { code: SEQUENCE_FULL }) : error;
}
