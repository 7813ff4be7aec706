import type { JsonValue } from '../documents/types';
import { textOfString } from './text';
import { encodeAnything, refuse, refuseKind, type ValueType } from './value-type';

const DATE = /^\d{4}-\d\d-\d\d$/;
const CANONICAL_DATETIME = /^\d{4}-\d\d-\d\dT(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d\.\d{3}Z$/;

const DATETIME =
  /^(\d{4}-\d\d-\d\d)(?:[T ]((?:[01]\d|2[0-3]):[0-5]\d)(?::([0-5]\d)(?:\.(\d+))?)?(?:Z|([+-])([01]\d|2[0-3])(?::?([0-5]\d))?)?)?$/i;

/** What an offset's unescaped "+" becomes in a query string. */
const SPACE_FOR_PLUS = /(?<=:\d\d(?:\.\d+)?) (?=\d\d(?::?\d\d)?$)/;

const DATE_FORM = 'a date of the form YYYY-MM-DD';
const DATETIME_FORM = 'a date and time of the form YYYY-MM-DDThh:mm:ssZ, or with an offset';

const DAY = 86_400_000;
const MIN_INSTANT = Date.parse('0001-01-01T00:00:00.000Z');
const MAX_INSTANT = Date.parse('9999-12-31T23:59:59.999Z');
const TWO_DIGITS = Array.from({ length: 100 }, (_, value) => String(value).padStart(2, '0'));

function twoDigitsAt(text: string, index: number): number {
  return (text.charCodeAt(index) - 48) * 10 + text.charCodeAt(index + 1) - 48;
}

/** Whether text that starts with YYYY-MM-DD names a day of the calendar. */
function isRealDay(text: string): boolean {
  const year = twoDigitsAt(text, 0) * 100 + twoDigitsAt(text, 2);
  const month = twoDigitsAt(text, 5);
  const day = twoDigitsAt(text, 8);

  if (year < 1 || month < 1 || month > 12 || day < 1) return false;
  if (month !== 2) return day <= ([4, 6, 9, 11].includes(month) ? 30 : 31);

  return day <= (year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28);
}

/** `toISOString` by arithmetic, which is several times faster than the built-in. */
function isoText(date: Date): string | null {
  const instant = date.getTime();

  if (!(instant >= MIN_INSTANT && instant <= MAX_INSTANT)) return date.toJSON();

  const days = Math.floor(instant / DAY);
  const millisecond = (instant - days * DAY) | 0;

  // Years are counted from 1 March of the year 0, so that a leap day is the last of its year.
  const sinceOrigin = (days + 719_468) | 0;
  const era = (sinceOrigin / 146_097) | 0;
  const dayOfEra = sinceOrigin - era * 146_097;
  const leapDays = ((dayOfEra / 1460) | 0) - ((dayOfEra / 36_524) | 0) + ((dayOfEra / 146_096) | 0);
  const yearOfEra = ((dayOfEra - leapDays) / 365) | 0;
  const dayOfYear = dayOfEra - (365 * yearOfEra + (yearOfEra >> 2) - ((yearOfEra / 100) | 0));
  const sinceMarch = ((5 * dayOfYear + 2) / 153) | 0;

  const day = dayOfYear - (((153 * sinceMarch + 2) / 5) | 0) + 1;
  const month = sinceMarch < 10 ? sinceMarch + 3 : sinceMarch - 9;
  const year = era * 400 + yearOfEra + (month <= 2 ? 1 : 0);
  const second = (millisecond / 1000) | 0;

  return (
    `${TWO_DIGITS[(year / 100) | 0]}${TWO_DIGITS[year % 100]}-${TWO_DIGITS[month]}-${TWO_DIGITS[day]}` +
    `T${TWO_DIGITS[(second / 3600) | 0]}:${TWO_DIGITS[((second / 60) | 0) % 60]}:${TWO_DIGITS[second % 60]}` +
    `.${TWO_DIGITS[((millisecond % 1000) / 10) | 0]}${millisecond % 10}Z`
  );
}

function checkDatetime(json: unknown): string {
  if (typeof json !== 'string') refuseKind(DATETIME_FORM, json);
  if (CANONICAL_DATETIME.test(json) && isRealDay(json)) return json;

  const match = DATETIME.exec(json);
  if (!match) refuse(`must be ${DATETIME_FORM}`);

  const [, day = '', time = '00:00', second = '00', fraction = '', sign, hours, minutes] = match;

  if (!isRealDay(day)) refuse(`must be ${DATETIME_FORM}, on a day that exists`);

  const offset = sign ? `${sign}${hours}:${minutes ?? '00'}` : 'Z';
  const instant = Date.parse(
    `${day}T${time}:${second}.${fraction.padEnd(3, '0').slice(0, 3)}${offset}`,
  );

  if (instant < MIN_INSTANT || instant > MAX_INSTANT) refuse('must be in the years 1 to 9999');

  return new Date(instant).toISOString();
}

/** Whether `check` and `parse` drop digits of a valid datetime. */
export function isFinerThanMillisecond(text: string): boolean {
  return /\.\d{3}0*[1-9]/.test(text);
}

/** A canonical datetime with only so many digits of a second. Databases would round it instead. */
export function cutDatetime(text: string, digits: number): string {
  return digits >= 3 ? text : `${text.slice(0, 20 + digits).padEnd(23, '0')}Z`;
}

/** Reads the canonical form by position, which is several times faster than `Date.parse`. */
function decodeDatetime(json: JsonValue): Date {
  const text = json as string;
  const year = twoDigitsAt(text, 0) * 100 + twoDigitsAt(text, 2);

  // A store may use another format, and Date.UTC takes a year below 100 for one of the 1900s.
  if (text.length !== 24 || text[23] !== 'Z' || year < 100) return new Date(text);

  const day = Date.UTC(year, twoDigitsAt(text, 5) - 1, twoDigitsAt(text, 8));
  const second = (twoDigitsAt(text, 11) * 60 + twoDigitsAt(text, 14)) * 60 + twoDigitsAt(text, 17);

  return new Date(day + second * 1000 + twoDigitsAt(text, 20) * 10 + text.charCodeAt(22) - 48);
}

function encodeDatetime(value: unknown): JsonValue {
  return value instanceof Date ? isoText(value) : encodeAnything(value);
}

export const datetimeType: ValueType = {
  kind: 'datetime',
  jsonSchema: { type: 'string', format: 'date-time' },
  check: checkDatetime,
  parse: (text) => checkDatetime(text.replace(SPACE_FOR_PLUS, '+')),
  decode: decodeDatetime,
  encode: encodeDatetime,

  text(value: unknown): string {
    if (!(value instanceof Date)) return textOfString(value);

    const text = isoText(value);

    return text === null ? 'null' : '"' + text + '"';
  },
};

function checkDate(json: unknown): string {
  if (typeof json !== 'string') refuseKind(DATE_FORM, json);
  if (!DATE.test(json)) refuse(`must be ${DATE_FORM}`);
  if (!isRealDay(json)) refuse(`must be ${DATE_FORM}, on a day that exists`);

  return json;
}

function encodeDate(value: unknown): JsonValue {
  return value instanceof Date ? (isoText(value)?.slice(0, 10) ?? null) : encodeAnything(value);
}

/** A day is a string in the model too: a `Date` would shift with the time zone. */
export const dateType: ValueType = {
  kind: 'date',
  jsonSchema: { type: 'string', format: 'date' },
  check: checkDate,
  parse: checkDate,
  encode: encodeDate,
  text: (value) => textOfString(encodeDate(value)),
};
