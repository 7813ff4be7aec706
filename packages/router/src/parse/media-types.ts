import { UnsupportedMediaTypeError } from '@resourcery/core';

/** The JSON:API media type. */
export const JSON_API = 'application/vnd.api+json';

/** The Atomic Operations extension. */
export const ATOMIC = 'https://jsonapi.org/ext/atomic';

/** The media type of that extension's requests and responses. */
export const ATOMIC_MEDIA_TYPE = `${JSON_API}; ext="${ATOMIC}"`;

/** The Cursor Pagination profile, which its own text spells both with http and with https. */
export const CURSOR_PROFILE = 'https://jsonapi.org/profiles/ethanresnick/cursor-pagination';

/** One media type or range of a header. Its name and its parameters' names are in lower case. */
export interface MediaType {
  readonly name: string;
  readonly parameters: ReadonlyMap<string, string>;
}

/** Splits at a separator, except inside a quoted string. */
function split(text: string, separator: string): string[] {
  const parts: string[] = [];
  let start = 0;
  let isQuoted = false;

  for (let index = 0; index < text.length; index++) {
    if (isQuoted && text[index] === '\\') index++;
    else if (text[index] === '"') isQuoted = !isQuoted;
    else if (!isQuoted && text[index] === separator) {
      parts.push(text.slice(start, index));
      start = index + 1;
    }
  }

  return [...parts, text.slice(start)].map((part) => part.trim()).filter((part) => part !== '');
}

function parseParameter(text: string): [string, string] {
  const [name = '', ...rest] = text.split('=');
  const value = rest.join('=').trim();
  const isQuoted = value.length > 1 && value.startsWith('"') && value.endsWith('"');

  return [name.trim().toLowerCase(), isQuoted ? value.slice(1, -1).replace(/\\(.)/g, '$1') : value];
}

/** Reads a `Content-Type`. */
export function parseMediaType(text: string): MediaType {
  const [name = '', ...parameters] = split(text, ';');

  return { name: name.toLowerCase(), parameters: new Map(parameters.map(parseParameter)) };
}

/** Reads an `Accept`. */
export function parseMediaTypes(text: string): MediaType[] {
  return split(text, ',').map(parseMediaType);
}

/** The URIs in an `ext` or `profile` parameter. */
export function urisIn({ parameters }: MediaType, parameter: 'ext' | 'profile'): string[] {
  return (parameters.get(parameter) ?? '').split(' ').filter((uri) => uri !== '');
}

/** Refuses a body by the header that describes it. */
export function unsupportedBody(detail: string, header = 'Content-Type'): never {
  throw new UnsupportedMediaTypeError({
    code: 'unsupported-media-type',
    detail,
    source: { header },
  });
}
