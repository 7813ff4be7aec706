import type { ValueType } from '@resourcery/core';
import { StoreError, type Column, type Filter, type Scalar } from '@resourcery/store';
import { sql as kyselySql } from 'kysely';

import { columnOf } from '../tables/table';
import { parentageOf, relativesAlong, routeOf, type Route } from './relations';
import { allOf, anyOf, FALSE, termOf, TRUE, where, type Scope, type Source } from './scope';

/**
 * Planners turn subqueries into joins, and then weigh every order of them. Beyond this many, each
 * is wrapped so that it stays a subquery.
 */
const MOST_JOINED = 6;

type Some = Extract<Filter, { kind: 'some' }>;

function columnCondition(
  scope: Scope,
  source: Source,
  filter: Extract<Filter, { column: Column }>,
): string {
  const { dialect, bind } = scope;
  const column = columnOf(source.table, filter.column.property);
  const term = termOf(source, column);
  const { sql } = term;

  switch (filter.kind) {
    case 'null':
      return `${sql} is null`;

    case 'compare':
      return filter.comparison === 'eq'
        ? scope.oneOf(term, [filter.value])
        : scope.compare(term, filter.comparison, filter.value);

    case 'in':
      return scope.oneOf(term, filter.values);

    case 'like':
      return dialect.like(sql, filter.pattern, filter.foldsCase, bind);

    case 'match':
      return dialect.match(sql, filter.pattern, bind);

    case 'holds':
      return dialect.holds(sql, column.info, column.type.element as ValueType, filter.value, bind);

    case 'length':
      return `${dialect.length(sql, column.info)} = ${scope.count(filter.length)}`;

    case 'custom': {
      const operator = scope.operators[filter.operator];
      if (!operator) throw new StoreError('query', 'The store does not know this operator.');

      return `${sql} is not null and ${scope.expression(operator(kyselySql.raw(sql), filter.value))}`;
    }
  }
}

/** The ids that a filter asks for, if that is all it does. */
function idsIn(filter: Filter): readonly Scalar[] | undefined {
  if (!('column' in filter) || filter.column.kind !== 'id') return undefined;
  if (filter.kind === 'in') return filter.values;

  return filter.kind === 'compare' && filter.comparison === 'eq' ? [filter.value] : undefined;
}

/** Answers from the row's own key, where the relative's row has nothing to add. */
function keyCondition(scope: Scope, source: Source, some: Some): string | undefined {
  const { relationship, target, filter } = some;
  if (!scope.blueprint.layout.holdsKey(relationship)) return undefined;

  const key = scope.blueprint.keyOf(relationship);
  const ids = idsIn(filter);
  const isAny = filter.kind === 'and' && filter.filters.length === 0;
  const knowsType = key.type ?? key.targets.every((one) => target.family.includes(one));

  if (!knowsType || !(ids ?? isAny)) return undefined;

  const term = termOf(source, key.id);

  return allOf([
    ids ? scope.oneOf(term, ids) : `${term.sql} is not null`,
    scope.typeIn(source, key.type, target.family),
  ]);
}

function crossesToMany(filter: Filter): boolean {
  if ('filters' in filter) return filter.filters.some(crossesToMany);
  if ('relationship' in filter && filter.relationship.kind === 'to-many') return true;

  return 'filter' in filter && crossesToMany(filter.filter);
}

/** Each of these subqueries runs once. Correlated ones would multiply along a path. */
function amongRelatives(route: Route, condition: string, multiplies: boolean): string {
  const { target, bridge, near, far, nearGuard, farGuard } = route;
  const relatives = `from ${target.from}${where([farGuard, condition])}`;
  const id = termOf(target, target.table.id).sql;

  const rows = bridge
    ? `from ${bridge.from} where ${bridge.far} in (select ${id} ${relatives})`
    : relatives;

  // Without "distinct", MariaDB would flatten a whole path into one join.
  const matches = multiplies
    ? `select id from (select distinct ${far} as id ${rows}) step`
    : `select ${far} ${rows}`;

  return allOf([nearGuard, `${near} in (${matches})`]);
}

function someCondition(scope: Scope, source: Source, some: Some): string {
  const route = routeOf(scope, source, some.relationship, some.target);
  const condition = conditionOf(scope, route.target, some.filter);
  const multiplies = some.relationship.kind === 'to-many' && crossesToMany(some.filter);
  const isLookup = !crossesToMany(some) || (scope.dialect.prefersExists && !multiplies);

  const test = isLookup
    ? `exists (select 1 ${relativesAlong(route, condition)})`
    : amongRelatives(route, condition, multiplies);

  const staysApart = ++scope.crossings > MOST_JOINED || (scope.dialect.prefersExists && multiplies);

  return staysApart ? `(${test}) is true` : test;
}

/**
 * Compiles a filter. SQL's unknown counts as false wherever it is not negated, so only `not` has
 * to deal with it.
 */
export function conditionOf(scope: Scope, source: Source, filter: Filter): string {
  switch (filter.kind) {
    case 'and':
      return allOf(filter.filters.map((part) => conditionOf(scope, source, part)));

    case 'or':
      return anyOf(filter.filters.map((part) => conditionOf(scope, source, part)));

    case 'not': {
      const condition = conditionOf(scope, source, filter.filter);
      const { kind } = filter.filter;
      const isCertain = kind === 'null' || (kind === 'some' && condition.startsWith('exists'));

      return isCertain ? `not (${condition})` : `(${condition}) is not true`;
    }

    case 'type': {
      const { root, type } = source.table;
      if (type) return scope.oneOf(termOf(source, type), filter.types);

      return filter.types.includes(root.type) ? TRUE : FALSE;
    }

    case 'some':
      return keyCondition(scope, source, filter) ?? someCondition(scope, source, filter);

    case 'size': {
      const counts = filter.branches.map((branch) => {
        const route = routeOf(scope, source, filter.relationship, branch.target);
        const condition = conditionOf(scope, route.target, branch.filter);

        return `(select count(*) ${relativesAlong(route, condition)})`;
      });

      return `${counts.join(' + ') || '0'} = ${scope.count(filter.size)}`;
    }

    case 'related': {
      const { relationship, parentIds } = filter;
      const { bridge, condition } = parentageOf(scope, source, relationship, parentIds);

      return bridge
        ? `${bridge.near} in (select ${bridge.far} from ${bridge.from} where ${condition})`
        : condition;
    }

    default:
      return columnCondition(scope, source, filter);
  }
}
