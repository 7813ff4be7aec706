import { VALUE_TYPES } from '@resourcery/core/internal';
import { StoreError } from '@resourcery/store';
import { diagnoseMysql, foldCase, foldsInto, portableRegex } from '@resourcery/store/internal';
import { MysqlQueryCompiler } from 'kysely';

import type { Bind } from '../../compile/statement';
import type { Codec, Wrap } from '../../values/codec';
import { columnOfType, type Dialect } from '../dialect';
import { DECIMAL, mysqlCodec } from './codecs';
import { columnType, createTables, quote, TYPES } from './definitions';
import { introspectMysql } from './introspect';

/** A longer list, or one in a statement that has many parameters, travels as one JSON array. */
const LONGEST_LIST = 512;
const MOST_PARAMETERS = 2048;

/** The capitals that `lower` knows in every version: Latin-1, and basic Greek and Cyrillic. */
const WELL_KNOWN = /[A-Z\u00c0-\u00de\u0391-\u03ab\u0400-\u042f]/;
const MOST_REPLACEMENTS = 100;

/** What a regular expression may spend on one row. */
const MOST_STEPS = 1_000_000;

function itemsOf(json: string, type: string): string {
  return `json_table(${json}, '$[*]' columns (item ${type} path '$')) items`;
}

/** Repeats the last item up to a power of two, so that lists come in few shapes. */
function padded(items: readonly unknown[]): unknown[] {
  const length = 2 ** Math.ceil(Math.log2(items.length));

  return Array.from({ length }, (_, index) => items[Math.min(index, items.length - 1)]);
}

function lowered(sql: string, folded: string, bind: Bind): string {
  const rare = foldsInto(folded).filter(([capital]) => !WELL_KNOWN.test(capital));

  if (rare.length > MOST_REPLACEMENTS) {
    throw new StoreError('query', 'The text has too many different letters to ignore their case.');
  }

  return `lower(${rare.reduce((inner, [from, to]) => `replace(${inner}, ${bind(from)}, ${bind(to)})`, sql)})`;
}

/** The backslash is no escape under every `sql_mode`, so the pattern is given another. */
function withOwnEscape(pattern: string): string {
  return pattern.replace(/\\(.)|!/gsu, (token, escaped?: string) => `!${escaped ?? token}`);
}

/** `collation` is the one that compares by code point and does not pad with spaces. */
function dialectWith(collation: string): Dialect {
  const exactText: Wrap = (sql) => `convert(${sql} using utf8mb4) collate ${collation}`;
  const textType = `longtext character set utf8mb4 collate ${collation}`;

  return {
    Compiler: MysqlQueryCompiler,
    quote,
    quoteTable: quote,
    placeholder: () => '?',

    columnType,
    numbering: 'auto_increment',
    createTables: (definitions) => createTables(definitions, collation),
    introspect: introspectMysql,

    codecFor: (type, column) => mysqlCodec(type, column, exactText),
    computed: (type, sql) => ({
      sql: type === 'string' ? `(${exactText(sql)})` : sql,
      codec: mysqlCodec(VALUE_TYPES[type], columnOfType(TYPES[type]), exactText) as Codec,
    }),
    exactText,

    // MySQL takes neither a double nor, where the driver writes it into the text, a string.
    count: BigInt,

    oneOf(sql, operands, { operand, operandType = textType }, bind): string {
      if (operands.length <= LONGEST_LIST && bind.values.length < MOST_PARAMETERS) {
        return `${sql} in (${padded(operands)
          .map((one) => operand(bind(one)))
          .join(', ')})`;
      }

      const items = itemsOf(bind(JSON.stringify(operands)), operandType);

      return `${sql} in (select ${operand('items.item')} from ${items})`;
    },

    like(sql, pattern, foldsCase, bind): string {
      const wanted = foldsCase ? foldCase(pattern) : pattern;
      const text = foldsCase ? lowered(exactText(sql), wanted, bind) : exactText(sql);

      return `${text} like ${bind(withOwnEscape(wanted))} escape '!'`;
    },

    match: (sql, pattern, bind) =>
      `${exactText(sql)} regexp ${bind(portableRegex(pattern, '\\z'))}`,

    holds(sql, _column, { kind }, value, bind): string {
      // json_contains compares decimals by their spelling, and other numbers only roughly.
      if (kind !== 'decimal' && typeof value !== 'number') {
        return `json_contains(${exactText(sql)}, ${bind(JSON.stringify(value))})`;
      }

      const type = kind === 'decimal' ? DECIMAL : 'double';

      return `exists (select 1 from ${itemsOf(sql, type)} where items.item = cast(${bind(value)} as ${type}))`;
    },

    length: (sql) => `json_length(${sql})`,
    orderNullable: (sql, descending) =>
      descending ? `${sql} is null desc, ${sql} desc` : `${sql} is null, ${sql}`,
    indexesNullsLast: false,
    comparesRows: false,
    prefersExists: false,

    begin: ['set transaction isolation level read committed', 'start transaction'],
    lock: ' for update',
    returning: [],
    defaultRow: '() values ()',
    skipDuplicates: (column) => `on duplicate key update ${column} = ${column}`,
    survivesDuplicates: true,
    lastId: 'cast(last_insert_id() as char)',
    diagnose: diagnoseMysql,
  };
}

/** MySQL bounds the work of a regular expression by itself, with `regexp_time_limit`. */
export const mysql = dialectWith('utf8mb4_0900_bin');

export const mariadb: Dialect = {
  ...dialectWith('utf8mb4_nopad_bin'),

  // Its regular expressions backtrack, and one that runs out of steps reports no match. So a row
  // must match the pattern or its opposite, or else the statement is ended by an overflow.
  match(sql, pattern, bind) {
    const text = mariadb.exactText(sql);
    const regex = portableRegex(pattern, '\\z');
    const wanted = bind(`(*LIMIT_MATCH=${MOST_STEPS})${regex}`);
    const opposite = bind(`(*LIMIT_MATCH=${MOST_STEPS})\\A(?![\\s\\S]*?(?:${regex}))`);

    return `case when ${text} regexp ${wanted} then 1 when ${text} regexp ${opposite} then 0 else exp(1000 + length(${sql})) end > 0`;
  },

  returning: ['insert'],
};
