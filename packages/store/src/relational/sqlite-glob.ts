import { foldCase } from '../query/text-matching';
import { capitalsOf } from './case-variants';

/** `like` ignores the case of ASCII letters and of no others. `glob` does as it is told. */
export function globOf(pattern: string, foldsCase: boolean): string {
  const text = foldsCase ? foldCase(pattern) : pattern;

  return text.replace(/\\(.)|./gsu, (token, escaped?: string) => {
    if (token === '%' || token === '_') return token === '%' ? '*' : '?';

    const character = escaped ?? token;
    const choices = character + (foldsCase ? capitalsOf(character).join('') : '');

    return choices !== character || '*?['.includes(character) ? `[${choices}]` : character;
  });
}
