import type { RelationshipSchema, Schema, ValueType } from '@resourcery/core';
import { getOrCreate } from '@resourcery/core/internal';

import type { Row } from '../contract/store';
import type { Branch, Column, Comparison, Filter, Scalar } from '../query/filter';
import type { Query, SortKey } from '../query/query';
import { likeMatcher, regexMatcher } from '../query/text-matching';
import type { Dataset } from './dataset';
import { findSortKey, type MemoryStoreOptions } from './options';
import { comparable, comparePositions, compareValues, comparablePosition } from './ordering';

type Predicate = (row: Row) => boolean;

const COMPARISONS: Record<Comparison, (order: number) => boolean> = {
  eq: (order) => order === 0,
  lt: (order) => order < 0,
  lte: (order) => order <= 0,
  gt: (order) => order > 0,
  gte: (order) => order >= 0,
};

function valueIn(row: Row, column: Column): unknown {
  return column.kind === 'id' ? row.id : (row.values[column.property] ?? null);
}

/** A test of a column's value, which null fails. */
function onValue<Value = Scalar>(column: Column, test: (value: Value) => boolean): Predicate {
  return (row) => {
    const value = valueIn(row, column);

    return value !== null && test(value as Value);
  };
}

/** Evaluates the query tree over the data as it is at one moment. */
export class Evaluator {
  constructor(
    private readonly data: Dataset,
    private readonly options: MemoryStoreOptions,
  ) {}

  /** Prepares a query, to be run over any list of candidates. */
  selector({
    schema,
    filter,
    sort,
    after,
    before,
    withPositions,
  }: Query): (rows: readonly Row[]) => Row[] {
    const test = this.test(schema, filter);
    const readers = sort.map((key) => this.reader(key));
    const [start, end] = [after, before].map(
      (position) => position && comparablePosition(sort, position),
    );

    return (rows) =>
      rows
        .filter(test)
        .map((row) => {
          const position = readers.map((read) => read(row));

          return { row, position, rank: comparablePosition(sort, position) };
        })
        .filter(({ rank }) => !start || comparePositions(sort, rank, start) > 0)
        .filter(({ rank }) => !end || comparePositions(sort, rank, end) < 0)
        .sort((left, right) => comparePositions(sort, left.rank, right.rank))
        .map(({ row, position }) => (withPositions ? { ...row, position } : row));
  }

  test(schema: Schema, filter: Filter): Predicate {
    switch (filter.kind) {
      case 'and':
      case 'or': {
        const tests = filter.filters.map((part) => this.test(schema, part));
        const quantifier = filter.kind === 'and' ? 'every' : 'some';

        return (row) => tests[quantifier]((test) => test(row));
      }

      case 'not': {
        const test = this.test(schema, filter.filter);

        return (row) => !test(row);
      }

      case 'type':
        return (row) => filter.types.includes(row.type);

      case 'some': {
        const relatives = this.relatives(filter.relationship, filter);

        return (row) => relatives(row).length > 0;
      }

      case 'size': {
        const branches = filter.branches.map((branch) =>
          this.relatives(filter.relationship, branch),
        );

        return (row) =>
          branches.reduce((sum, relatives) => sum + relatives(row).length, 0) === filter.size;
      }

      case 'related': {
        const relativesOf = this.data.relativesLookup(filter.relationship, schema);
        const ids = new Set(
          filter.parentIds.flatMap((parentId) => relativesOf(parentId).map(({ id }) => id)),
        );

        return (row) => ids.has(row.id);
      }

      default:
        return this.columnTest(filter);
    }
  }

  private columnTest(filter: Extract<Filter, { column: Column }>): Predicate {
    const { column } = filter;
    const { type } = column;

    switch (filter.kind) {
      case 'null':
        return (row) => valueIn(row, column) === null;

      case 'compare':
        return onValue(column, (value) =>
          COMPARISONS[filter.comparison](compareValues(type, value, filter.value)),
        );

      case 'in': {
        const values = new Set(filter.values.map((value) => comparable(type, value)));

        return onValue(column, (value) => values.has(comparable(type, value)));
      }

      case 'like':
        return onValue(column, likeMatcher(filter.pattern, filter.foldsCase));

      case 'match':
        return onValue(column, regexMatcher(filter.pattern));

      case 'holds':
        return onValue<(Scalar | null)[]>(column, (items) =>
          items.some(
            (item) =>
              item !== null && compareValues(type.element as ValueType, item, filter.value) === 0,
          ),
        );

      case 'length':
        return onValue<unknown[]>(column, (items) => items.length === filter.length);

      case 'custom':
        return onValue(
          column,
          (value) => this.options.operators?.[filter.operator]?.(value, filter.value) === true,
        );
    }
  }

  private relatives(
    relationship: RelationshipSchema,
    { target, filter }: Branch,
  ): (row: Row) => Row[] {
    const relativesOf = this.data.relativesLookup(relationship, target);
    const test = this.test(target, filter);

    // Without this, a path that goes back and forth over a to-many would take exponential time.
    const results = new Map<Row, boolean>();

    return (row) => relativesOf(row.id).filter((relative) => getOrCreate(results, relative, test));
  }

  private reader({ path, by }: SortKey): (row: Row) => Scalar | null {
    const steps = path.map((step) => this.relatives(step.relationship, step));
    const custom = by.kind === 'custom' ? findSortKey(this.options, by.schema, by.name) : undefined;

    return (start) => {
      const row = steps.reduce<Row | undefined>((from, step) => from && step(from)[0], start);
      if (!row) return null;

      return by.kind === 'custom'
        ? (custom?.value(row.values) ?? null)
        : (valueIn(row, by) as Scalar | null);
    };
  }
}
