import type { Class } from '../declare/options';
import { sameJson } from '../documents/json';
import type { JsonValue } from '../documents/types';
import { attempt } from './stored-form';
import { transformsOutputOnly } from './transformed';
import type { ValueType } from './value-type';

const DIGITS = ['4111111111111111', '123456789', '1234'];
const MANY_DECIMALS = 12.345678;

/** Values of the kinds that applications mask. */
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
  ],
  integer: [7, 1234, 123_456_789],
  number: [7, 1234.5, MANY_DECIMALS],
  boolean: [true, false],
  datetime: ['1987-06-15T13:24:35.000Z'],
  date: ['1987-06-15'],
  uuid: ['3f2b8c1e-5d4a-4b6f-9a7c-1e2d3c4b5a69'],
  bigint: DIGITS,
  decimal: ['1234.56', String(MANY_DECIMALS)],
  enum: [],
  array: [],
  json: [],
  object: [],
  unknown: [],
};

function samplesOf({ kind, values, element }: ValueType): readonly JsonValue[] {
  return element ? samplesOf(element).map((item) => [item]) : (values ?? SAMPLES[kind]);
}

/**
 * Whether responses show something other than what is stored, so that a filter, an order or a
 * cursor would give the rest away. A transform is opaque, so it is tried on sample values.
 */
export function isMasked(type: ValueType, model: Class, property: string): boolean {
  const { stored, decode } = type;

  if (!stored || !decode) return false;

  const isOutputOnly = transformsOutputOnly(model, property);

  // A mask for text may have a pattern that no sample matches.
  if ((type.element ?? type).kind === 'string' && isOutputOnly) return true;

  // A pair that converts money shows two decimals, and is not there to hide the others.
  const samples = samplesOf(type).filter((json) => isOutputOnly || Number(json) !== MANY_DECIMALS);

  const altersOutput = (json: JsonValue): boolean | undefined =>
    attempt(() => !sameJson(type.encode(stored.base.decode?.(json) ?? json), json));

  // With no transform on output, the one on input need not be run.
  if (samples.every((json) => altersOutput(json) === false)) return false;

  const verdicts = samples.flatMap(
    (json) =>
      attempt(() => {
        const value = decode(json);

        return !sameJson(type.encode(value), stored.encode(value));
      }) ?? [],
  );

  return verdicts.length > 0 ? verdicts.includes(true) : samples.some(altersOutput);
}
