import type { Schema } from '@resourcery/core';
import { StoreError, type Scalar } from '@resourcery/store';

import type { Catalog } from '../catalog/catalog';
import { splitId } from '../catalog/keys';
import type { ForeignKey, ResourceTable } from '../catalog/table';
import { createCodec, type Codec } from '../codecs/codec';
import type { Dialect } from '../dialects/dialect';
import type { Extensions } from './extensions';
import { allOf, anyOf, FALSE, termOf, termsOf, TRUE, type Term } from './fragments';
import { createBind, type Statement, type StatementCache } from './statement';

const SIGNS = { lt: '<', lte: '<=', gt: '>', gte: '>=' };
const PLAIN_TEXT = createCodec({});

/** One appearance of a resource's table in a statement. */
export interface TableRef {
  readonly schema: Schema;
  readonly table: ResourceTable;
  readonly alias: string;
  /** The table and its alias, for `from`. */
  readonly from: string;
  readonly primaryKey: readonly Term[];
}

/** The aliases and parameters of one statement, and the comparisons that all its parts need. */
export class StatementBuilder {
  readonly bind = createBind();

  /** How many subqueries its filters have so far. */
  subqueries = 0;

  private aliases = 0;

  constructor(
    readonly catalog: Catalog,
    readonly dialect: Dialect,
    readonly extensions: Extensions,
    private readonly cache: StatementCache,
  ) {}

  /** Finishes the statement. */
  build(text: string): Statement {
    return this.cache.statement(text, this.bind.values);
  }

  alias(): string {
    return `t${this.aliases++}`;
  }

  tableRef(schema: Schema): TableRef {
    const table = this.catalog.tableOf(schema);
    const alias = this.alias();

    return {
      schema,
      table,
      alias,
      from: `${table.sql} ${alias}`,
      primaryKey: termsOf(alias, table.primaryKey),
    };
  }

  count(value: number): string {
    return this.bind(this.dialect.syntax.count(value));
  }

  sortOperand({ codec }: Term, value: Scalar): string {
    return codec.sortOperand(this.bind(codec.toOperand(value)));
  }

  /** Compares in the order in which the column sorts. */
  compare(term: Term, comparison: keyof typeof SIGNS, value: Scalar): string {
    const offset = term.codec.offset?.(value) ?? 0;
    let sign = SIGNS[comparison];

    if (Number.isNaN(offset)) {
      throw new StoreError('query', 'A value cannot be compared with what its field holds.');
    }

    if (offset !== 0) {
      // Nothing that the column can hold lies between the value and its operand.
      if (sign.startsWith('<')) sign = offset > 0 ? '<=' : '<';
      else sign = offset > 0 ? '>' : '>=';
    }

    return `${term.codec.sortKey(term.sql)} ${sign} ${this.sortOperand(term, value)}`;
  }

  /** Exactly one of the values, whatever the collation. */
  oneOf({ sql, codec }: Term, given: readonly Scalar[]): string {
    const values = codec.offset ? given.filter((value) => codec.offset?.(value) === 0) : given;
    if (values.length === 0) return FALSE;

    // The column's own comparison comes first, since it is the one that an index serves.
    const indexed = this.inList(codec.key(sql), values, codec);

    return codec.hasLooseEquality
      ? `${indexed} and ${this.inList(this.dialect.expressions.exactText(sql), values, PLAIN_TEXT)}`
      : indexed;
  }

  /** A primary or foreign key holds one of the ids. */
  keyIn(key: readonly Term[], ids: readonly Scalar[]): string {
    if (key.length === 1) return this.oneOf(key[0] as Term, ids);

    const holds = (parts: readonly string[]): string =>
      allOf(key.map((term, index) => this.oneOf(term, parts.slice(index, index + 1))));

    return anyOf(ids.map((id) => holds(splitId(String(id)))));
  }

  /** A foreign key points at one of these types, if it has a column for that. */
  pointsAt(alias: string, { typeColumn }: ForeignKey, schemas: readonly Schema[]): string {
    return typeColumn
      ? this.oneOf(
          termOf(alias, typeColumn),
          schemas.map(({ type }) => type),
        )
      : TRUE;
  }

  /** The row's class is one of these. */
  isOneOf({ alias, table }: TableRef, schemas: readonly Schema[]): string {
    if (!table.discriminator) return schemas.length > 0 ? TRUE : FALSE;

    const values = schemas.map((schema) => this.catalog.classOf(schema).discriminatorValue);

    return this.oneOf(termOf(alias, table.discriminator), values);
  }

  /** The row is a resource: of the class or one of its subclasses, and visible. */
  isResource(ref: TableRef): string {
    const { visibility } = ref.table;
    const isOfClass = this.isOneOf(ref, ref.schema.family);

    return visibility ? allOf([isOfClass, visibility(ref.alias)]) : isOfClass;
  }

  private inList(sql: string, values: readonly Scalar[], codec: Codec): string {
    const operands = values.map((value) => codec.toOperand(value));

    return operands.length === 1
      ? `${sql} = ${codec.operand(this.bind(operands[0]))}`
      : this.dialect.expressions.oneOf(sql, operands, codec, this.bind);
  }
}
