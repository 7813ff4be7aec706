/**
 * OpenAPI reads each description as CommonMark. This spells plain text so that it shows as it was
 * written, with no markup, link or image made of it.
 */
export function literal(text: string): string {
  return text
    .replace(/[\\`*_[\]<>&~|]/g, '\\$&')
    .replace(/^[ \t]+/gm, '')
    .replace(/^[#+=-]/gm, '\\$&')
    .replace(/^(\d+)([.)])/gm, '$1\\$2');
}

/** A list of names, for a description. */
export function listed(names: readonly string[]): string {
  return names.map(literal).join(', ');
}
