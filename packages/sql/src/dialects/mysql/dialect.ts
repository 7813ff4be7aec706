import { StoreError } from '@resourcery/store';
import { foldCase } from '@resourcery/store/internal';
import { MysqlQueryCompiler } from 'kysely';

import { columnOfType } from '../../catalog/introspection';
import type { Wrap } from '../../codecs/codec';
import { foldsInto } from '../case-variants';
import type { Bind, Dialect, DialectName, Expressions } from '../dialect';
import { portableRegex } from '../portable-regex';
import { mysqlDdl, quote } from './ddl';
import { diagnoseMysql } from './errors';
import { introspectMysql } from './introspect';
import { DECIMAL, mysqlTypes } from './types';

/** A longer list, or one in a statement that has many parameters, is sent as one JSON array. */
const MAX_LIST_LENGTH = 512;
const MAX_PARAMETERS = 2048;

/** The capitals that `lower` knows in every version: Latin-1, and basic Greek and Cyrillic. */
const WELL_KNOWN = /[A-Z\u00c0-\u00de\u0391-\u03ab\u0400-\u042f]/;
const MAX_REPLACEMENTS = 100;

/** The maximum number of steps that a regular expression may take on one row. */
const MAX_REGEX_STEPS = 1_000_000;

function itemsOf(json: string, type: string): string {
  return `json_table(${json}, '$[*]' columns (item ${type} path '$')) items`;
}

/** Repeats the last item up to a power of two, so that there are few distinct statements to prepare. */
function padded(items: readonly unknown[]): unknown[] {
  const length = 2 ** Math.ceil(Math.log2(items.length));

  return Array.from({ length }, (_, index) => items[Math.min(index, items.length - 1)]);
}

function lowered(sql: string, folded: string, bind: Bind): string {
  const rare = foldsInto(folded).filter(([capital]) => !WELL_KNOWN.test(capital));

  if (rare.length > MAX_REPLACEMENTS) {
    throw new StoreError('query', 'The text has too many different letters to ignore their case.');
  }

  return `lower(${rare.reduce((inner, [from, to]) => `replace(${inner}, ${bind(from)}, ${bind(to)})`, sql)})`;
}

/** Some values of `sql_mode` turn the backslash escape off, so the pattern uses `!` instead. */
function withCustomEscape(pattern: string): string {
  return pattern.replace(/\\(.)|!/gsu, (token, escaped?: string) => `!${escaped ?? token}`);
}

/**
 * MariaDB's regular expressions backtrack, and one that runs out of steps reports no match. So a row
 * must match the pattern or its opposite, or else an overflow ends the statement. MySQL needs none
 * of this, since it has `regexp_time_limit`.
 */
function boundedMatch(text: string, sql: string, pattern: string, bind: Bind): string {
  const regex = portableRegex(pattern, '\\z');
  const wanted = bind(`(*LIMIT_MATCH=${MAX_REGEX_STEPS})${regex}`);
  const opposite = bind(`(*LIMIT_MATCH=${MAX_REGEX_STEPS})\\A(?![\\s\\S]*?(?:${regex}))`);

  return `case when ${text} regexp ${wanted} then 1 when ${text} regexp ${opposite} then 0 else exp(1000 + length(${sql})) end > 0`;
}

/** `collation` is the one that compares by code point and does not pad with spaces. */
function dialectWith(name: DialectName, collation: string): Dialect {
  const exactText: Wrap = (sql) => `convert(${sql} using utf8mb4) collate ${collation}`;
  const textType = `longtext character set utf8mb4 collate ${collation}`;
  const types = mysqlTypes(exactText);

  const expressions: Expressions = {
    exactText,
    computed: (type, sql) => ({
      sql: type === 'string' ? `(${exactText(sql)})` : sql,
      column: columnOfType(types[type].column),
    }),

    oneOf(sql, operands, { operand, operandType = textType }, bind): string {
      if (operands.length <= MAX_LIST_LENGTH && bind.values.length < MAX_PARAMETERS) {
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

      return `${text} like ${bind(withCustomEscape(wanted))} escape '!'`;
    },

    match: (sql, pattern, bind) =>
      name === 'mariadb'
        ? boundedMatch(exactText(sql), sql, pattern, bind)
        : `${exactText(sql)} regexp ${bind(portableRegex(pattern, '\\z'))}`,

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
  };

  return {
    name,
    syntax: {
      KyselyCompiler: MysqlQueryCompiler,
      quote,
      quoteTable: quote,
      placeholder: () => '?',
      // MySQL takes neither a double nor, where the driver writes it into the text, a string.
      count: BigInt,
    },
    types,
    expressions,
    planner: {
      indexesNullsLast: false,
      selectsSkippedRows: false,
      comparesRows: false,
      prefersExists: false,
    },
    transactions: {
      begin: ['set transaction isolation level read committed', 'start transaction'],
      lock: ' for update',
      survivesDuplicates: true,
    },
    writes: {
      returning: name === 'mariadb' ? ['insert'] : [],
      defaultRow: '() values ()',
      skipDuplicates: (column) => `on duplicate key update ${column} = ${column}`,
      lastId: 'cast(last_insert_id() as char)',
    },
    ddl: mysqlDdl(types, collation),
    introspect: introspectMysql,
    diagnose: diagnoseMysql,
  };
}

export const mysql = dialectWith('mysql', 'utf8mb4_0900_bin');
export const mariadb = dialectWith('mariadb', 'utf8mb4_nopad_bin');
