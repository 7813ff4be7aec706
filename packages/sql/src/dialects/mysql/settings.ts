/** Strict mode refuses a value that would be cut. */
export const SQL_MODE = 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO,NO_ENGINE_SUBSTITUTION';

/** The session variables that the store's statements rely on, with their values as SQL. */
export const SESSION_VARIABLES = {
  time_zone: "'+00:00'",
  sql_mode: `'${SQL_MODE}'`,
  autocommit: '1',
  completion_type: "'NO_CHAIN'",
  sql_auto_is_null: '0',
  sql_select_limit: '18446744073709551615',
};
