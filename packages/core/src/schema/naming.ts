/** A convention for member names in documents. */
export type Naming = 'camelCase' | 'kebab-case' | 'snake_case';

function wordsOf(name: string): string[] {
  return name
    .replace(/([\p{Ll}\d])(\p{Lu})/gu, '$1 $2')
    .replace(/(\p{Lu})(\p{Lu}\p{Ll})/gu, '$1 $2')
    .toLowerCase()
    .split(/[ _-]+/)
    .filter((word) => word !== '');
}

/** Applies a naming convention, if there is one, to a property's name. */
export function applyNaming(name: string, naming: Naming | undefined): string {
  switch (naming) {
    case undefined:
      return name;
    case 'kebab-case':
      return wordsOf(name).join('-');
    case 'snake_case':
      return wordsOf(name).join('_');
    case 'camelCase':
      return wordsOf(name)
        .map((word, index) => (index === 0 ? word : word.charAt(0).toUpperCase() + word.slice(1)))
        .join('');
    default:
      throw new TypeError(
        `naming must be 'camelCase', 'kebab-case' or 'snake_case', not ${JSON.stringify(naming)}.`,
      );
  }
}
