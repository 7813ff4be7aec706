import { RE2JS } from 're2js';

import { QueryError } from './vocabulary';

const LONGEST_PATTERN = 256;
const LARGEST_PROGRAM = 2000;

const ANY_TEXT = Symbol('%');
const ANY_CHARACTER = Symbol('_');

/**
 * Lowercases character by character, as databases do. `toLowerCase` alone would treat a final
 * sigma by its context, and turn the dotted capital I into two characters.
 */
export function foldCase(text: string): string {
  return text.replaceAll('Σ', 'σ').replaceAll('İ', 'i').toLowerCase();
}

/** Makes text stand for itself in a `like` pattern. */
export function escapeLike(text: string): string {
  return text.replace(/[\\%_]/g, '\\$&');
}

function tokensOf(pattern: string): (string | symbol)[] {
  return Array.from(pattern.matchAll(/\\(.)|./gsu), ([token, escaped]) => {
    if (escaped !== undefined) return escaped;

    return token === '%' ? ANY_TEXT : token === '_' ? ANY_CHARACTER : token;
  });
}

/** Tests text against a `like` pattern. It backs up to the last `%` only, so it cannot blow up. */
export function likeMatcher(pattern: string, foldsCase: boolean): (text: string) => boolean {
  const tokens = tokensOf(foldsCase ? foldCase(pattern) : pattern);

  return (text) => {
    const characters = Array.from(foldsCase ? foldCase(text) : text);
    let token = 0;
    let character = 0;
    let retryToken = -1;
    let retryCharacter = 0;

    while (character < characters.length) {
      if (tokens[token] === ANY_TEXT) {
        retryToken = ++token;
        retryCharacter = character;
      } else if (tokens[token] === ANY_CHARACTER || tokens[token] === characters[character]) {
        token++;
        character++;
      } else if (retryToken !== -1) {
        token = retryToken;
        character = ++retryCharacter;
      } else {
        return false;
      }
    }

    while (tokens[token] === ANY_TEXT) token++;

    return token === tokens.length;
  };
}

/** Tests text against a regular expression, in time linear in the text. */
export function regexMatcher(pattern: string): (text: string) => boolean {
  if (pattern.length > LONGEST_PATTERN) {
    throw new QueryError(`A regular expression may have at most ${LONGEST_PATTERN} characters.`);
  }

  let expression: RE2JS;

  try {
    expression = RE2JS.compile(pattern);
  } catch (error) {
    throw new QueryError(`The regular expression is not valid: ${(error as Error).message}.`);
  }

  if (expression.programSize() > LARGEST_PROGRAM) {
    throw new QueryError('The regular expression repeats too much. Use smaller counts.');
  }

  return (text) => expression.matcher(text).find();
}
