import { foldCase } from '@resourcery/store/internal';

/** No letter beyond this has a case. */
const LAST_CASED = 0x1ffff;
const MAY_FOLD = /[\p{Changes_When_Lowercased}ς]/u;

let capitals: Map<string, string[]> | undefined;

function listCapitals(): Map<string, string[]> {
  const found = new Map<string, string[]>();

  for (let point = 0; point <= LAST_CASED; point++) {
    const character = String.fromCodePoint(point);
    if (!MAY_FOLD.test(character)) continue;

    const folded = foldCase(character);

    if (folded !== character) found.set(folded, [...(found.get(folded) ?? []), character]);
  }

  return found;
}

/** The other characters that fold to this one. */
export function capitalsOf(character: string): readonly string[] {
  return (capitals ??= listCapitals()).get(character) ?? [];
}

/**
 * Each capital that folds to a character of the text, with that character. Replacing just these
 * folds as much as a comparison with the text can notice, whatever locale the database has.
 */
export function foldsInto(folded: string): [capital: string, character: string][] {
  return [...new Set(folded)].flatMap((character) =>
    capitalsOf(character).map((capital): [string, string] => [capital, character]),
  );
}
