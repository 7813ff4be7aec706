import { VALUE_TYPES } from '@resourcery/core/internal';
import { StoreError, type Position, type Scalar, type SortKey } from '@resourcery/store';

import type { Codec } from '../codecs/codec';
import { codecFor } from '../dialects/type-table';
import { conditionOf } from './conditions';
import { fromKysely, toKysely } from './extensions';
import { allOf, anyOf, termOf, type Term } from './fragments';
import { correlatedRelatives, joinRelation } from './relations';
import type { StatementBuilder, TableRef } from './statement-builder';

/** One key of an order, compiled. */
export interface OrderTerm extends Term {
  readonly nullable: boolean;
  readonly descending: boolean;
  readonly isIndexed?: boolean | undefined;
}

function orderTermOf(builder: StatementBuilder, ref: TableRef, key: SortKey): OrderTerm {
  const { by, descending } = key;
  const [step, ...path] = key.path;

  if (step) {
    const join = joinRelation(builder, ref, step.relationship, step.target);
    const { sql, codec } = orderTermOf(builder, join.target, { ...key, path });
    const relative = correlatedRelatives(join, conditionOf(builder, join.target, step.filter));

    return { sql: `(select ${sql} ${relative} limit 1)`, codec, nullable: true, descending };
  }

  if (by.kind !== 'custom') {
    const column = builder.catalog.columnOf(by.schema, by.property);
    const nullable = by.kind !== 'id' && column.info.nullable;

    return { ...termOf(ref.alias, column), nullable, descending, isIndexed: column.info.isIndexed };
  }

  const custom = builder.extensions.sortKey(by.schema, by.name);
  if (!custom) throw new StoreError('query', 'The store does not know this sort key.');

  const expression = custom.value((property) =>
    toKysely(termOf(ref.alias, builder.catalog.columnOf(by.schema, property)).sql),
  );

  const { syntax, expressions, types } = builder.dialect;
  const { sql, column } = expressions.computed(
    custom.type,
    fromKysely(syntax, expression, builder.bind),
  );
  const codec = codecFor(types, VALUE_TYPES[custom.type], column) as Codec;

  return { sql, codec, nullable: true, descending };
}

export function orderTerms(
  builder: StatementBuilder,
  ref: TableRef,
  sort: readonly SortKey[],
): OrderTerm[] {
  return sort.map((key) => orderTermOf(builder, ref, key));
}

export function orderBy({ dialect }: StatementBuilder, terms: readonly OrderTerm[]): string {
  const keys = terms.map(({ sql, codec, nullable, descending }) =>
    nullable
      ? dialect.expressions.orderNullable(codec.sortKey(sql), descending)
      : codec.sortKey(sql) + (descending ? ' desc' : ''),
  );

  return keys.length === 0 ? '' : ` order by ${keys.join(', ')}`;
}

/** `(a, b) > (x, y)`, where that means the same as the order does. */
function rowComparison(
  builder: StatementBuilder,
  terms: readonly OrderTerm[],
  position: Position,
): string | undefined {
  const descending = terms[0]?.descending;

  const isUniform = terms.every(
    (term, index) =>
      term.descending === descending &&
      position[index] !== null &&
      !term.codec.offset &&
      (descending || index === 0 || !term.nullable),
  );

  if (!isUniform || !builder.dialect.planner.comparesRows) return undefined;

  const keys = terms.map(({ sql, codec }) => codec.sortKey(sql));
  const operands = terms.map((term, index) => builder.sortOperand(term, position[index] as Scalar));

  return `(${keys.join(', ')}) ${descending ? '<' : '>'} (${operands.join(', ')})`;
}

/**
 * The rows that sort after a position, as conditions that each cover one range of an index.
 * There are two where both values and nulls are still to come.
 */
function rangesAfter(
  builder: StatementBuilder,
  terms: readonly OrderTerm[],
  position: Position,
): string[] {
  const [term, ...laterTerms] = terms;
  const [value = null, ...laterValues] = position;
  if (!term) return [];

  const { nullable, descending } = term;
  const sql = term.codec.sortKey(term.sql);
  const tieBreak = (): string => anyOf(rangesAfter(builder, laterTerms, laterValues));

  if (value === null) {
    return [allOf([`${sql} is null`, tieBreak()]), ...(descending ? [`${sql} is not null`] : [])];
  }

  const nulls = nullable && !descending ? [`${sql} is null`] : [];
  const beyond = (): string => builder.compare(term, descending ? 'lt' : 'gt', value);

  if (laterTerms.length === 0) return [beyond(), ...nulls];

  const values =
    rowComparison(builder, terms, position) ??
    allOf([
      builder.compare(term, descending ? 'lte' : 'gte', value),
      anyOf([beyond(), tieBreak()]),
    ]);

  return [values, ...nulls];
}

/** A cursor's values, as their columns hold them. */
function storedPosition(terms: readonly OrderTerm[], position: Position): Position {
  return position.map((value, index) => {
    const convert = terms[index]?.codec.convert;

    return convert && value !== null ? convert(value) : value;
  });
}

/** The parts of the order that a query covers. In each, the first key is always null or never. */
export function keysetRanges(
  builder: StatementBuilder,
  terms: readonly OrderTerm[],
  after: Position | undefined,
): string[] | undefined {
  const [first] = terms;

  if (after) return rangesAfter(builder, terms, storedPosition(terms, after));
  if (!first?.nullable || !first.isIndexed || builder.dialect.planner.indexesNullsLast) {
    return undefined;
  }

  return [`${first.sql} is not null`, `${first.sql} is null`];
}

/** The rows that sort before a position. */
export function sortsBefore(
  builder: StatementBuilder,
  terms: readonly OrderTerm[],
  position: Position,
): string {
  const reversed = terms.map((term) => ({ ...term, descending: !term.descending }));

  return anyOf(rangesAfter(builder, reversed, storedPosition(terms, position)));
}
