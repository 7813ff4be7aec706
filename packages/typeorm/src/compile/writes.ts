import { randomUUID } from 'node:crypto';

import type { RelationshipSchema, Schema } from '@resourcery/core';

import type { EntityMap } from '../mapping/entity-map';
import type { Mapping } from '../mapping/mapping';
import type { ColumnMetadata } from '../mapping/metadata';
import { junctionOf, type Junction } from './routes';
import { allOf, Scope, type Statement } from './scope';

/** Values that TypeORM's driver has prepared. As in TypeORM, a function gives SQL. */
export type Assignments = ReadonlyMap<ColumnMetadata, unknown>;

function expressionsOf(scope: Scope, assignments: Assignments): Map<string, string> {
  return new Map(
    Array.from(assignments, ([column, value]) => [
      scope.name(column),
      typeof value === 'function'
        ? (value as () => string)()
        : scope.dialect.assign(value, column, scope.bind),
    ]),
  );
}

/** What TypeORM would put into a column that the entity leaves out. */
function initialValueOf(scope: Scope, column: ColumnMetadata): string | undefined {
  if (column.isVersion) return '1';
  if (scope.dialect.hasDefaults || !column.isInsert) return undefined;
  if (column.generationStrategy === 'uuid') return scope.bind(randomUUID());

  return column.entityMetadata.dataSource.driver.normalizeDefault(column);
}

function hasId(scope: Scope, { id }: EntityMap, value: string, column = id.column): string {
  return scope.oneOf({ sql: scope.name(column), cell: id }, [value]);
}

/** Inserts a row, and selects its id as `id`. */
export function compileInsert(mapping: Mapping, map: EntityMap, values: Assignments): Statement {
  const { entity, id } = map;
  const scope = new Scope(mapping);
  const expressions = expressionsOf(scope, values);

  for (const column of map.columns) {
    const initial = values.has(column) ? undefined : initialValueOf(scope, column);

    if (initial !== undefined) expressions.set(scope.name(column), initial);
  }

  if (entity.discriminatorColumn) {
    expressions.set(
      scope.name(entity.discriminatorColumn),
      scope.bind(String(entity.discriminatorValue)),
    );
  }

  const overriding = values.has(id.column) ? scope.dialect.overriding : '';

  const row =
    expressions.size === 0
      ? 'default values'
      : `(${[...expressions.keys()].join(', ')})${overriding} values (${[...expressions.values()].join(', ')})`;

  return scope.statement(
    `insert into ${scope.table(entity)} ${row} returning cast(${scope.name(id.column)} as text) as id`,
  );
}

/** Moves the table's sequence past an id that a client chose, where that takes a statement. */
export function compilePassId(mapping: Mapping, map: EntityMap, id: string): Statement | undefined {
  const scope = new Scope(mapping);
  const sql = scope.dialect.passId?.(scope.table(map.entity), map.id.column, id, scope.bind);

  return sql === undefined ? undefined : scope.statement(sql);
}

/** Changes a row, and with it its version and its update date. */
export function compileUpdate(
  mapping: Mapping,
  map: EntityMap,
  id: string,
  values: Assignments,
): Statement {
  const { versionColumn, updateDateColumn } = map.entity;
  const scope = new Scope(mapping);
  const managed = new Map<ColumnMetadata, unknown>();

  if (versionColumn) managed.set(versionColumn, () => `${scope.name(versionColumn)} + 1`);
  if (updateDateColumn) managed.set(updateDateColumn, () => 'current_timestamp');

  const changes = Array.from(
    expressionsOf(scope, new Map([...managed, ...values])),
    ([name, value]) => `${name} = ${value}`,
  );

  return scope.statement(
    `update ${scope.table(map.entity)} set ${changes.join(', ')} where ${hasId(scope, map, id)}`,
  );
}

/** Keeps other transactions from pointing at a row, where that takes a statement. */
export function compileSeal(mapping: Mapping, map: EntityMap, id: string): Statement | undefined {
  const scope = new Scope(mapping);
  const { seal } = scope.dialect;
  const row = `select 1 from ${scope.table(map.entity)} where ${hasId(scope, map, id)}`;

  return seal === undefined ? undefined : scope.statement(row + seal);
}

/** Gives a row if a PostgreSQL policy may guard the table, or the tables under a view without triggers. */
export function compileHasPolicy(mapping: Mapping, map: EntityMap): Statement {
  const scope = new Scope(mapping);

  return scope.statement(
    `select 1 from pg_class where oid = ${scope.bind(scope.table(map.entity))}::regclass and (row_security_active(oid) or relkind = 'v' and not relhastriggers)`,
  );
}

/** The junctions that may hold a row's id, including those of relations that only point at it. */
function junctionsHolding({ dataSource }: Mapping, { entity }: EntityMap): Junction[] {
  const owners = dataSource.entityMetadatas.flatMap((other) => other.ownerManyToManyRelations);

  return [...new Set(owners)]
    .map(junctionOf)
    .flatMap((junction) => [junction, { ...junction, near: junction.far, far: junction.near }])
    .filter(
      ({ near }) =>
        near.referencedColumn?.isPrimary &&
        near.referencedColumn.entityMetadata.tablePath === entity.tablePath,
    );
}

/** Deletes a row's pairs, and then the row. The junction's own foreign keys may not cascade. */
export function compileDelete(mapping: Mapping, map: EntityMap, id: string): Statement[] {
  const row = { entity: map.entity, near: map.id.column };

  return [...junctionsHolding(mapping, map), row].map(({ entity, near }) => {
    const scope = new Scope(mapping);

    return scope.statement(
      `delete from ${scope.table(entity)} where ${hasId(scope, map, id, near)}`,
    );
  });
}

/** Adds pairs to the junction of a many-to-many, removes them, or finds those that are there. */
export function compilePairs(
  mapping: Mapping,
  action: 'link' | 'unlink' | 'find',
  [relationship, id]: readonly [RelationshipSchema, string],
  [target, targetIds]: readonly [Schema, readonly string[]],
): Statement {
  const scope = new Scope(mapping);
  const { entity, near, far } = junctionOf(mapping.relationOf(relationship));
  const [owner, member] = [mapping.of(relationship.schema), mapping.of(target)];

  if (action !== 'link') {
    const isMember = scope.oneOf({ sql: scope.name(far), cell: member.id }, targetIds);

    return scope.statement(
      `${action === 'find' ? 'select 1' : 'delete'} from ${scope.table(entity)} where ${allOf([hasId(scope, owner, id, near), isMember])}`,
    );
  }

  const members = scope.dialect.ids(targetIds, member.id.column, scope.bind);

  // Without "where", SQLite would take "on" for the start of a join's condition.
  return scope.statement(
    `insert into ${scope.table(entity)} (${scope.name(near)}, ${scope.name(far)})` +
      ` select ${owner.id.comparer.operand(id, scope.bind)}, value from ${members} where true on conflict do nothing`,
  );
}
