import type { ValueType } from '@resourcery/core';
import type { Scalar } from '@resourcery/store';
import { storedKindOf } from '@resourcery/store/internal';

import { databaseTypeOf, kindOf, type ColumnMetadata } from '../mapping/metadata';
import type { Comparer } from './dialect';

type Wrap = (sql: string) => string;

const same: Wrap = (sql) => sql;

/** Text in the order of its code points, whatever type and collation the column has. */
export const exactText: Wrap = (sql) => `(${sql})::text collate "C"`;

export function hasTimeZone(column: ColumnMetadata): boolean {
  return databaseTypeOf(column) === 'timestamp with time zone';
}

function comparedAs(type: string, key = same, equalityKey = key): Comparer {
  return {
    key,
    operand: (value, bind) => `${bind(value)}::${type}`,
    oneOf: (sql, values, bind) =>
      values.length === 1
        ? `${equalityKey(sql)} = ${bind(values[0])}::${type}`
        : `${equalityKey(sql)} = any(${bind(values)}::${type}[])`,
  };
}

function textComparer(column: ColumnMetadata): Comparer {
  // An index in the database's own collation serves equality, which is exact there too.
  const isPlain = /^(?:text|character varying)$/.test(databaseTypeOf(column)) && !column.collation;

  return comparedAs('text', exactText, isPlain ? same : exactText);
}

/** A column without a zone is in whatever zone pg takes it to be, so it is given a `Date`. */
function instantComparer(column: ColumnMetadata): Comparer {
  const type = hasTimeZone(column) ? 'timestamptz' : 'timestamp';
  const isFine = (column.precision ?? 6) > 3;

  const instantOf = (value: Scalar): string | Date => {
    const text = `${String(value).slice(0, 23)}Z`;

    return type === 'timestamptz' ? text : new Date(text);
  };

  return {
    key: same,
    microseconds: isFine
      ? (sql): string => `extract(microseconds from ${sql})::int % 1000`
      : undefined,

    operand(value, bind): string {
      const beyond = Number(String(value).slice(23, -1).padEnd(3, '0'));

      return `(${bind(instantOf(value))}::${type} + ${bind(beyond)}::int * interval '1 microsecond')`;
    },

    oneOf: (sql, values, bind) =>
      `${isFine ? `date_trunc('milliseconds', ${sql})` : sql} = any(${bind(values.map(instantOf))}::${type}[])`,
  };
}

export function postgresComparer(column: ColumnMetadata, type: ValueType | undefined): Comparer {
  const held = type && storedKindOf(type);
  const textAsNumber = comparedAs('numeric', (sql) => `(${sql})::text::numeric`);

  switch (kindOf(column)) {
    case 'integer':
    case 'bigint':
      return comparedAs(held === 'integer' || held === 'bigint' ? 'int8' : 'numeric');
    case 'float':
      // Widening 0.1 from single precision would give 0.10000000149.
      return databaseTypeOf(column) === 'real' ? textAsNumber : comparedAs('float8');
    case 'decimal':
      return comparedAs('numeric');
    case 'boolean':
      return comparedAs('boolean');
    case 'date':
      return comparedAs('date');
    case 'datetime':
      return instantComparer(column);
    case 'uuid':
      return held === 'uuid' ? comparedAs('uuid') : textComparer(column);
    default:
      return held === 'decimal' || held === 'integer' || held === 'number'
        ? textAsNumber
        : textComparer(column);
  }
}
