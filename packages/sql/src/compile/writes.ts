import type { Schema } from '@resourcery/core';
import type { Session } from '@resourcery/store';

import type { TableColumn } from '../catalog/table';
import { assign, assignKey, type Assignment } from './assignments';
import type { Compiler } from './compiler';
import { keysEqual, listOf, termsOf, where } from './fragments';
import type { Statement } from './statement';
import type { StatementBuilder } from './statement-builder';

/** The pairs of one resource that are to be added to a join table or removed from it. */
export type Pairs = Parameters<Session['link']>;

function valueSql({ bind }: StatementBuilder, assignment: Assignment): string {
  if ('sql' in assignment) return assignment.sql;

  const { column, parameter } = assignment;

  return parameter === null ? bind(null) : column.codec.assign(bind(parameter));
}

/** The select list with which a write returns its row, if the database and the table allow one. */
export function returningList(
  compiler: Compiler,
  kind: 'insert' | 'update',
  schema: Schema,
): string | undefined {
  return compiler.dialect.writes.returning.includes(kind)
    ? compiler.readerOf(schema).returning
    : undefined;
}

/** The result starts with the primary key, if the database can return anything. */
export function compileInsert(
  compiler: Compiler,
  schema: Schema,
  given: readonly Assignment[],
  returning: string | undefined,
): Statement {
  const { catalog, dialect } = compiler;
  const builder = compiler.builder();
  const { sql, primaryKey, discriminator } = catalog.tableOf(schema);

  const assignments = discriminator
    ? [...given, assign(discriminator, catalog.classOf(schema).discriminatorValue)]
    : given;

  const hasId = given.some(({ column }) => primaryKey.some(({ name }) => name === column.name));
  const columns = assignments.map(({ column }) => column.sql).join(', ');
  const values = assignments.map((assignment) => valueSql(builder, assignment)).join(', ');
  const override =
    hasId && primaryKey.some(({ info }) => info.hasSequence) ? ' overriding system value' : '';
  const row =
    columns === '' ? dialect.writes.defaultRow : `(${columns})${override} values (${values})`;

  // A sequence may give a number that a client has chosen meanwhile. Then no row comes back.
  const skipsTakenId = !hasId && primaryKey.every(({ info }) => info.isConflictTarget);
  const skip = skipsTakenId ? ` on conflict (${listOf(primaryKey)}) do nothing` : '';

  const list =
    returning ??
    primaryKey.map(({ sql, codec }, index) => `${codec.select(sql)} as c${index}`).join(', ');
  const ending = dialect.writes.returning.includes('insert') ? ` returning ${list}` : '';

  return builder.build(`insert into ${sql} ${row}${skip}${ending}`);
}

export function compileUpdate(
  compiler: Compiler,
  schema: Schema,
  id: string,
  assignments: readonly Assignment[],
  returning: string | undefined,
): Statement {
  const builder = compiler.builder();
  const { sql, primaryKey } = compiler.catalog.tableOf(schema);
  const changes = assignments.map((one) => `${one.column.sql} = ${valueSql(builder, one)}`);
  const ending = returning ? ` returning ${returning}` : '';

  return builder.build(
    `update ${sql} set ${changes.join(', ')} where ${builder.keyIn(primaryKey, [id])}${ending}`,
  );
}

/** Deletes the rows of a table that hold an id in a primary or foreign key. */
export function compileDelete(
  compiler: Compiler,
  table: string,
  key: readonly TableColumn[],
  id: string,
): Statement {
  const builder = compiler.builder();

  return builder.build(`delete from ${table} where ${builder.keyIn(key, [id])}`);
}

export function compileSeal(compiler: Compiler, schema: Schema, id: string): Statement {
  const builder = compiler.builder();
  const { sql, primaryKey } = compiler.catalog.tableOf(schema);

  return builder.build(
    `select 1 from ${sql} where ${builder.keyIn(primaryKey, [id])}${compiler.dialect.transactions.seal}`,
  );
}

export function compileLink(compiler: Compiler, pairs: Pairs): Statement {
  const [relationship, id, schema, targetIds] = pairs;
  const builder = compiler.builder();
  const { source, target } = compiler.catalog.joinOf(relationship, schema);
  const { from, primaryKey } = builder.tableRef(schema);
  const { table } = source;
  const idParts = assignKey(source.columns, id).map((part) => valueSql(builder, part));

  // An existing table may have no unique key that would keep a pair from being there twice.
  const isPresent = where([
    builder.keyIn(termsOf('j', source.columns), [id]),
    keysEqual(termsOf('j', target.columns), primaryKey),
  ]);

  return builder.build(
    `insert into ${table} (${listOf([...source.columns, ...target.columns])})` +
      ` select ${idParts.join(', ')}, ${listOf(primaryKey)} from ${from}` +
      ` where ${builder.keyIn(primaryKey, targetIds)} and not exists (select 1 from ${table} j${isPresent})` +
      ` ${compiler.dialect.writes.skipDuplicates(`${table}.${source.columns[0]?.sql}`)}`,
  );
}

/** Deletes pairs, or with `select 1`, finds those that are there. */
export function compileUnlink(
  compiler: Compiler,
  [relationship, id, schema, targetIds]: Pairs,
  verb: 'delete' | 'select 1' = 'delete',
): Statement {
  const builder = compiler.builder();
  const { source, target } = compiler.catalog.joinOf(relationship, schema);
  const conditions = [
    builder.keyIn(source.columns, [id]),
    builder.keyIn(target.columns, targetIds),
  ];

  return builder.build(`${verb} from ${source.table}${where(conditions)}`);
}
