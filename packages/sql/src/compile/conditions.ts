import type { Filter } from '@resourcery/store';

import { columnCondition, idsIn } from './column-conditions';
import { allOf, anyOf, listOf, selectKey, termsOf, tupleOf, where } from './fragments';
import { correlatedRelatives, joinParents, joinRelation, type RelationJoin } from './relations';
import type { StatementBuilder, TableRef } from './statement-builder';

/**
 * Planners turn subqueries into joins, and then weigh every order of them. Beyond this many, each
 * is wrapped so that it stays a subquery.
 */
const MAX_JOINED_SUBQUERIES = 6;

type Some = Extract<Filter, { kind: 'some' }>;

/** Tests the row's own foreign key, where the relative's row has nothing to add. */
function foreignKeyCondition(
  builder: StatementBuilder,
  ref: TableRef,
  some: Some,
): string | undefined {
  const { catalog } = builder;
  const { relationship, target, filter } = some;

  if (!catalog.layout.holdsKey(relationship) || catalog.tableOf(target).hasHiddenRows) {
    return undefined;
  }

  const foreignKey = catalog.foreignKeyOf(relationship);
  const ids = idsIn(filter);
  const isAny = filter.kind === 'and' && filter.filters.length === 0;
  const knowsType =
    foreignKey.typeColumn ?? foreignKey.targets.every((one) => target.family.includes(one));

  if (!knowsType || !(ids ?? isAny)) return undefined;

  const key = termsOf(ref.alias, foreignKey.columns);

  return allOf([
    ids ? builder.keyIn(key, ids) : allOf(key.map(({ sql }) => `${sql} is not null`)),
    builder.pointsAt(ref.alias, foreignKey, target.family),
  ]);
}

function crossesToMany(filter: Filter): boolean {
  if ('filters' in filter) return filter.filters.some(crossesToMany);
  if ('relationship' in filter && filter.relationship.kind === 'to-many') return true;

  return 'filter' in filter && crossesToMany(filter.filter);
}

/** Each of these subqueries runs once. Correlated ones would multiply along a path. */
function inRelatives(join: RelationJoin, condition: string, multiplies: boolean): string {
  const { target, through, sourceKey, targetKey, sourceCondition, targetCondition } = join;
  const relatives = `from ${target.from}${where([targetCondition, condition])}`;

  const rows = through
    ? `from ${through.from} where ${tupleOf(through.key)} in (select ${listOf(through.references)} ${relatives})`
    : relatives;

  // Without "distinct", MariaDB would flatten a whole path into one join.
  const matches = multiplies
    ? `select * from (select distinct ${selectKey(targetKey)} ${rows}) step`
    : `select ${listOf(targetKey)} ${rows}`;

  return allOf([sourceCondition, `${tupleOf(sourceKey)} in (${matches})`]);
}

function someCondition(builder: StatementBuilder, ref: TableRef, some: Some): string {
  const { prefersExists } = builder.dialect.planner;
  const join = joinRelation(builder, ref, some.relationship, some.target);
  const condition = conditionOf(builder, join.target, some.filter);
  const multiplies = some.relationship.kind === 'to-many' && crossesToMany(some.filter);
  const isLookup = !crossesToMany(some) || (prefersExists && !multiplies);

  const test = isLookup
    ? `exists (select 1 ${correlatedRelatives(join, condition)})`
    : inRelatives(join, condition, multiplies);

  const staysSubquery =
    ++builder.subqueries > MAX_JOINED_SUBQUERIES || (prefersExists && multiplies);

  return staysSubquery ? `(${test}) is true` : test;
}

/**
 * Compiles a filter. SQL's unknown counts as false wherever it is not negated, so only `not` has
 * to deal with it.
 */
export function conditionOf(builder: StatementBuilder, ref: TableRef, filter: Filter): string {
  switch (filter.kind) {
    case 'and':
      return allOf(filter.filters.map((part) => conditionOf(builder, ref, part)));

    case 'or':
      return anyOf(filter.filters.map((part) => conditionOf(builder, ref, part)));

    case 'not': {
      const condition = conditionOf(builder, ref, filter.filter);
      const { kind } = filter.filter;
      const isNeverUnknown = kind === 'null' || (kind === 'some' && condition.startsWith('exists'));

      return isNeverUnknown ? `not (${condition})` : `(${condition}) is not true`;
    }

    case 'type':
      return builder.isOneOf(
        ref,
        ref.table.root.family.filter(({ type }) => filter.types.includes(type)),
      );

    case 'some':
      return foreignKeyCondition(builder, ref, filter) ?? someCondition(builder, ref, filter);

    case 'size': {
      const counts = filter.branches.map((branch) => {
        const join = joinRelation(builder, ref, filter.relationship, branch.target);
        const condition = conditionOf(builder, join.target, branch.filter);

        return `(select count(*) ${correlatedRelatives(join, condition)})`;
      });

      return `${counts.join(' + ') || '0'} = ${builder.count(filter.size)}`;
    }

    case 'related': {
      const { through, condition } = joinParents(
        builder,
        ref,
        filter.relationship,
        filter.parentIds,
      );

      return through
        ? `${tupleOf(through.references)} in (select ${listOf(through.key)} from ${through.from} where ${condition})`
        : condition;
    }

    default:
      return columnCondition(builder, ref, filter);
  }
}
