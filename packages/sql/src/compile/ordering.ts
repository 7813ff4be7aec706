import { StoreError, type Position, type Scalar, type SortKey } from '@resourcery/store';
import { sql as kyselySql } from 'kysely';

import { columnOf } from '../tables/table';
import { conditionOf } from './conditions';
import { relativesAlong, routeOf } from './relations';
import { allOf, anyOf, termOf, type Scope, type Source, type Term } from './scope';

/** One key of an order, compiled. */
export interface OrderTerm extends Term {
  readonly nullable: boolean;
  readonly descending: boolean;
  readonly isIndexed?: boolean | undefined;
}

function valueOf(scope: Scope, source: Source, key: SortKey): OrderTerm {
  const { by, descending } = key;
  const [step, ...path] = key.path;

  if (step) {
    const route = routeOf(scope, source, step.relationship, step.target);
    const { sql, codec } = valueOf(scope, route.target, { ...key, path });
    const relative = relativesAlong(route, conditionOf(scope, route.target, step.filter));

    return { sql: `(select ${sql} ${relative} limit 1)`, codec, nullable: true, descending };
  }

  if (by.kind !== 'custom') {
    const column = columnOf(source.table, by.property);
    const nullable = by.kind !== 'id' && column.info.nullable;

    return { ...termOf(source, column), nullable, descending, isIndexed: column.info.isIndexed };
  }

  const custom = scope.blueprint.names.sortKey(by.schema, by.name);
  if (!custom) throw new StoreError('query', 'The store does not know this sort key.');

  const expression = custom.value((property) =>
    kyselySql.raw(termOf(source, columnOf(source.table, property)).sql),
  );

  const term = scope.dialect.computed(custom.type, scope.expression(expression));

  return { ...term, nullable: true, descending };
}

export function orderTerms(scope: Scope, source: Source, sort: readonly SortKey[]): OrderTerm[] {
  return sort.map((key) => valueOf(scope, source, key));
}

export function orderBy({ dialect }: Scope, terms: readonly OrderTerm[]): string {
  const keys = terms.map(({ sql, codec, nullable, descending }) =>
    nullable
      ? dialect.orderNullable(codec.key(sql), descending)
      : codec.key(sql) + (descending ? ' desc' : ''),
  );

  return keys.length === 0 ? '' : ` order by ${keys.join(', ')}`;
}

/** `(a, b) > (x, y)`, where that means the same as the order does. */
function rowComparison(
  scope: Scope,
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

  if (!isUniform || !scope.dialect.comparesRows) return undefined;

  const keys = terms.map(({ sql, codec }) => codec.key(sql));
  const operands = terms.map((term, index) => scope.operand(term, position[index] as Scalar));

  return `(${keys.join(', ')}) ${descending ? '<' : '>'} (${operands.join(', ')})`;
}

/**
 * The rows that sort after a position, as conditions that each cover one stretch of an index.
 * There are two where both values and nulls are still to come.
 */
export function rangesAfter(
  scope: Scope,
  terms: readonly OrderTerm[],
  position: Position,
): string[] {
  const [term, ...laterTerms] = terms;
  const [value = null, ...laterValues] = position;
  if (!term) return [];

  const { nullable, descending } = term;
  const sql = term.codec.key(term.sql);
  const tieBreak = (): string => anyOf(rangesAfter(scope, laterTerms, laterValues));

  if (value === null) {
    return [allOf([`${sql} is null`, tieBreak()]), ...(descending ? [`${sql} is not null`] : [])];
  }

  const nulls = nullable && !descending ? [`${sql} is null`] : [];
  const beyond = (): string => scope.compare(term, descending ? 'lt' : 'gt', value);

  if (laterTerms.length === 0) return [beyond(), ...nulls];

  const values =
    rowComparison(scope, terms, position) ??
    allOf([scope.compare(term, descending ? 'lte' : 'gte', value), anyOf([beyond(), tieBreak()])]);

  return [values, ...nulls];
}

/** The rows that sort before a position. */
export function before(scope: Scope, terms: readonly OrderTerm[], position: Position): string {
  const reversed = terms.map((term) => ({ ...term, descending: !term.descending }));

  return anyOf(rangesAfter(scope, reversed, position));
}
