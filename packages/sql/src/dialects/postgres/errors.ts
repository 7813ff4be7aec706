import type { Diagnosis, DriverError } from '../dialect';

/** By SQLSTATE, or by its class of two characters. */
const FAILURES: Readonly<Record<string, Diagnosis['failure']>> = {
  '08': 'unavailable',
  '22': 'value',
  '23': 'value',
  '23001': 'reference',
  '23502': 'required',
  '23503': 'reference',
  '23505': 'duplicate',
  '23P01': 'duplicate',
  // The server has become a standby.
  '25006': 'unavailable',
  '25P03': 'unavailable',
  '25P04': 'timeout',
  '40001': 'retry',
  '40P01': 'retry',
  // A missing privilege, or a row-level security policy.
  '42501': 'forbidden',
  '428C9': 'value',
  // A view's check option.
  '44000': 'forbidden',
  '53': 'unavailable',
  // Too large for an index, or too complex to run.
  '54': 'value',
  '55P03': 'retry',
  '57': 'unavailable',
  '57014': 'timeout',
  // A trigger has raised an exception.
  P0001: 'value',
};

/** pg's errors for a lost connection have no code. */
const LOST = /^Connection terminated|is not queryable$|^timeout exceeded when trying to connect/;

/** The same from libpq, under pg-native. */
const LOST_NATIVE =
  /server closed the connection unexpectedly|no connection to the server|could not (?:receive data from|send data to) server|SSL (?:SYSCALL error|connection has been closed)|terminating connection/;

/** The first column in `Key (a, "B")=(…)`, in whatever language the rest is. */
const KEY = /\(+(?:\w+\()*(?:"((?:[^"]|"")+)"|([^\s,:)]+))[^=]*=/;

export function diagnosePostgres(error: DriverError): Diagnosis | undefined {
  const { code = '', message, column, detail = error.messageDetail ?? '' } = error;
  const failure = FAILURES[code] ?? FAILURES[code.slice(0, 2)];

  if (!failure) {
    // pg's own limit, which an application sets with `query_timeout`.
    if (message === 'Query read timeout') return { failure: 'timeout' };

    return LOST.test(message) || LOST_NATIVE.test(message) ? { failure: 'unavailable' } : undefined;
  }

  if (code === '2200H') return { failure, isExhausted: true };

  const key = failure === 'duplicate' || failure === 'reference' ? KEY.exec(detail) : null;

  return { failure, columnOrIndex: column ?? key?.[1]?.replaceAll('""', '"') ?? key?.[2] };
}
