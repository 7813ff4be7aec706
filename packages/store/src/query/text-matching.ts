import { RE2JS } from 're2js';

import { QueryError } from './query-context';

const MAX_REGEX_LENGTH = 256;
const MAX_PROGRAM_SIZE = 2000;

/**
 * Lowercases character by character, and takes both small sigmas for one letter. `toLowerCase`
 * alone would pick a sigma by its context, and turn the dotted capital I into two characters.
 */
export function foldCase(text: string): string {
  return text.replace(/[Σς]/g, 'σ').replaceAll('İ', 'i').toLowerCase();
}

/** Makes text stand for itself in a `like` pattern. */
export function escapeLike(text: string): string {
  return text.replace(/[\\%_]/g, '\\$&');
}

/** The parts of a `like` pattern between its `%` signs, as expressions that repeat nothing. */
function partsOf(pattern: string): string[] {
  const parts: string[] = [];
  let part = '';

  for (const [token, escaped] of pattern.matchAll(/\\(.)|./gsu)) {
    if (token === '%') {
      parts.push(part);
      part = '';
    } else {
      part += token === '_' ? '.' : (escaped ?? token).replace(/[\\^$.*+?()[\]{}|]/, '\\$&');
    }
  }

  return [...parts, part];
}

/** Tests text against a `like` pattern. Each part takes its first match, so nothing backtracks. */
export function likeMatcher(pattern: string, foldsCase: boolean): (text: string) => boolean {
  const parts = partsOf(foldsCase ? foldCase(pattern) : pattern);

  const searches = parts.flatMap((part, index) => {
    if (part === '' && parts.length > 1) return [];

    return new RegExp(index === parts.length - 1 ? `${part}$` : part, index === 0 ? 'suy' : 'sug');
  });

  return (given) => {
    const text = foldsCase ? foldCase(given) : given;
    let start = 0;

    for (const search of searches) {
      search.lastIndex = start;
      if (!search.test(text)) return false;

      start = search.lastIndex;
    }

    return true;
  };
}

/** Tests text against a regular expression, in time linear in the text. */
export function regexMatcher(pattern: string): (text: string) => boolean {
  if (pattern.length > MAX_REGEX_LENGTH) {
    throw new QueryError(`A regular expression may have at most ${MAX_REGEX_LENGTH} characters.`);
  }

  let expression: RE2JS;

  try {
    expression = RE2JS.compile(pattern);
  } catch (error) {
    throw new QueryError(`The regular expression is not valid: ${(error as Error).message}.`);
  }

  if (expression.programSize() > MAX_PROGRAM_SIZE) {
    throw new QueryError('The regular expression repeats too much. Use smaller counts.');
  }

  return (text) => expression.matcher(text).find();
}
