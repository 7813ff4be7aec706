import { applySettings, HAS_EXACT_OUTPUT } from '@resourcery/store/internal';

import type { Ask } from '../dialect';
import type { DialectName } from '../dialects';
import { SESSION_VARIABLES, SQL_MODE } from '../mysql/settings';
import { postgres } from '../postgres/dialect';

/** Statements to run when a connection is borrowed, and before it is given back. */
export interface Override {
  readonly apply: readonly string[];
  readonly restore: readonly string[];
}

/** What it takes to use the application's connections. Nothing, if their settings are right. */
export interface Overrides {
  readonly read?: Override | undefined;
  readonly write?: Override | undefined;
  /** Replaces the dialect's statements that start a transaction. */
  readonly begin?: readonly string[] | undefined;
}

const IS_IN_UTC = `(timestamptz '2020-01-01 00:00Z' = timestamp '2020-01-01' and timestamptz '2020-07-01 00:00Z' = timestamp '2020-07-01')::text`;

async function postgresOverrides(ask: Ask): Promise<Overrides> {
  const [[isExact, isInUtc] = []] = await ask(
    `select ${HAS_EXACT_OUTPUT} as c0, ${IS_IN_UTC} as c1`,
  );
  const begin = [...postgres.begin, `select ${applySettings('transaction')}`];

  if (isExact !== 'true') return { begin, read: { apply: begin, restore: ['commit'] } };

  return isInUtc === 'true' ? {} : { begin };
}

/** The modes that change what a query means. */
const QUERY_MODES = /EMPTY_STRING_IS_NULL|PAD_CHAR_TO_FULL_LENGTH|HIGH_NOT_PRECEDENCE|ORACLE/;

const MYSQL_STATE = [
  '@@sql_mode',
  "@@autocommit and not @@sql_auto_is_null and @@completion_type = 'NO_CHAIN'" +
    ` and @@sql_select_limit = ${SESSION_VARIABLES.sql_select_limit}`,
  "unix_timestamp('2020-01-01') = 1577836800 and unix_timestamp('2020-07-01') = 1593561600",
];

/** MySQL has no settings for one transaction, so the application's are kept in user variables. */
function mysqlOverride(mode: string): Override {
  // The application's own operators may rely on its other modes, such as ANSI_QUOTES.
  const kept = mode.split(',').filter((one) => /^\w+$/.test(one) && !QUERY_MODES.test(one));
  const variables = Object.entries({
    ...SESSION_VARIABLES,
    sql_mode: `'${[...kept, SQL_MODE].join(',')}'`,
  });

  return {
    apply: [
      `set ${variables.map(([name, value]) => `@resourcery_${name} = @@${name}, ${name} = ${value}`).join(', ')}`,
    ],
    restore: [`set ${variables.map(([name]) => `${name} = @resourcery_${name}`).join(', ')}`],
  };
}

async function mysqlOverrides(ask: Ask): Promise<Overrides> {
  const [[mode = '', isOrdinary, isInUtc] = []] = await ask(
    `select ${MYSQL_STATE.map((sql, index) => `cast((${sql}) as char) as c${index}`).join(', ')}`,
  );

  // Start-up refuses this mode, and has to see it for that.
  if (mode.includes('NO_BACKSLASH_ESCAPES')) return {};

  const override = mysqlOverride(mode);

  if (isOrdinary !== '1' || QUERY_MODES.test(mode)) {
    return { read: override, write: override };
  }

  return isInUtc === '1' && mode.includes('STRICT_') ? {} : { write: override };
}

/** Reads the settings of one of the application's connections, which stands for them all. */
export function findOverrides(dialect: DialectName, ask: Ask): Promise<Overrides> {
  if (dialect === 'sqlite') return Promise.resolve({});

  return dialect === 'postgres' ? postgresOverrides(ask) : mysqlOverrides(ask);
}
