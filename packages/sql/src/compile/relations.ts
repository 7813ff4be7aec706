import type { RelationshipSchema, Schema } from '@resourcery/core';
import type { Storage } from '@resourcery/store';

import type { Blueprint } from '../tables/blueprint';
import type { JoinTable, Key, TableColumn } from '../tables/table';
import { allOf, termOf, TRUE, type Scope, type Source, type Term } from './scope';

/** The way from a row to its relatives in one branch. */
export interface Route {
  readonly target: Source;
  /** The join table that lies between, with its alias and its column for the relative. */
  readonly bridge?: { readonly from: string; readonly far: string };
  /** The row and a relative belong together where `near`, the row's, equals `far`. */
  readonly near: string;
  readonly far: string;
  /** What must hold of the row, and of the relative, besides. */
  readonly nearGuard: string;
  readonly farGuard: string;
}

/** A join table, with its columns as one side of the relationship sees them. */
export function sidesOf(
  blueprint: Blueprint,
  { join, side }: Extract<Storage, { kind: 'join' }>,
): { table: JoinTable; near: TableColumn; far: TableColumn } {
  const table = blueprint.joinTableOf(join);

  return { table, near: table[side], far: table[side === 'owner' ? 'member' : 'owner'] };
}

/** An id in the form in which a key holds it: as text, if its targets' ids differ in type. */
function idAsIn({ dialect }: Scope, key: Key, source: Source): string {
  const { id } = source.table;
  const { sql } = termOf(source, id);

  return key.id.type === id.type ? sql : dialect.exactText(sql);
}

/** The route from a row through a relationship. */
export function routeOf(
  scope: Scope,
  source: Source,
  relationship: RelationshipSchema,
  schema: Schema,
): Route {
  const { blueprint } = scope;
  const storage = blueprint.layout.storageOf(relationship, schema);
  const target = scope.source(schema);
  const isTarget = scope.isOfFamily(target);

  if (storage.kind === 'key') {
    const key = blueprint.keyOf(relationship);

    return {
      target,
      near: termOf(source, key.id).sql,
      far: idAsIn(scope, key, target),
      nearGuard: scope.typeIn(source, key.type, schema.family),
      farGuard: isTarget,
    };
  }

  if (storage.kind === 'inverse') {
    const key = blueprint.keyOf(storage.key);

    return {
      target,
      near: idAsIn(scope, key, source),
      far: termOf(target, key.id).sql,
      nearGuard: TRUE,
      farGuard: allOf([scope.typeIn(target, key.type, source.table.root.family), isTarget]),
    };
  }

  const { table, near, far } = sidesOf(blueprint, storage);
  const alias = scope.alias();

  return {
    target,
    bridge: { from: `${table.sql} ${alias}`, far: `${alias}.${far.sql}` },
    near: termOf(source, source.table.id).sql,
    far: `${alias}.${near.sql}`,
    nearGuard: TRUE,
    farGuard: isTarget,
  };
}

/** `from … where …` for the relatives of the row in the enclosing query. */
export function relativesAlong(route: Route, condition: string): string {
  const { target, bridge, near, far, nearGuard, farGuard } = route;
  const id = termOf(target, target.table.id).sql;
  const from = bridge ? `${bridge.from} join ${target.from} on ${id} = ${bridge.far}` : target.from;

  return `from ${from} where ${allOf([`${far} = ${near}`, nearGuard, farGuard, condition])}`;
}

/** The way back from a relative to some of its parents. */
export interface Parentage {
  readonly parentId: Term;
  /** The table that pairs the two, unless the relative holds the key itself. */
  readonly bridge?: { readonly from: string; readonly near: string; readonly far: string };
  readonly condition: string;
}

/** How the rows of a source are relatives of the parents that have these ids. */
export function parentageOf(
  scope: Scope,
  source: Source,
  relationship: RelationshipSchema,
  parentIds: readonly string[],
): Parentage {
  const { blueprint } = scope;
  const storage = blueprint.layout.storageOf(relationship, source.schema);

  const through = (parentId: Term, guard: string, bridge?: Parentage['bridge']): Parentage => ({
    parentId,
    bridge,
    condition: allOf([scope.oneOf(parentId, parentIds), guard]),
  });

  if (storage.kind === 'inverse') {
    const key = blueprint.keyOf(storage.key);
    const parents = relationship.schema.root.family;

    return through(termOf(source, key.id), scope.typeIn(source, key.type, parents));
  }

  if (storage.kind === 'key') {
    const key = blueprint.keyOf(relationship);
    const parent = scope.source(relationship.schema);

    return through(
      termOf(parent, parent.table.id),
      scope.typeIn(parent, key.type, source.schema.family),
      { from: parent.from, near: idAsIn(scope, key, source), far: termOf(parent, key.id).sql },
    );
  }

  const { table, near, far } = sidesOf(blueprint, storage);
  const alias = scope.alias();

  return through(termOf({ alias }, near), TRUE, {
    from: `${table.sql} ${alias}`,
    near: termOf(source, source.table.id).sql,
    far: `${alias}.${far.sql}`,
  });
}
