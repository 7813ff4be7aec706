import { randomUUID } from 'node:crypto';

import { BadRequestError, type ErrorObject } from '@resourcery/core';
import { InexactNumber, isJsonObject } from '@resourcery/core/internal';

import { overLimit } from '../setup/limits';

const NUMBER = /-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/y;

/** A number of at most this many characters and no exponent is always read exactly. */
const ALWAYS_EXACT = 15;
const MOST_DOUBLE_DIGITS = 21;

/** Where a number stands in the text. */
type Span = readonly [start: number, end: number];

/** A number's significant digits and its scale, which are the same however it is spelled. */
function normalize(literal: string): { digits: string; scale: number } {
  const [mantissa = '', exponent = '0'] = literal
    .toLowerCase()
    .replace('-', (sign, at) => (at === 0 ? '' : sign))
    .split('e');
  const [whole = '', fraction = ''] = mantissa.split('.');
  const all = whole + fraction;
  const start = all.search(/[1-9]/);
  if (start === -1) return { digits: '', scale: 0 };

  let end = all.length;
  while (all[end - 1] === '0') end--;

  return { digits: all.slice(start, end), scale: Number(exponent) + whole.length - start };
}

function isSameNumber(left: string, right: string): boolean {
  const [one, other] = [normalize(left), normalize(right)];

  return one.digits === other.digits && one.scale === other.scale;
}

function isExact(literal: string): boolean {
  if (literal.length <= ALWAYS_EXACT && !/e/i.test(literal)) return true;

  return Number.isFinite(Number(literal)) && isSameNumber(literal, String(Number(literal)));
}

function inexact(literal: string): InexactNumber {
  const { length } = normalize(literal).digits;
  const value = Number(literal);

  return new InexactNumber(
    literal,
    Number.isFinite(value) &&
      length <= MOST_DOUBLE_DIGITS &&
      isSameNumber(literal, value.toPrecision(length)),
  );
}

function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end !== -1; end = text.indexOf('"', end + 1)) {
    let before = end - 1;
    while (text[before] === '\\') before--;

    if ((end - before) % 2 === 1) return end;
  }

  return text.length;
}

/** Finds the numbers that `JSON.parse` would round, and refuses deep nesting before it is built. */
function scan(text: string, mostDepth: number, source: ErrorObject['source']): Span[] {
  const spans: Span[] = [];
  let depth = 0;

  for (let index = 0; index < text.length; index++) {
    const character = text[index] as string;

    if (character === '"') {
      index = endOfString(text, index);
    } else if (character === '{' || character === '[') {
      if (++depth > mostDepth)
        throw overLimit('jsonDepth', `JSON may be nested at most ${mostDepth} deep.`, source);
    } else if (character === '}' || character === ']') {
      depth--;
    } else if (character === '-' || (character >= '0' && character <= '9')) {
      NUMBER.lastIndex = index;

      const literal = NUMBER.exec(text)?.[0] ?? '0';

      if (!isExact(literal)) spans.push([index, index + literal.length]);
      index += literal.length - 1;
    }
  }

  return spans;
}

/** Parses again, with an `InexactNumber` where each of the spans stood. */
function parseMarked(text: string, spans: readonly Span[]): unknown {
  const marker = randomUUID().slice(-12);
  let marked = '';
  let position = 0;

  for (const [start, end] of spans) {
    marked += `${text.slice(position, start)}{"${marker}":"${text.slice(start, end)}"}`;
    position = end;
  }

  return JSON.parse(marked + text.slice(position), (_key, value: unknown) =>
    isJsonObject(value) && typeof value[marker] === 'string' ? inexact(value[marker]) : value,
  );
}

/** Says where parsing stopped, without the excerpt that the engine quotes: it may hold a secret. */
function describeFailure(text: string, error: Error): string {
  const reason = error.message
    .replace(/,? (?:\.\.\.)?".*is not valid JSON$/s, '')
    .replace(/ in JSON at position.*$| at position.*$/s, '');
  const position = /at position (\d+)/.exec(error.message)?.[1];
  if (position === undefined) return reason;

  const lines = text.slice(0, Number(position)).split('\n');

  return `${reason} at line ${lines.length}, column ${(lines.at(-1) ?? '').length + 1}`;
}

/** Parses a client's JSON. A number that would be rounded becomes an `InexactNumber`. */
export function parseJson(
  text: string,
  mostDepth: number,
  source?: ErrorObject['source'],
): unknown {
  const spans = scan(text, mostDepth, source);
  let value: unknown;

  try {
    value = JSON.parse(text);
  } catch (error) {
    const detail = `This is not valid JSON: ${describeFailure(text, error as Error)}.`;

    throw new BadRequestError({ code: 'invalid-json', detail, source });
  }

  return spans.length === 0 ? value : parseMarked(text, spans);
}
