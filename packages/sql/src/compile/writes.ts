import type { JsonValue, RelationshipSchema, ResourceIdentifier, Schema } from '@resourcery/core';
import { StoreError, type Write } from '@resourcery/store';

import { columnOf, type ResourceTable, type SqlTable, type TableColumn } from '../tables/table';
import type { Compiler } from './compiler';
import { sidesOf } from './relations';
import { termOf, type Scope } from './scope';
import type { Statement } from './statement';

/** A statement that writes one row. */
export interface Writing {
  readonly statement: Statement;
  /** Whether it answers with the row. If not, that takes another statement. */
  readonly returnsRow: boolean;
}

/** The pairs of one resource that are to be added to a join or removed from it. */
export interface Pairs {
  readonly relationship: RelationshipSchema;
  readonly id: string;
  readonly target: Schema;
  readonly targetIds: readonly string[];
}

type Assignment = readonly [column: string, value: string];

function assign(scope: Scope, column: TableColumn, value: JsonValue): Assignment {
  const { sql, codec, member } = column;
  if (value === null) return [sql, scope.bind(null)];

  const misfit = codec.misfit(value);
  if (misfit) throw new StoreError('value', `"${member?.name ?? 'id'}" ${misfit}.`, { member });

  return [sql, codec.assign(scope.bind(codec.encode(value)))];
}

function assignAll(scope: Scope, table: ResourceTable, { values }: Write): Assignment[] {
  const assignments: Assignment[] = [];

  for (const [property, value] of Object.entries(values)) {
    const key = table.keys.get(property);
    const identifier = value as ResourceIdentifier | null;

    if (!key) assignments.push(assign(scope, columnOf(table, property), value as JsonValue));
    else assignments.push(assign(scope, key.id, identifier?.id ?? null));

    if (key?.type) assignments.push(assign(scope, key.type, identifier?.type ?? null));
  }

  return assignments;
}

/** The column of a subclass's attribute takes nulls, so the database would not object. */
function refuseMissing(table: ResourceTable, { schema, values }: Write): void {
  for (const member of schema.attributes) {
    if (member.nullable || member.computed || values[member.property] !== undefined) continue;

    if (!columnOf(table, member.property).info.hasDefault) {
      throw new StoreError('required', `"${member.name}" is required.`, { member });
    }
  }
}

function finish(
  compiler: Compiler,
  scope: Scope,
  kind: 'insert' | 'update',
  { schema }: Write,
  text: string,
): Writing {
  const list = scope.dialect.returning.includes(kind)
    ? compiler.readerOf(schema).returning
    : undefined;

  return {
    statement: compiler.statement(list ? `${text} returning ${list}` : text, scope),
    returnsRow: list !== undefined,
  };
}

function hasValue(scope: Scope, { sql, codec }: TableColumn, id: string): string {
  return scope.oneOf({ sql, codec }, [id]);
}

/** An insert that does not return its row returns its id, if the database can. */
export function compileInsert(compiler: Compiler, id: string | undefined, write: Write): Writing {
  const scope = compiler.scope();
  const { dialect } = scope;
  const table = compiler.blueprint.tableOf(write.schema);
  const { sequence } = table.id.info;

  refuseMissing(table, write);

  const assignments = assignAll(scope, table, write);

  if (table.type) assignments.push(assign(scope, table.type, write.schema.type));
  if (id !== undefined) assignments.push(assign(scope, table.id, id));

  const columns = assignments.map(([column]) => column).join(', ');
  const values = assignments.map(([, value]) => value).join(', ');
  const override = sequence && id !== undefined ? ' overriding system value' : '';
  const row = columns === '' ? dialect.defaultRow : `(${columns})${override} values (${values})`;

  // A sequence may give a number that was chosen meanwhile. Then no row comes back.
  const skip = sequence && id === undefined ? ` on conflict (${table.id.sql}) do nothing` : '';
  const text = `insert into ${table.sql} ${row}${skip}`;

  if (dialect.returning.includes('insert') && !compiler.readerOf(write.schema).returning) {
    const returning = ` returning ${table.id.codec.select(table.id.sql)} as c0`;

    return { statement: compiler.statement(text + returning, scope), returnsRow: false };
  }

  return finish(compiler, scope, 'insert', write, text);
}

export function compileUpdate(compiler: Compiler, id: string, write: Write): Writing {
  const scope = compiler.scope();
  const table = compiler.blueprint.tableOf(write.schema);
  const changes = assignAll(scope, table, write).map(([column, value]) => `${column} = ${value}`);
  const text = `update ${table.sql} set ${changes.join(', ')} where ${hasValue(scope, table.id, id)}`;

  return finish(compiler, scope, 'update', write, text);
}

/** Deletes the rows of a table that have an id in a column. */
export function compileDelete(
  compiler: Compiler,
  table: SqlTable,
  column: TableColumn,
  id: string,
): Statement {
  const scope = compiler.scope();

  return compiler.statement(`delete from ${table.sql} where ${hasValue(scope, column, id)}`, scope);
}

export function compileSeal(compiler: Compiler, schema: Schema, id: string): Statement {
  const scope = compiler.scope();
  const table = compiler.blueprint.tableOf(schema);

  return compiler.statement(
    `select 1 from ${table.sql} where ${hasValue(scope, table.id, id)}${scope.dialect.seal}`,
    scope,
  );
}

function joinOf({ blueprint }: Compiler, pairs: Pairs): ReturnType<typeof sidesOf> {
  const storage = blueprint.layout.storageOf(pairs.relationship, pairs.target);

  if (storage.kind !== 'join') {
    throw new TypeError(`"${pairs.relationship.name}" is not kept in a join.`);
  }

  return sidesOf(blueprint, storage);
}

export function compileLink(compiler: Compiler, pairs: Pairs): Statement {
  const scope = compiler.scope();
  const { table, near, far } = joinOf(compiler, pairs);
  const target = scope.source(pairs.target);
  const targetId = termOf(target, target.table.id);
  const [, id] = assign(scope, near, pairs.id);

  // An existing table may have no key that would keep a pair from being there twice.
  const present = `select 1 from ${table.sql} j where ${scope.oneOf(termOf({ alias: 'j' }, near), [pairs.id])} and j.${far.sql} = ${targetId.sql}`;

  return compiler.statement(
    `insert into ${table.sql} (${near.sql}, ${far.sql}) select ${id}, ${targetId.sql} from ${target.from}` +
      ` where ${scope.oneOf(targetId, pairs.targetIds)} and not exists (${present})` +
      ` ${scope.dialect.skipDuplicates(`${table.sql}.${near.sql}`)}`,
    scope,
  );
}

/** Deletes pairs, or with `select 1`, finds those that are there. */
export function compileUnlink(
  compiler: Compiler,
  pairs: Pairs,
  verb: 'delete' | 'select 1' = 'delete',
): Statement {
  const scope = compiler.scope();
  const { table, near, far } = joinOf(compiler, pairs);

  return compiler.statement(
    `${verb} from ${table.sql} where ${hasValue(scope, near, pairs.id)} and ${scope.oneOf(far, pairs.targetIds)}`,
    scope,
  );
}
