import type { TextQuery } from '../dialects/dialect';

/** Statements to run when a connection is borrowed, and before it is given back. */
export interface Override {
  readonly apply: readonly string[];
  readonly restore: readonly string[];
}

/** The settings to change on the application's own connections. None, if theirs are right. */
export interface Overrides {
  readonly read?: Override | undefined;
  readonly write?: Override | undefined;
  /** Replaces the dialect's statements that start a transaction. */
  readonly begin?: readonly string[] | undefined;
}

/** Changes a connection's settings for a read or a write, and gives the statements that undo it. */
export async function applyOverride(
  { read, write }: Overrides,
  query: TextQuery,
  writes: boolean,
): Promise<readonly string[]> {
  const { apply = [], restore = [] } = (writes ? write : read) ?? {};

  for (const text of apply) await query(text);

  return restore;
}
