import type { Diagnosis, DriverError } from '../dialect';

/** Stands for `SQLITE_FULL` where it is a table's ids that have run out, and not the disk. */
export const SEQUENCE_FULL = 'SQLITE_FULL_SEQUENCE';

export function diagnoseSqlite({ code = '', message }: DriverError): Diagnosis | undefined {
  const named = /failed: (?:index '(.+)'|[^.]+\.([^,]+))/.exec(message);
  const columnOrIndex = named?.[1] ?? named?.[2];

  if (code === SEQUENCE_FULL) return { failure: 'value', isExhausted: true };
  if (/_(?:UNIQUE|PRIMARYKEY|ROWID)$/.test(code)) return { failure: 'duplicate', columnOrIndex };
  if (code === 'SQLITE_CONSTRAINT_NOTNULL') return { failure: 'required', columnOrIndex };

  // A foreign key with "on delete restrict" fails under the code of a trigger.
  if (/^FOREIGN KEY constraint/.test(message)) return { failure: 'reference' };
  if (/^SQLITE_(?:CONSTRAINT|TOOBIG|MISMATCH)/.test(code)) return { failure: 'value' };
  if (/^SQLITE_(?:BUSY|LOCKED|CANTOPEN|IOERR|FULL)/.test(code)) return { failure: 'unavailable' };

  const isTooMuch = /too (?:complex|large|many)|stack overflow|at most \d+ tables/.test(message);

  return code === 'SQLITE_ERROR' && isTooMuch ? { failure: 'query' } : undefined;
}
