import type { Class } from '../declare/options';
import { sameJson } from '../documents/json';
import type { JsonValue } from '../documents/types';
import { attempt } from './stored-form';
import { transformsOutputOnly } from './transformed';
import type { ValueType } from './value-type';

const DIGITS = ['4111111111111111', '123456789', '1234'];

/** Sample values of the kinds that applications mask or normalize. */
const SAMPLES: Readonly<Record<ValueType['kind'], readonly JsonValue[]>> = {
  string: [
    ...DIGITS,
    '123-45-6789',
    '+14155550123',
    '4111 1111 1111 1111',
    'DE89370400440532013000',
    'Jane.Doe@example.com',
    '192.0.2.17',
    'https://jane:secret@example.com/a?token=b',
    'sk_live_Ab3dEf6hIj9lMn2pQr5tUv8xYz1bCd4f',
    'Jane Doe',
    'jane doe',
    ' Jane  Doe ',
    '4155550123',
  ],
  integer: [7, 1234, 123_456_789],
  number: [7, 1234.5, 12.345678],
  boolean: [true, false],
  datetime: ['1987-06-15T13:24:35.000Z'],
  date: ['1987-06-15'],
  uuid: ['3f2b8c1e-5d4a-4b6f-9a7c-1e2d3c4b5a69'],
  bigint: DIGITS,
  decimal: ['1234.56', '12.345678'],
  enum: [],
  array: [],
  json: [],
  object: [],
  unknown: [],
};

function samplesOf({ kind, values, element }: ValueType): readonly JsonValue[] {
  if (!element) return values ?? SAMPLES[kind];

  const items = samplesOf(element);

  return items.length === 0 ? [] : [...items.map((item) => [item]), [...items]];
}

function lettersAndDigits(json: JsonValue): string {
  return JSON.stringify(json)
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** Whether more is missing from what is shown than case, spacing, punctuation, order or decimals. */
function hides(stored: JsonValue, serialized: JsonValue): boolean {
  if (Array.isArray(stored) && Array.isArray(serialized)) {
    return stored.some((item) => serialized.every((other) => hides(item, other)));
  }

  const isRounded =
    Math.abs(Number(stored) - Number(serialized)) < 1 && typeof stored !== 'boolean';

  return !isRounded && !lettersAndDigits(serialized).includes(lettersAndDigits(stored));
}

/**
 * Whether responses hide part of what is stored, so that a filter, an order or a cursor would give
 * it away. A transform is opaque, so it is tried on sample values.
 */
export function isMasked(type: ValueType, model: Class, property: string): boolean {
  const { stored, decode } = type;

  if (!stored || !decode) return false;

  const samples = samplesOf(type);
  const outputOf = (json: JsonValue): JsonValue => type.encode(stored.base.decode?.(json) ?? json);

  // Text that a transform on output leaves alone may just not match the pattern of its mask.
  const mayMask = (type.element ?? type).kind === 'string' && transformsOutputOnly(model, property);

  if (mayMask && !samples.some((json) => attempt(() => !sameJson(outputOf(json), json)))) {
    return true;
  }

  // With no transform on output, the one on input need not be run.
  if (samples.every((json) => attempt(() => sameJson(outputOf(json), json)))) return false;

  const results = samples.flatMap(
    (json) =>
      attempt(() => {
        const value = decode(json);

        return hides(stored.encode(value), type.encode(value));
      }) ?? [],
  );

  return results.length > 0
    ? results.includes(true)
    : samples.some((json) => attempt(() => hides(json, outputOf(json))));
}
