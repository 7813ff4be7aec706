import { cutDatetime } from '@resourcery/core/internal';
import type { Scalar } from '@resourcery/store';

import { identity, type Codec, type Wrap } from './codec';
import { throwUnreadable } from './decoders';

/** The zone of a datetime column that stores none. A wall-clock time is spelled as if it were UTC. */
export interface TimeZone {
  readonly toInstant: (wallClock: string) => Date;
  readonly toWallClock: (instant: Date) => Date;
  /** Whether the clock shows the same at an earlier instant, as it does after it is put back. */
  readonly isAmbiguous?: (instant: Date) => boolean;
}

/** What a database has to say about a datetime column. */
export interface DatetimeColumn {
  /** Selects `YYYY-MM-DDThh:mm:ss.ffffff`. */
  readonly select: Wrap;
  readonly toMilliseconds: Wrap;
  /** How many digits of a second it keeps. */
  readonly precision: number;
  /** By default, UTC. */
  readonly timeZone: TimeZone | undefined;
  /** Respells ISO 8601 for a database that does not take it. */
  readonly format?: (text: string) => string;
}

/** The zone of this process. */
export const LOCAL_TIME: TimeZone = {
  toInstant: (wallClock) => new Date(wallClock.slice(0, -1)),

  toWallClock(instant) {
    // getTimezoneOffset would drop the seconds that offsets had before standard time.
    const wallClock = new Date(0);

    wallClock.setUTCFullYear(instant.getFullYear(), instant.getMonth(), instant.getDate());
    wallClock.setUTCHours(instant.getHours(), instant.getMinutes(), instant.getSeconds());
    wallClock.setUTCMilliseconds(instant.getMilliseconds());

    return wallClock;
  },

  isAmbiguous: (instant) => new Date(instant).setHours(instant.getHours()) !== instant.getTime(),
};

/** The last microsecond that is shown as this millisecond. */
export function endOfMillisecond(datetime: Scalar): string {
  return String(datetime).replace(/(?<=\.\d{3})Z$/, '999Z');
}

/** Applies a conversion to a datetime, and keeps the digits that a `Date` would drop. */
function shift(datetime: string, convert: (text: string) => Date): string {
  const microseconds = /\.\d{3}(\d+)Z$/.exec(datetime)?.[1] ?? '';
  const milliseconds = datetime.replace(/(\.\d{3})\d+Z$/, '$1Z');

  return convert(milliseconds).toISOString().replace('Z', `${microseconds}Z`);
}

/** The parts of a codec for a database's own datetime type. */
export function datetimeParts(column: DatetimeColumn): Partial<Codec> {
  const { select, precision, timeZone, format = identity } = column;

  function read(raw: unknown): string {
    const text = String(raw);
    if (!/^\d{4}-(?!00)\d\d-(?!00)\d\dT/.test(text)) throwUnreadable('a date and time');

    return timeZone ? shift(`${text}Z`, timeZone.toInstant).slice(0, -1) : text;
  }

  const write = (text: string): string =>
    format(timeZone ? shift(text, (instant) => timeZone.toWallClock(new Date(instant))) : text);

  return {
    select,
    decode: (raw) => `${read(raw).slice(0, 23)}Z`,
    position: { select, decode: (raw) => `${read(raw).replace(/000$/, '')}Z` },
    encode: (value) => write(cutDatetime(value as string, precision)),
    toOperand: (value) => write(value as string),
    toMilliseconds: precision > 3 ? column.toMilliseconds : undefined,
    check: (value) =>
      timeZone?.isAmbiguous?.(new Date(value as string))
        ? 'falls in an hour that the local clock repeats, which its column cannot tell apart'
        : undefined,
  };
}
