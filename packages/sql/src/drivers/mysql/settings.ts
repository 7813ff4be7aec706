import type { TextQuery } from '../../dialects/dialect';
import type { Override, Overrides } from '../overrides';

/** Strict mode refuses a value that would be cut. */
const SQL_MODE = 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO,NO_ENGINE_SUBSTITUTION';

/** The session variables that the store's statements rely on, with their values as SQL. */
export const SESSION_VARIABLES = {
  time_zone: "'+00:00'",
  sql_mode: `'${SQL_MODE}'`,
  autocommit: '1',
  completion_type: "'NO_CHAIN'",
  sql_auto_is_null: '0',
  sql_select_limit: '18446744073709551615',
};

/** The modes that change what a query means. */
const QUERY_MODES = /EMPTY_STRING_IS_NULL|PAD_CHAR_TO_FULL_LENGTH|HIGH_NOT_PRECEDENCE|ORACLE/;

const MYSQL_STATE = [
  '@@sql_mode',
  "@@autocommit and not @@sql_auto_is_null and @@completion_type = 'NO_CHAIN'" +
    ` and @@sql_select_limit = ${SESSION_VARIABLES.sql_select_limit}`,
  "unix_timestamp('2020-01-01') = 1577836800 and unix_timestamp('2020-07-01') = 1593561600",
];

/** MySQL has no settings for one transaction, so the application's are kept in user variables. */
function mysqlOverride(mode: string, isShared: boolean): Override {
  // The application's own operators may rely on its other modes, such as ANSI_QUOTES.
  const kept = mode.split(',').filter((one) => /^\w+$/.test(one) && !QUERY_MODES.test(one));
  const variables = Object.entries({
    ...SESSION_VARIABLES,
    sql_mode: `'${[...kept, isShared ? 'STRICT_ALL_TABLES' : SQL_MODE].join(',')}'`,
  }).filter(([name]) => !(isShared && name === 'time_zone'));

  return {
    apply: [
      `set ${variables.map(([name, value]) => `@resourcery_${name} = @@${name}, ${name} = ${value}`).join(', ')}`,
    ],
    restore: [`set ${variables.map(([name]) => `${name} = @resourcery_${name}`).join(', ')}`],
  };
}

/**
 * Reads the settings of one of the application's connections. If it `isShared` with the application's
 * own statements while the store holds it, its time zone and its handling of the id 0 stay.
 */
export async function mysqlOverrides(query: TextQuery, isShared = false): Promise<Overrides> {
  const [[mode = '', isOrdinary, isInUtc] = []] = await query(
    `select ${MYSQL_STATE.map((sql, index) => `cast((${sql}) as char) as c${index}`).join(', ')}`,
  );

  // Start-up refuses this mode, so it must not be hidden by an override.
  if (mode.includes('NO_BACKSLASH_ESCAPES')) return {};

  const override = mysqlOverride(mode, isShared);

  if (isOrdinary !== '1' || QUERY_MODES.test(mode)) {
    return { read: override, write: override };
  }

  return (isShared || isInUtc === '1') && mode.includes('STRICT_') ? {} : { write: override };
}
