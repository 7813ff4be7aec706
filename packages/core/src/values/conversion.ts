import type { JsonValue } from '../documents/types';
import { datetimeType } from './dates';
import { refuse, ValueError } from './value-type';

type Path = readonly PropertyKey[];

function checkDate(json: JsonValue, date: Date, path: Path): Date {
  const isDefaultReading = typeof json === 'string' && Object.is(Date.parse(json), date.getTime());
  if (!isDefaultReading && !Number.isNaN(date.getTime())) return date;

  try {
    return new Date(datetimeType.check(json) as string);
  } catch (error) {
    if (error instanceof ValueError) refuse(error.message, path);
    throw error;
  }
}

/**
 * Holds what class-transformer made of a value to the rules of the named types. Left alone it makes
 * `NaN` of a word, rolls 30 February over, and reads a time without an offset in the local zone.
 */
export function checkConversion(json: JsonValue, value: unknown, path: Path = []): unknown {
  if (value instanceof Date) return checkDate(json, value, path);
  if (Number.isNaN(value)) refuse('must be a number', path);
  if (typeof json !== 'object' || json === null) return value;
  if (typeof value !== 'object' || value === null) return value;

  for (const [key, item] of Object.entries(json)) {
    const converted: unknown = Reflect.get(value, key);
    const checked = checkConversion(item, converted, [...path, key]);

    if (checked !== converted) Reflect.set(value, key, checked);
  }

  return value;
}
