import { VALUE_TYPES } from '@resourcery/core/internal';
import {
  decimalKey,
  decimalKeySql,
  diagnoseSqlite,
  globOf,
  jsonList,
  storedKindOf,
  type StoredKind,
} from '@resourcery/store/internal';
import { SqliteQueryCompiler } from 'kysely';

import { createTable } from '../../tables/definitions';
import { keysOf, type Index, type SqlTable, type TableColumn } from '../../tables/table';
import type { Codec } from '../../values/codec';
import { columnOfType, quoteWith, type Dialect } from '../dialect';
import { sqliteCodec } from './codecs';
import { introspectSqlite } from './introspect';

/** The function that the store adds to its own connections. */
export const MATCH_FUNCTION = 'resourcery_match';

/** A type that has "text" in its name keeps its values exactly as they are given. */
const TYPES: Readonly<Record<StoredKind, string>> = {
  string: 'text',
  uuid: 'text',
  integer: 'integer',
  bigint: 'integer',
  boolean: 'integer',
  number: 'real',
  decimal: 'decimal_text',
  datetime: 'datetime_text',
  date: 'date_text',
  json: 'json_text',
  array: 'json_text',
};

const quote = quoteWith('"');

function createIndex(table: SqlTable, index: Index): string {
  const { name, isUnique } = index;
  const keyOf = ({ type, sql }: TableColumn): string =>
    (sqliteCodec(type, columnOfType(TYPES[storedKindOf(type)])) as Codec).key(sql);

  return `create ${isUnique ? 'unique ' : ''}index ${quote(name)} on ${table.sql} (${keysOf(index, keyOf)})`;
}

export const sqlite: Dialect = {
  Compiler: SqliteQueryCompiler,
  quote,
  quoteTable: quote,
  placeholder: () => '?',

  columnType: ({ type }) => TYPES[storedKindOf(type)],
  numbering: 'autoincrement',
  createTables: (definitions) =>
    definitions.flatMap(({ table, lines, foreignKeys }) => [
      createTable(table, [...lines, ...foreignKeys]),
      ...table.indexes.map((index) => createIndex(table, index)),
    ]),
  introspect: introspectSqlite,

  codecFor: sqliteCodec,
  computed(type, sql) {
    const declared = type === 'decimal' ? 'numeric' : TYPES[type];

    return {
      sql: `cast(${sql} as ${declared})`,
      codec: sqliteCodec(VALUE_TYPES[type], columnOfType(declared)) as Codec,
    };
  },
  exactText: (sql) => `cast(${sql} as text) collate binary`,

  count: BigInt,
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
  indexesNullsLast: true,
  comparesRows: false,
  prefersExists: false,

  // A transaction is the only writer from its start, so there is nothing left to lock.
  begin: ['begin immediate'],
  lock: '',
  returning: ['insert', 'update'],
  defaultRow: 'default values',
  skipDuplicates: () => 'on conflict do nothing',
  survivesDuplicates: true,
  diagnose: diagnoseSqlite,
};
