import type { ValueType } from '@resourcery/core';
import {
  StoreError,
  type Column,
  type Comparison,
  type Filter,
  type Scalar,
} from '@resourcery/store';

import { identity } from '../codecs/codec';
import { endOfMillisecond } from '../codecs/datetimes';
import { fromKysely, toKysely } from './extensions';
import { allOf, anyOf, FALSE, termOf, type Term } from './fragments';
import type { StatementBuilder, TableRef } from './statement-builder';

/** Up to this many datetimes in a list each get a range of their own. */
const MAX_RANGES = 50;

type ColumnFilter = Extract<Filter, { column: Column }>;

/** The ids that a filter asks for, if that is all it does. */
export function idsIn(filter: Filter): readonly Scalar[] | undefined {
  if (!('column' in filter) || filter.column.kind !== 'id') return undefined;
  if (filter.kind === 'in') return filter.values;

  return filter.kind === 'compare' && filter.comparison === 'eq' ? [filter.value] : undefined;
}

/** A datetime equals the millisecond that it is shown as. A range lets an index find that. */
function isShownAs(builder: StatementBuilder, term: Term, given: readonly Scalar[]): string {
  const { convert, toMilliseconds } = term.codec;
  const values = convert ? given.map(convert).filter((value) => value !== null) : given;

  if (!toMilliseconds) return builder.oneOf(term, values);

  const between = (first: Scalar, last: Scalar): string =>
    allOf([
      builder.compare(term, 'gte', first),
      builder.compare(term, 'lte', endOfMillisecond(last)),
    ]);

  if (values.length <= MAX_RANGES) return anyOf(values.map((value) => between(value, value)));

  const sorted = values.map(String).sort();

  return allOf([
    between(sorted[0] as string, sorted.at(-1) as string),
    builder.oneOf({ ...term, sql: toMilliseconds(term.sql) }, values),
  ]);
}

function compareAsShown(
  builder: StatementBuilder,
  term: Term,
  comparison: Comparison,
  given: Scalar,
): string {
  if (comparison === 'eq') return isShownAs(builder, term, [given]);

  const { convert = identity, toMilliseconds } = term.codec;
  const value = convert(given);
  if (value === null) return FALSE;

  const coversMillisecond = toMilliseconds && (comparison === 'gt' || comparison === 'lte');

  return builder.compare(term, comparison, coversMillisecond ? endOfMillisecond(value) : value);
}

function commaSeparatedHolds(
  { dialect, bind }: StatementBuilder,
  sql: string,
  value: Scalar,
): string {
  if (String(value).includes(',')) return FALSE;

  const item = String(value).replace(/[\\%_]/g, '\\$&');
  const patterns = [item, `${item},%`, `%,${item}`, `%,${item},%`];

  return allOf([
    `length(${sql}) > 0`,
    anyOf(patterns.map((pattern) => dialect.expressions.like(sql, pattern, false, bind))),
  ]);
}

function commaSeparatedLength(sql: string): string {
  return `(length(${sql}) - length(replace(${sql}, ',', '')) + case when length(${sql}) > 0 then 1 else 0 end)`;
}

/** Compiles a condition on one id or attribute. */
export function columnCondition(
  builder: StatementBuilder,
  ref: TableRef,
  filter: ColumnFilter,
): string {
  const ids = idsIn(filter);
  if (ids) return builder.keyIn(ref.primaryKey, ids);

  const { catalog, dialect, extensions, bind } = builder;
  const { expressions } = dialect;
  const column = catalog.columnOf(filter.column.schema, filter.column.property);
  const term = termOf(ref.alias, column);
  const { sql } = term;
  const isCommaSeparated = column.info.format === 'comma-separated';

  switch (filter.kind) {
    case 'null':
      return `${sql} is null`;

    case 'compare':
      return compareAsShown(builder, term, filter.comparison, filter.value);

    case 'in':
      return isShownAs(builder, term, filter.values);

    case 'like':
      return expressions.like(sql, filter.pattern, filter.foldsCase, bind);

    case 'match':
      return expressions.match(sql, filter.pattern, bind);

    case 'holds':
      return isCommaSeparated
        ? commaSeparatedHolds(builder, sql, filter.value)
        : expressions.holds(sql, column.info, column.type.element as ValueType, filter.value, bind);

    case 'length': {
      const length = isCommaSeparated
        ? commaSeparatedLength(sql)
        : expressions.length(sql, column.info);

      return `${length} = ${builder.count(filter.length)}`;
    }

    case 'custom': {
      const operator = extensions.operators[filter.operator];
      if (!operator) throw new StoreError('query', 'The store does not know this operator.');

      return `${sql} is not null and ${fromKysely(dialect.syntax, operator(toKysely(sql), filter.value), bind)}`;
    }
  }
}
