import { createHash } from 'node:crypto';

import fc from 'fast-check';

import { FITTING } from './support';

export const pick = (values) => fc.constantFrom(...values);

/** The first of these most of the time, so that most inputs get past the first check. */
export const mostly = (usual, rare, weight = 8) => fc.oneof({ arbitrary: usual, weight }, rare);

const PROTOTYPE_NAMES = ['__proto__', 'constructor', 'prototype', 'toString', 'hasOwnProperty'];

/** Text that means something to SQL, a driver, a header, a URL or a pattern. */
const SYNTAX = [
  ...[
    "' or '1'='1",
    "'; drop table samples; --",
    '") or 1=1 --',
    "\\'",
    '`',
    '/*',
    '$1',
    '?',
    ':a',
  ],
  ...['%', '_', '\\', '[', ']', '*', '{a,"b"}', 'NULL', '(', '(?i)', '[[:alpha:]]', 'a{999}', '$&'],
  ...['\r\nx-injected: 1', '\t', ' ', '', '.', '..', '/', '#', '&', '=', '+', ',', '%00', '%zz'],
  ...['é', 'É', 'ß', 'İ', '😀', '\u2028', '\ufeff', '\uffff', '\u007f', '\u0001'],
];

const UNSTORABLE = ['\u0000', '\u00000\u0000', '\ud800', '\udfff\ud800'];

/** At and beyond the ends of what each type of column holds. */
const EXTREMES = [
  ...['0', '-0', '-1', '01', '1.0', '2147483648', '9007199254740991', '9007199254740993'],
  ...['9223372036854775807', '9223372036854775808', '-9223372036854775808', '9'.repeat(35)],
  ...[
    '9'.repeat(400),
    `0.${'1'.repeat(30)}`,
    '1e308',
    '1e309',
    '5e-324',
    '1e-400',
    'NaN',
    'Infinity',
  ],
  ...['0000-01-01', '0001-01-01', '9999-12-31', '2023-02-29', '+010000-01-01', 'true', 'null'],
  ...['0001-01-01T00:00:00+14:00', '9999-12-31T23:59:59.999-12:00', '0000-01-01T00:00:00Z'],
  ...['2024-01-01T24:00:00Z', '2016-12-31T23:59:60Z', '2024-01-01 00:00:00.123456'],
];

/** Text that does not compress, since PostgreSQL would fit a repeated letter in any index. */
export const noise = (length) =>
  createHash('shake256', { outputLength: length }).digest('base64url').slice(0, length);

const LONG = [...[191, 255, 256, 769, 3000, 70_000].map(noise), '😀'.repeat(255), '😀'.repeat(700)];

const piecesOf = (pieces) =>
  fc.array(fc.oneof(pick(pieces), fc.string({ maxLength: 3 })), { minLength: 1, maxLength: 3 });

/** Awkward text that every store can hold. */
export const storableText = piecesOf([...SYNTAX, ...PROTOTYPE_NAMES]).map((all) => all.join(''));

/** Any awkward text. */
export const awkwardText = fc.oneof(
  storableText,
  piecesOf([...SYNTAX, ...UNSTORABLE]).map((all) => all.join('')),
  pick(EXTREMES),
  pick([...EXTREMES, ...PROTOTYPE_NAMES]),
  pick(LONG),
);

export const attributeName = pick(Object.keys(FITTING));
export const relationshipName = pick(['parent', 'children', 'labels']);
export const oddName = fc.oneof(pick(PROTOTYPE_NAMES), storableText);

/** Stands for JSON text that `JSON.stringify` could not write, such as 1e309. */
class Literal {
  constructor(readonly text) {}
}

const literal = pick(
  EXTREMES.filter((text) => /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e-?\d+)?$/.test(text)),
).map((text) => new Literal(text));

/** Any JSON value. */
export const awkwardValue = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    awkwardText,
    literal,
    pick([null, ...Object.values(FITTING)]),
    fc.array(tie('value'), { maxLength: 3 }),
    fc.array(fc.tuple(oddName, tie('value')), { maxLength: 2 }).map(Object.fromEntries),
  ),
})).value;

/** An attribute's name and a value: a fitting one, a scalar or anything. */
export const attribute = attributeName.chain((name) =>
  fc.tuple(fc.constant(name), fc.oneof(fc.constant(FITTING[name]), awkwardText, awkwardValue)),
);

export function jsonText(value) {
  if (value instanceof Literal) return value.text;
  if (Array.isArray(value)) return `[${value.map(jsonText)}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);

  return `{${Object.entries(value).map(([key, item]) => `${JSON.stringify(key)}:${jsonText(item)}`)}}`;
}

/** Percent-encodes text. Half of a surrogate pair becomes the bytes that a careless encoder writes. */
export const escaped = (text) =>
  text
    .split(/\p{Surrogate}/u)
    .map(encodeURIComponent)
    .join('%ED%A0%80');

/** Text with a few pieces cut out or put in. */
export const damaged = (texts, pieces) =>
  fc
    .tuple(
      texts,
      fc.array(fc.tuple(fc.nat(), fc.nat(3), pick(['', ...pieces])), {
        minLength: 1,
        maxLength: 3,
      }),
    )
    .map(([text, edits]) =>
      edits.reduce((result, [place, cut, piece]) => {
        const at = place % (result.length + 1);

        return result.slice(0, at) + piece + result.slice(at + cut);
      }, text),
    );
