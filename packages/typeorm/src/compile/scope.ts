import type { Schema } from '@resourcery/core';
import { StoreError, type Column, type Comparison, type Scalar } from '@resourcery/store';
import type { EntityMetadata } from 'typeorm';

import type { Bind, Dialect } from '../dialects/dialect';
import type { Cell } from '../mapping/cell';
import type { EntityMap } from '../mapping/entity-map';
import type { Mapping } from '../mapping/mapping';
import type { ColumnMetadata } from '../mapping/metadata';

/** SQL, and the values of its placeholders. */
export interface Statement {
  readonly text: string;
  readonly values: unknown[];
}

/** One appearance of an entity's table in a statement. */
export interface Source {
  readonly map: EntityMap;
  readonly alias: string;
  readonly from: string;
}

/** An expression that holds the values of a cell. */
export interface Term {
  readonly sql: string;
  readonly cell: Cell;
}

/** Stands for a placeholder until the text is complete. No name in SQL can hold a NUL. */
// eslint-disable-next-line no-control-regex -- for that reason
const MARKER = /\u0000(\d+)\u0000/g;

const OPERATORS = { lt: '<', lte: '<=', gt: '>', gte: '>=' };

function joined(conditions: readonly string[], operator: string, neutral: string): string {
  const parts = conditions.filter((condition) => condition !== neutral);

  return parts.length > 1 ? `(${parts.join(operator)})` : (parts[0] ?? neutral);
}

export function allOf(conditions: readonly string[]): string {
  return joined(conditions, ' and ', 'true');
}

export function anyOf(conditions: readonly string[]): string {
  return joined(conditions, ' or ', 'false');
}

/** The aliases and values of one statement. */
export class Scope {
  readonly dialect: Dialect;

  private readonly values: unknown[] = [];
  private aliases = 0;

  constructor(readonly mapping: Mapping) {
    this.dialect = mapping.dialect;
  }

  readonly bind: Bind = (value) => `\u0000${this.values.push(value) - 1}\u0000`;

  /** Numbers the placeholders in the order of the text, where a part may appear twice or never. */
  statement(sql: string): Statement {
    const { driver } = this.mapping.dataSource;
    const values: unknown[] = [];

    const text = sql.replace(MARKER, (_marker, index: string) =>
      driver.createParameter('', values.push(this.values[Number(index)]) - 1),
    );

    return { text, values };
  }

  name({ databaseName }: ColumnMetadata): string {
    return this.mapping.dataSource.driver.escape(databaseName);
  }

  table({ tablePath }: EntityMetadata): string {
    const { driver } = this.mapping.dataSource;

    return tablePath
      .split('.')
      .map((part) => driver.escape(part))
      .join('.');
  }

  alias(): string {
    return `t${this.aliases++}`;
  }

  source(schema: Schema): Source {
    const map = this.mapping.of(schema);
    const alias = this.alias();

    return { map, alias, from: `${this.table(map.entity)} ${alias}` };
  }

  column({ alias }: Pick<Source, 'alias'>, column: ColumnMetadata): string {
    return column.isVirtualProperty && column.query
      ? `(${column.query(alias)})`
      : `${alias}.${this.name(column)}`;
  }

  id(source: Source): string {
    return this.column(source, source.map.id.column);
  }

  term(source: Source, member: Column): Term {
    const cell = this.mapping.of(member.schema).cellFor(member);
    if (!cell) throw new StoreError('query', `"${member.name}" has no column to compare.`);

    return { sql: this.column(source, cell.column), cell };
  }

  /** The row's concrete class is one of these. */
  isOneOf(source: Source, schemas: readonly Schema[]): string {
    const { discriminatorColumn } = source.map.entity;

    if (schemas.length === 0) return 'false';
    if (!discriminatorColumn) return 'true';

    const values = schemas.map((schema) =>
      this.bind(String(this.mapping.of(schema).entity.discriminatorValue)),
    );

    return `${this.column(source, discriminatorColumn)} in (${values.join(', ')})`;
  }

  /** The row is a resource: of the source's class or a listed subclass, and not soft-deleted. */
  isVisible(source: Source): string {
    const { schema, entity } = source.map;
    const deleted = entity.deleteDateColumn;

    return allOf([
      this.isOneOf(source, schema.family),
      deleted ? `${this.column(source, deleted)} is null` : 'true',
    ]);
  }

  oneOf({ sql, cell }: Term, values: readonly Scalar[]): string {
    const { comparer } = cell;

    const operands = values
      .map((value) => cell.operand(value))
      .filter((operand) => !comparer.offset?.(operand));

    return operands.length === 0 ? 'false' : comparer.oneOf(sql, operands, this.bind);
  }

  compare({ sql, cell }: Term, comparison: Exclude<Comparison, 'eq'>, value: Scalar): string {
    const { comparer } = cell;
    const operand = cell.operand(value);
    const offset = comparer.offset?.(operand) ?? 0;
    const isBelow = comparison.startsWith('l');

    // Where the value lies between two that the column can hold, the operand is one of those two.
    const nearest = offset > 0 ? (isBelow ? 'lte' : 'gt') : isBelow ? 'lt' : 'gte';
    const operator = OPERATORS[offset === 0 ? comparison : nearest];

    return `${comparer.key(sql)} ${operator} ${comparer.operand(operand, this.bind)}`;
  }
}
