/**
 * A number in a request that a JavaScript number cannot hold exactly. Each value type can then
 * refuse it instead of taking the rounded value.
 */
export class InexactNumber {
  constructor(
    readonly text: string,
    /** Whether the text is only a longer form of a double, such as `0.10000000000000001`. */
    readonly equalsDouble: boolean,
  ) {}
}

/** Whether a value is an object of any kind, arrays included. */
export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** Whether a value is an object literal, from any realm. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return isObject(value) && Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value) === null;
}

/** Whether the value is what JSON calls an object: not null, an array or a number. */
export function isJsonObject(value: unknown): value is Record<string, unknown> {
  return isObject(value) && !Array.isArray(value) && !(value instanceof InexactNumber);
}

/** Extends a JSON Pointer, escaping each segment as RFC 6901 asks. */
export function pointerTo(base: string, ...segments: readonly PropertyKey[]): string {
  let pointer = base;

  for (const segment of segments) {
    const text = String(segment);

    pointer += '/' + (/[~/]/.test(text) ? text.replaceAll('~', '~0').replaceAll('/', '~1') : text);
  }

  return pointer;
}

/** Quotes a client's text for a message, shortened so that an error never echoes a whole body. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}…` : text);
}

/** Names the kind of a JSON value without repeating it: the value may be a secret. */
export function describeJson(value: unknown): string {
  if (value === null) return 'null';
  if (value === undefined) return 'nothing';
  if (Array.isArray(value)) return 'an array';
  if (value instanceof InexactNumber) return 'a number with more digits than JSON keeps exactly';

  return typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}

/** Compares two JSON values by content. The order of an object's keys does not count. */
export function sameJson(left: unknown, right: unknown): boolean {
  if (left === right) return true;

  if (Array.isArray(left)) {
    return (
      Array.isArray(right) &&
      left.length === right.length &&
      left.every((item, index) => sameJson(item, right[index]))
    );
  }

  if (!isJsonObject(left) || !isJsonObject(right)) return false;

  const keys = Object.keys(left);

  return (
    keys.length === Object.keys(right).length &&
    keys.every((key) => Object.hasOwn(right, key) && sameJson(left[key], right[key]))
  );
}

// eslint-disable-next-line no-control-regex -- these are the characters that JSON escapes
const NEEDS_ESCAPING = /["\\\u0000-\u001f\ud800-\udfff]/;

/** Below this length, a loop is quicker than a regular expression. */
const MIN_REGEX_LENGTH = 12;

function needsEscaping(text: string): boolean {
  if (text.length >= MIN_REGEX_LENGTH) return NEEDS_ESCAPING.test(text);

  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);

    if (code < 0x20 || code === 0x22 || code === 0x5c || code >= 0xd800) return true;
  }

  return false;
}

/** A string escaped for JSON, without the quotation marks. */
export function escapeText(text: string): string {
  return needsEscaping(text) ? JSON.stringify(text).slice(1, -1) : text;
}

/** `JSON.stringify` for a string, skipping the call when there is nothing to escape. */
export function stringText(text: string): string {
  return needsEscaping(text) ? JSON.stringify(text) : '"' + text + '"';
}
