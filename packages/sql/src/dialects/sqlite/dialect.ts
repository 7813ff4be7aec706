import { foldCase } from '@resourcery/store/internal';
import { SqliteQueryCompiler } from 'kysely';

import { columnOfType } from '../../catalog/introspection';
import { capitalsOf } from '../case-variants';
import { quoteWith, type Dialect, type Expressions } from '../dialect';
import { sqliteDdl } from './ddl';
import { decimalKey, decimalKeySql } from './decimals';
import { diagnoseSqlite } from './errors';
import { introspectSqlite } from './introspect';
import { SQLITE_TYPES } from './types';

/** The function for regular expressions, which a driver has to add to its connections. */
export const MATCH_FUNCTION = 'resourcery_match';

const quote = quoteWith('"');

/** Any number of operands as one parameter, for `json_each`. */
function jsonList(operands: readonly unknown[]): string {
  const items = operands.map((item) => (typeof item === 'bigint' ? item : JSON.stringify(item)));

  return `[${items.join(',')}]`;
}

/** `like` ignores the case of ASCII letters and of no others. `glob` ignores none, so both cases are listed. */
function globOf(pattern: string, foldsCase: boolean): string {
  const text = foldsCase ? foldCase(pattern) : pattern;

  return text.replace(/\\(.)|./gsu, (token, escaped?: string) => {
    if (token === '%' || token === '_') return token === '%' ? '*' : '?';

    const character = escaped ?? token;
    const choices = character + (foldsCase ? capitalsOf(character).join('') : '');

    return choices !== character || '*?['.includes(character) ? `[${choices}]` : character;
  });
}

const expressions: Expressions = {
  exactText: (sql) => `cast(${sql} as text) collate binary`,
  computed(type, sql) {
    const declared = type === 'decimal' ? 'numeric' : SQLITE_TYPES[type].column;

    return { sql: `cast(${sql} as ${declared})`, column: columnOfType(declared) };
  },

  oneOf: (sql, operands, _codec, bind) =>
    `${sql} in (select value from json_each(${bind(jsonList(operands))}))`,
  like: (sql, pattern, foldsCase, bind) => `${sql} glob ${bind(globOf(pattern, foldsCase))}`,
  match: (sql, pattern, bind) => `${MATCH_FUNCTION}(${bind(pattern)}, cast(${sql} as text))`,
  holds(sql, _column, element, value, bind) {
    const test =
      element.kind === 'decimal'
        ? `${decimalKeySql('item.value')} = ${bind(decimalKey(value))}`
        : `item.value = json_extract(${bind(JSON.stringify(value))}, '$')`;

    return `exists (select 1 from json_each(${sql}) item where ${test})`;
  },
  length: (sql) => `json_array_length(${sql})`,
  orderNullable: (sql, descending) => `${sql} ${descending ? 'desc nulls first' : 'nulls last'}`,
};

export const sqlite: Dialect = {
  name: 'sqlite',
  syntax: {
    KyselyCompiler: SqliteQueryCompiler,
    quote,
    quoteTable: quote,
    placeholder: () => '?',
    count: BigInt,
  },
  types: SQLITE_TYPES,
  expressions,
  planner: {
    indexesNullsLast: true,
    selectsSkippedRows: false,
    comparesRows: false,
    prefersExists: false,
  },
  // A transaction is the only writer from its start, so there is nothing left to lock.
  transactions: { begin: ['begin immediate'], lock: '', survivesDuplicates: true },
  writes: {
    returning: ['insert', 'update'],
    defaultRow: 'default values',
    skipDuplicates: () => 'on conflict do nothing',
  },
  ddl: sqliteDdl,
  introspect: introspectSqlite,
  diagnose: diagnoseSqlite,
};
