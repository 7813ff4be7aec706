// The PostgreSQL settings that change the values that a store reads or writes.

/**
 * An expression for whether floats are sent with all their digits, and dates in the ISO style, as
 * `'true'` or `'false'`.
 */
export const HAS_EXACT_OUTPUT = `(current_setting('extra_float_digits')::int > 0 and current_setting('DateStyle') like 'ISO%')::text`;

/**
 * An expression that makes the output exact and sets the time zone, for the session or only for
 * the transaction. The zone decides what `now()` stores in a column that has none. It is given in
 * hours east of UTC.
 */
export function applySettings(scope: 'session' | 'transaction', utcOffset = 0): string {
  return Object.entries({ TimeZone: utcOffset || 'UTC', extra_float_digits: 3, DateStyle: 'ISO' })
    .map(([name, value]) => `set_config('${name}', '${value}', ${scope === 'transaction'})`)
    .join(' || ');
}
