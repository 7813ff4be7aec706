import type { MemberName, Schema, TypeName } from '@resourcery/core';
import type { Scalar } from '@resourcery/store';
import { createQueryId, sql as kyselySql } from 'kysely';
import type { Expression } from 'kysely';

import type { Bind, Syntax } from '../dialects/dialect';

/** An application's own filter operator: a condition on a column that is not null. */
export type SqlOperator = (column: Expression<unknown>, value: Scalar) => Expression<unknown>;

/** An application's own sort key. */
export interface SqlSortKey<T extends object = object> {
  readonly type: Exclude<TypeName, 'json'>;
  /** Builds the key from the row's columns, which `column` finds by property. */
  readonly value: (column: (property: MemberName<T>) => Expression<unknown>) => Expression<unknown>;
}

/** The application's own operators and sort keys. */
export interface Extensions {
  readonly operators: Readonly<Record<string, SqlOperator>>;
  readonly sortKey: (schema: Schema, name: string) => SqlSortKey | undefined;
}

/** SQL text as an expression that the application can build on. */
export function toKysely(sql: string): Expression<unknown> {
  return kyselySql.raw(sql);
}

/** Compiles one of the application's Kysely expressions, with its values bound by `bind`. */
export function fromKysely(syntax: Syntax, expression: Expression<unknown>, bind: Bind): string {
  let placeholder = '';

  // These two are the methods by which any Kysely dialect chooses its placeholders.
  class BindingCompiler extends syntax.KyselyCompiler {
    protected override addParameter(value: unknown): void {
      placeholder = bind(value);
    }

    protected override getCurrentParameterPlaceholder(): string {
      return placeholder;
    }
  }

  const node = kyselySql`(${expression})`.toOperationNode();

  return new BindingCompiler().compileQuery(node, createQueryId()).sql;
}
