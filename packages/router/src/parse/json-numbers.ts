import { InexactNumber } from '@resourcery/core/internal';

/** A number of at most this many characters and no exponent is always read exactly. */
const ALWAYS_EXACT = 15;
const MAX_DOUBLE_DIGITS = 21;

/** A number's significant digits and its scale, which are the same however it is spelled. */
interface Magnitude {
  readonly digits: string;
  readonly scale: number;
}

function magnitudeOf(literal: string): Magnitude {
  const mark = literal.search(/e/i);
  const mantissa = literal.slice(literal[0] === '-' ? 1 : 0, mark === -1 ? undefined : mark);
  const exponent = mark === -1 ? 0 : Number(literal.slice(mark + 1));

  const point = mantissa.includes('.') ? mantissa.indexOf('.') : mantissa.length;
  const all = mantissa.slice(0, point) + mantissa.slice(point + 1);
  const start = all.search(/[1-9]/);
  if (start === -1) return { digits: '', scale: 0 };

  let end = all.length;
  while (all[end - 1] === '0') end--;

  return { digits: all.slice(start, end), scale: exponent + point - start };
}

function hasMagnitude({ digits, scale }: Magnitude, literal: string): boolean {
  const other = magnitudeOf(literal);

  return digits === other.digits && scale === other.scale;
}

/** What stands for a JSON number that `JSON.parse` would round. An exact one gives nothing. */
export function asInexact(literal: string): InexactNumber | undefined {
  if (literal.length <= ALWAYS_EXACT && !/e/i.test(literal)) return undefined;

  const value = Number(literal);
  if (!Number.isFinite(value)) return new InexactNumber(literal, false);

  const shortest = String(value);
  if (shortest === literal) return undefined;

  const magnitude = magnitudeOf(literal);
  if (hasMagnitude(magnitude, shortest)) return undefined;

  const { length } = magnitude.digits;

  return new InexactNumber(
    literal,
    length <= MAX_DOUBLE_DIGITS && hasMagnitude(magnitude, value.toPrecision(length)),
  );
}
