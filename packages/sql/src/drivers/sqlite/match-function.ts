import { regexMatcher } from '@resourcery/store/internal';

import { BoundedCache } from '../../compile/bounded-cache';
import { MATCH_FUNCTION } from '../../dialects/sqlite/dialect';

const MAX_PATTERNS = 20;

/** Adds the function for regular expressions to one of better-sqlite3's connections. */
export function addMatchFunction(database: {
  function(name: string, options: object, run: (pattern: string, text: unknown) => number): unknown;
}): void {
  const matchers = new BoundedCache<string, (text: string) => boolean>(MAX_PATTERNS);

  database.function(MATCH_FUNCTION, { deterministic: true }, (pattern: string, text: unknown) => {
    const matches = matchers.get(pattern) ?? matchers.set(pattern, regexMatcher(pattern));

    return typeof text === 'string' && matches(text) ? 1 : 0;
  });
}
