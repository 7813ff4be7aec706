import { StoreError, type Position, type Scalar, type SortKey } from '@resourcery/store';

import type { RawRow } from '../session/channel';
import { relativesOf } from './conditions';
import { allOf, anyOf, type Scope, type Source, type Term } from './scope';

interface OrderTerm extends Term {
  readonly nullable: boolean;
  readonly descending: boolean;
}

function termOf(scope: Scope, source: Source, { path, by, descending }: SortKey): OrderTerm {
  if (by.kind === 'custom') {
    throw new StoreError('query', `The store has no sort key "${by.name}".`);
  }

  const [step, ...rest] = path;

  if (!step) {
    const term = scope.term(source, by);
    const { isNullable, isVirtualProperty } = term.cell.column;

    return { ...term, nullable: isNullable || isVirtualProperty, descending };
  }

  const { target, clauses } = relativesOf(scope, source, step.relationship, step);
  const far = termOf(scope, target, { path: rest, by, descending });

  return { ...far, sql: `(select ${far.sql} ${clauses} limit 1)`, nullable: true };
}

/** An order, compiled for one source. Null is the greatest value. */
export class Ordering {
  private readonly terms: readonly OrderTerm[];

  constructor(
    private readonly scope: Scope,
    source: Source,
    sort: readonly SortKey[],
  ) {
    this.terms = sort.map((key) => termOf(scope, source, key));
  }

  get clause(): string {
    const keys = this.terms.map(({ sql, cell, nullable, descending }) => {
      const nulls = descending ? ' nulls first' : ' nulls last';

      return `${cell.comparer.key(sql)}${descending ? ' desc' : ''}${nullable ? nulls : ''}`;
    });

    return keys.length === 0 ? '' : ` order by ${keys.join(', ')}`;
  }

  /** What must be selected for `positionIn`. */
  get positionColumns(): string[] {
    return this.terms.flatMap(({ sql, cell: { column, comparer } }, index) => [
      `${this.scope.dialect.select(sql, column, !column.transformer)} as p${index}`,
      ...(comparer.microseconds ? [`${comparer.microseconds(sql)} as m${index}`] : []),
    ]);
  }

  positionIn(raw: RawRow): Position {
    return this.terms.map(({ cell }, index) => {
      const [stored, beyond] = [raw[`p${index}`], Number(raw[`m${index}`] ?? 0)];
      if (stored === null) return null;

      const value = cell.read(stored) as Scalar;
      if (cell.member.kind === 'id') return String(value);

      return beyond === 0 || cell.column.transformer
        ? value
        : String(value).replace('Z', `${String(beyond).padStart(3, '0')}Z`);
    });
  }

  /** The rows that sort strictly after a position, or strictly before it. */
  beyond(position: Position, side: 'after' | 'before', index = 0): string {
    const term = this.terms[index];
    if (!term) return 'false';

    const { scope } = this;
    const { sql, nullable } = term;
    const value = position[index] ?? null;
    const isRising = term.descending === (side === 'before');
    const winsTie = this.beyond(position, side, index + 1);

    if (value === null) {
      return anyOf([allOf([`${sql} is null`, winsTie]), isRising ? 'false' : `${sql} is not null`]);
    }

    // The first comparison is there by itself so that an index can start from it.
    const amongValues = allOf([
      scope.compare(term, isRising ? 'gte' : 'lte', value),
      anyOf([scope.compare(term, isRising ? 'gt' : 'lt', value), winsTie]),
    ]);

    return anyOf([amongValues, nullable && isRising ? `${sql} is null` : 'false']);
  }
}
