import type { ErrorObject } from '@resourcery/core';
import type { InexactNumber } from '@resourcery/core/internal';

import { overLimit, type Limits } from '../model/limits';
import { asInexact } from './json-numbers';

/** The limits on the shape of JSON. */
export type JsonLimits = Pick<Limits, 'jsonDepth' | 'jsonValues' | 'jsonName'>;

/** A number that would be rounded, and where it starts in the text. */
export interface Rounded {
  readonly start: number;
  readonly number: InexactNumber;
}

const NUMBER = /-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/y;

/** The index of the quotation mark that closes the string which opens at `start`. */
export function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end !== -1; end = text.indexOf('"', end + 1)) {
    let before = end - 1;
    while (text[before] === '\\') before--;

    if ((end - before) % 2 === 1) return end;
  }

  return text.length;
}

/** Refuses JSON that exceeds a limit before any of it is built, and finds the inexact numbers. */
export function scanJson(
  text: string,
  { jsonDepth, jsonValues, jsonName }: JsonLimits,
  source: ErrorObject['source'],
): Rounded[] {
  const rounded: Rounded[] = [];
  let depth = 0;
  let values = 0;
  let nameLength: number | undefined;

  // A value is counted as it starts. A member's name is counted as a string, and subtracted at its colon.
  for (let index = 0; index < text.length && values <= jsonValues; index++) {
    const character = text[index] as string;

    if (character === '"') {
      const end = endOfString(text, index);

      nameLength = end - index - 1;
      index = end;
      values++;
    } else if (character === ':' && nameLength !== undefined) {
      if (nameLength > jsonName) {
        throw overLimit('jsonName', `A name may have at most ${jsonName} characters.`, source);
      }

      nameLength = undefined;
      values--;
    } else if (character === '{' || character === '[') {
      if (++depth > jsonDepth) {
        throw overLimit('jsonDepth', `JSON may be nested at most ${jsonDepth} deep.`, source);
      }

      values++;
    } else if (character === '}' || character === ']') {
      depth--;
    } else if (character === 't' || character === 'f' || character === 'n') {
      values++;
    } else if (character === '-' || (character >= '0' && character <= '9')) {
      NUMBER.lastIndex = index;

      const literal = NUMBER.exec(text)?.[0] ?? '0';
      const number = asInexact(literal);

      if (number) rounded.push({ start: index, number });
      index += literal.length - 1;
      values++;
    }
  }

  if (values > jsonValues) {
    throw overLimit('jsonValues', `JSON may hold at most ${jsonValues} values.`, source);
  }

  return rounded;
}
