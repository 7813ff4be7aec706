import type { RelationshipSchema, ValueType } from '@resourcery/core';
import { StoreError, type Branch, type Column, type Filter } from '@resourcery/store';

import { routeOf, type Route } from './routes';
import { allOf, anyOf, type Scope, type Source } from './scope';

type Of<Kind> = Extract<Filter, { kind: Kind }>;

function comparison(scope: Scope, source: Source, filter: Of<'compare'>): string {
  const term = scope.term(source, filter.column);
  if (filter.comparison === 'eq') return scope.oneOf(term, [filter.value]);

  // A client sees whole milliseconds, so the rest of one is not later than its start.
  const spansMillisecond =
    term.cell.comparer.microseconds &&
    !term.cell.column.transformer &&
    (filter.comparison === 'gt' || filter.comparison === 'lte');

  const value = spansMillisecond ? String(filter.value).replace('Z', '999Z') : filter.value;

  return scope.compare(term, filter.comparison, value);
}

function columnCondition(
  scope: Scope,
  source: Source,
  filter: Extract<Filter, { column: Column }>,
): string {
  const { dialect, bind } = scope;
  const term = scope.term(source, filter.column);
  const { sql, cell } = term;

  switch (filter.kind) {
    case 'null':
      return `${sql} is null`;
    case 'compare':
      return comparison(scope, source, filter);
    case 'in':
      return scope.oneOf(term, filter.values);
    case 'like':
      return dialect.like(sql, filter.pattern, filter.foldsCase, bind);
    case 'match':
      return dialect.match(sql, filter.pattern, bind);
    case 'holds':
      return dialect.holds(
        sql,
        cell.column,
        filter.column.type.element as ValueType,
        filter.value,
        bind,
      );
    case 'length':
      return `${dialect.length(sql, cell.column)} = ${bind(filter.length)}`;
    case 'custom':
      throw new StoreError('query', `The store has no operator "${filter.operator}".`);
  }
}

/** The rows of a source that are resources and pass a filter. */
export function passes(scope: Scope, source: Source, filter: Filter): string {
  return allOf([scope.isVisible(source), conditionOf(scope, source, filter)]);
}

/** The end of a subquery over the relatives of a source's row in one branch. */
export function relativesOf(
  scope: Scope,
  source: Source,
  relationship: RelationshipSchema,
  { target, filter }: Branch,
): { readonly target: Source; readonly clauses: string } {
  const route = routeOf(scope, relationship, target);
  const isRelative = `${route.link} = ${scope.column(source, route.near)}`;
  const condition = allOf([isRelative, passes(scope, route.target, filter)]);

  return { target: route.target, clauses: `from ${route.from} where ${condition}` };
}

/** The route's link is one of these ids of the relationship's own class. */
export function linksTo(
  scope: Scope,
  { link }: Pick<Route, 'link'>,
  { schema }: RelationshipSchema,
  ids: readonly string[],
): string {
  return scope.oneOf({ sql: link, cell: scope.mapping.of(schema).id }, ids);
}

function hasRelative(scope: Scope, source: Source, some: Of<'some'>): string {
  if (scope.dialect.prefersExists) {
    return `exists (select 1 ${relativesOf(scope, source, some.relationship, some).clauses})`;
  }

  // Evaluated once. A correlated subquery would run again for each row, at each step of a path.
  const { target, from, near, link } = routeOf(scope, some.relationship, some.target);

  return `${scope.column(source, near)} in (select ${link} from ${from} where ${passes(scope, target, some.filter)})`;
}

function isRelated(scope: Scope, source: Source, filter: Of<'related'>): string {
  const { relationship, parentIds } = filter;
  const route = routeOf(scope, relationship, source.map.schema);

  if (scope.mapping.layout.holdsKey(relationship)) {
    const parent = scope.source(relationship.schema);
    const isParent = linksTo(scope, { link: scope.id(parent) }, relationship, parentIds);

    return `${scope.id(source)} in (select ${scope.column(parent, route.near)} from ${parent.from} where ${isParent})`;
  }

  const isLinked = linksTo(scope, route, relationship, parentIds);

  return `${scope.id(source)} in (select ${scope.id(route.target)} from ${route.from} where ${isLinked})`;
}

/** Compiles a filter. A where clause drops unknown as it drops false, so only `not` must mind it. */
function conditionOf(scope: Scope, source: Source, filter: Filter): string {
  switch (filter.kind) {
    case 'and':
    case 'or': {
      const parts = filter.filters.map((part) => conditionOf(scope, source, part));

      return filter.kind === 'and' ? allOf(parts) : anyOf(parts);
    }

    case 'not': {
      const condition = conditionOf(scope, source, filter.filter);

      return condition.startsWith('exists') ? `not ${condition}` : `(${condition}) is not true`;
    }

    case 'type': {
      const { family } = source.map.schema.root;

      return scope.isOneOf(
        source,
        family.filter(({ type }) => filter.types.includes(type)),
      );
    }

    case 'some':
      return hasRelative(scope, source, filter);

    case 'size': {
      const counts = filter.branches.map(
        (branch) =>
          `(select count(*) ${relativesOf(scope, source, filter.relationship, branch).clauses})`,
      );

      return `${['cast(0 as bigint)', ...counts].join(' + ')} = ${scope.bind(filter.size)}`;
    }

    case 'related':
      return isRelated(scope, source, filter);

    default:
      return columnCondition(scope, source, filter);
  }
}
