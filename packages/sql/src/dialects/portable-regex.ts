import { foldCase } from '@resourcery/store/internal';

import { capitalsOf } from './case-variants';

const ESCAPE = String.raw`\\x\{[\da-fA-F]+\}|\\x[\da-fA-F]{2}|\\[pP]\{[^}]*\}|\\.`;
const CLASS = String.raw`\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]\\])*\]`;
const GROUP = String.raw`\(\?P?<\w+>|\(\?[a-zA-Z-]*[:)]`;
const TOKEN = new RegExp(String.raw`\\Q.*?(?:\\E|$)|${ESCAPE}|${CLASS}|${GROUP}|.`, 'gsu');

/** In RE2 these are ASCII. Databases would go by the locale. */
const RANGES: Readonly<Record<string, string>> = {
  d: '0-9',
  w: '0-9A-Za-z_',
  s: '\\t\\n\\f\\r ',
};

const WORD = `[${RANGES.w}]`;

function quoted(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|-]/g, '\\$&');
}

function inClass(escape: string): string {
  if (escape[1] !== 'x') return RANGES[escape.slice(1)] ?? escape;

  return quoted(String.fromCodePoint(parseInt(escape.replace(/[\\x{}]/g, ''), 16)));
}

function inEitherCase(character: string): string {
  const folded = foldCase(character);
  const capitals = capitalsOf(folded);

  return capitals.length === 0 ? character : `[${folded}${capitals.join('')}]`;
}

function fixedTokens(flags: string, endOfText: string): Map<string, string> {
  const byLine = flags.includes('m');

  return new Map([
    ['.', flags.includes('s') ? '(?:[^\\n]|\\n)' : '[^\\n]'],
    ['^', byLine ? '(?<![^\\n])' : '^'],
    ['$', byLine ? '(?![^\\n])' : endOfText],
    ['\\z', endOfText],
    ['\\b', `(?:(?<=${WORD})(?!${WORD})|(?<!${WORD})(?=${WORD}))`],
    ['\\B', `(?:(?<=${WORD})(?=${WORD})|(?<!${WORD})(?!${WORD}))`],
    ...Object.entries(RANGES).flatMap(([letter, range]): [string, string][] => [
      [`\\${letter}`, `[${range}]`],
      [`\\${letter.toUpperCase()}`, `[^${range}]`],
    ]),
  ]);
}

/** Respells a pattern that RE2 has accepted, so that a database's engine takes it to mean the same. */
export function portableRegex(pattern: string, endOfText: string): string {
  const [start = '', flags = ''] = /^\(\?([ims]+)\)/.exec(pattern) ?? [];
  const fixed = fixedTokens(flags, endOfText);
  const foldsCase = flags.includes('i');

  const body = pattern.slice(start.length).replace(TOKEN, (token) => {
    if (token.startsWith('\\Q')) return quoted(token.slice(2).replace(/\\E$/, ''));
    if (token.startsWith('\\x')) return inClass(token);
    if (token.startsWith('[')) return token.replace(new RegExp(ESCAPE, 'gsu'), inClass);
    if (token.startsWith('(')) return token.endsWith('>') ? '(' : token;

    return fixed.get(token) ?? (foldsCase && token > '\u007f' ? inEitherCase(token) : token);
  });

  return foldsCase ? `(?i)${body}` : body;
}
