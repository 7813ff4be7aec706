// A guard in front of the router compares the path as it was sent. So the router serves no spelling
// of a URL that such a guard would take for another URL.

/** Stands for a segment that cannot be read. No name or id has a NUL in it. */
const UNREADABLE = '\u0000';

/** No route is this long, and reading the rest of a huge `href` would only waste time. */
const MAX_SEGMENTS = 100;

/** The escape of a character that links never escape: an ASCII letter or digit, or one of `-_.~!*'()`. */
const NEEDLESS_ESCAPE = /%(?:2[1789ade]|3\d|[46][1-9a-f]|[57][\da]|5f|7e)/i;

/** What URL parsers resolve in different ways: `#`, `\`, an empty segment and a dot segment. */
const AMBIGUOUS = /[#\\]|\/\/|\/(?:\.|%2e){1,2}(?:\/|$)/i;

/** The segments of a path, still percent-encoded, unless it is ambiguous. A trailing slash is ignored. */
export function segmentsOf(path: string): string[] | undefined {
  if (!path.startsWith('/') || AMBIGUOUS.test(path)) return undefined;

  const segments = path.split('/', MAX_SEGMENTS).slice(1);
  if (segments.at(-1) === '') segments.pop();

  return segments;
}

/** Decodes a segment that holds a value: an id, or a parameter of the prefix. */
export function valueIn(segment: string): string {
  try {
    return segment.includes('%') ? decodeURIComponent(segment) : segment;
  } catch {
    return UNREADABLE;
  }
}

/** Whether text escapes a character that needs no escape, as `%61pi` does. */
export function hasNeedlessEscape(text: string): boolean {
  return text.includes('%') && NEEDLESS_ESCAPE.test(text);
}

/** Decodes a fixed segment, such as a type's path. One with a needless escape matches no name. */
export function nameIn(segment: string): string {
  return hasNeedlessEscape(segment) ? UNREADABLE : valueIn(segment);
}
