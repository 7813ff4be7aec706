import { foldCase } from '@resourcery/store/internal';
import { PostgresQueryCompiler } from 'kysely';

import { columnOfType } from '../../catalog/introspection';
import { identity } from '../../codecs/codec';
import { foldsInto } from '../case-variants';
import type { Dialect, Expressions, Writes } from '../dialect';
import { portableRegex } from '../portable-regex';
import { postgresDdl } from './ddl';
import { diagnosePostgres } from './errors';
import { introspectPostgres, quote, quoteTable } from './introspect';
import { exactText, itemCodec, POSTGRES_TYPES } from './types';

const expressions: Expressions = {
  exactText,
  computed(type, sql) {
    const { column } = POSTGRES_TYPES[type];

    return { sql: `(${sql}::${column})`, column: columnOfType(column) };
  },

  oneOf: (sql, operands, { operandType }, bind) =>
    `${sql} = any(${bind(operands)}${operandType ? `::${operandType}[]` : ''})`,

  like(sql, pattern, foldsCase, bind) {
    if (!foldsCase) return `${exactText(sql)} like ${bind(pattern)}`;

    const folded = foldCase(pattern);
    const pairs = foldsInto(folded);
    const [from, to] = [0, 1].map((side) => bind(pairs.map((pair) => pair[side]).join('')));

    return `translate(${exactText(sql)}, ${from}, ${to}) like ${bind(folded)}`;
  },

  match: (sql, pattern, bind) => `${exactText(sql)} ~ ${bind(portableRegex(pattern, '\\Z'))}`,

  holds(sql, column, element, value, bind) {
    const item = itemCodec(element, column);

    if (item) {
      if (Number.isNaN(item.offset?.(value))) return 'false';

      const key = item.hasLooseEquality
        ? exactText('item')
        : (item.toMilliseconds ?? item.key)('item');

      return `exists (select from unnest(${sql}) item where ${key} = ${item.operand(bind(item.toOperand(value)))})`;
    }

    return element.kind === 'decimal'
      ? `exists (select from jsonb_array_elements_text(${sql}::jsonb) item where item::numeric = ${bind(value)}::numeric)`
      : `${sql}::jsonb @> ${bind(JSON.stringify([value]))}::jsonb`;
  },

  length: (sql, { type }) =>
    `${type.startsWith('_') ? `cardinality(${sql})` : `jsonb_array_length(${sql}::jsonb)`}::int8`,
  orderNullable: (sql, descending) => (descending ? `${sql} desc` : sql),
};

const writes: Writes = {
  returning: ['insert', 'update'],
  defaultRow: 'default values',
  skipDuplicates: () => 'on conflict do nothing',

  advanceSequence: ({ sql }, id, bind) =>
    `select setval(seqrelid, taken)::text from (select max(${id.sql})::int8 as taken from ${sql}) ids` +
    ` join pg_sequence on seqrelid = pg_get_serial_sequence(${bind(sql)}, ${bind(id.info.name)})::regclass` +
    ` where taken > coalesce(pg_sequence_last_value(seqrelid), seqstart - 1)`,

  // A view without triggers passes a write on to tables that may have a policy.
  findPolicy: ({ sql }, bind) =>
    `select 1 from pg_class where oid = ${bind(sql)}::regclass and (row_security_active(oid) or relkind = 'v' and not relhastriggers)`,
};

export const postgres: Dialect = {
  name: 'postgres',
  syntax: {
    KyselyCompiler: PostgresQueryCompiler,
    quote,
    quoteTable,
    placeholder: (position) => `$${position}`,
    count: identity,
  },
  types: POSTGRES_TYPES,
  expressions,
  planner: {
    indexesNullsLast: true,
    selectsSkippedRows: true,
    comparesRows: true,
    prefersExists: true,
  },
  transactions: {
    begin: ['begin isolation level read committed'],
    // Unlike "for update", this lets other transactions point new rows at the locked one.
    lock: ' for no key update',
    seal: ' for update',
    survivesDuplicates: false,
  },
  writes,
  ddl: postgresDdl,
  introspect: introspectPostgres,
  diagnose: diagnosePostgres,
};
