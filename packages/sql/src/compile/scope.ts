import type { Schema } from '@resourcery/core';
import { StoreError, type Comparison, type Scalar } from '@resourcery/store';
import { createQueryId, sql as kyselySql, type Expression } from 'kysely';

import type { Dialect } from '../dialects/dialect';
import type { SqlOperator } from '../options';
import type { Blueprint } from '../tables/blueprint';
import type { ResourceTable, TableColumn } from '../tables/table';
import { codec, type Codec } from '../values/codec';
import { binder } from './statement';

export const TRUE = '1 = 1';
export const FALSE = '1 = 0';

const SIGNS: Record<Comparison, string> = { eq: '=', lt: '<', lte: '<=', gt: '>', gte: '>=' };
const PLAIN_TEXT = codec({});

/** A resource's table under an alias. */
export interface Source {
  readonly schema: Schema;
  readonly table: ResourceTable;
  readonly alias: string;
  /** The table and its alias, for `from`. */
  readonly from: string;
}

/** A column or an expression, and how its values are handled. */
export interface Term {
  readonly sql: string;
  readonly codec: Codec;
}

/** A column of a table that has an alias. */
export function termOf({ alias }: { alias: string }, { sql, codec }: TableColumn): Term {
  return { sql: `${alias}.${sql}`, codec };
}

export function allOf(conditions: readonly string[]): string {
  return conditions.filter((condition) => condition !== TRUE).join(' and ') || TRUE;
}

export function anyOf(conditions: readonly string[]): string {
  return conditions.length > 1 ? `(${conditions.join(' or ')})` : (conditions[0] ?? FALSE);
}

export function where(conditions: readonly string[]): string {
  const condition = allOf(conditions);

  return condition === TRUE ? '' : ` where ${condition}`;
}

/** The aliases and parameters of one statement, and the comparisons that all its parts need. */
export class Scope {
  readonly bind = binder();
  readonly dialect: Dialect;

  /** How many relationships its filters have crossed so far. */
  crossings = 0;

  private aliases = 0;

  constructor(
    readonly blueprint: Blueprint,
    readonly operators: Readonly<Record<string, SqlOperator>> = {},
  ) {
    this.dialect = blueprint.dialect;
  }

  alias(): string {
    return `t${this.aliases++}`;
  }

  source(schema: Schema): Source {
    const table = this.blueprint.tableOf(schema);
    const alias = this.alias();

    return { schema, table, alias, from: `${table.sql} ${alias}` };
  }

  count(value: number): string {
    return this.bind(this.dialect.count(value));
  }

  operand({ codec }: Term, value: Scalar): string {
    return codec.operand(this.bind(codec.toOperand(value)));
  }

  /** Compares as the column sorts, so `eq` is as loose as its collation. */
  compare(term: Term, comparison: Comparison, value: Scalar): string {
    const offset = term.codec.offset?.(value) ?? 0;
    let sign = SIGNS[comparison];

    if (offset !== 0) {
      if (comparison === 'eq') return FALSE;

      if (Number.isNaN(offset)) {
        throw new StoreError('query', 'A value cannot be compared with what its field holds.');
      }

      // Nothing that the column can hold lies between the value and its operand.
      if (sign.startsWith('<')) sign = offset > 0 ? '<=' : '<';
      else sign = offset > 0 ? '>' : '>=';
    }

    return `${term.codec.key(term.sql)} ${sign} ${this.operand(term, value)}`;
  }

  /** Exactly one of the values, whatever the collation. */
  oneOf({ sql, codec }: Term, given: readonly Scalar[]): string {
    const values = codec.offset ? given.filter((value) => codec.offset?.(value) === 0) : given;
    if (values.length === 0) return FALSE;

    // The column's own comparison comes first, since it is the one that an index serves.
    const byKey = this.among(codec.key(sql), values, codec);

    return codec.isLoose
      ? `${byKey} and ${this.among(this.dialect.exactText(sql), values, PLAIN_TEXT)}`
      : byKey;
  }

  /** The type in a column is one of the schemas'. */
  typeIn(
    source: { alias: string },
    column: TableColumn | undefined,
    schemas: readonly Schema[],
  ): string {
    if (!column) return TRUE;

    return this.oneOf(
      termOf(source, column),
      schemas.map(({ type }) => type),
    );
  }

  /** The row belongs to the source's class or a subclass. */
  isOfFamily(source: Source): string {
    return this.typeIn(source, source.table.type, source.schema.family);
  }

  /** Compiles one of the application's Kysely expressions, with its values bound. */
  expression(expression: Expression<unknown>): string {
    const compiler = new this.dialect.Compiler();
    const { bind } = this;

    Object.assign(compiler, {
      appendValue(this: { append(text: string): void }, value: unknown): void {
        this.append(bind(value));
      },
    });

    return compiler.compileQuery(kyselySql`(${expression})`.toOperationNode(), createQueryId()).sql;
  }

  private among(sql: string, values: readonly Scalar[], codec: Codec): string {
    const operands = values.map((value) => codec.toOperand(value));

    return operands.length === 1
      ? `${sql} = ${codec.operand(this.bind(operands[0]))}`
      : this.dialect.oneOf(sql, operands, codec, this.bind);
  }
}
