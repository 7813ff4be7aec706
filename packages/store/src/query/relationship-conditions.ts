import type { RelationshipSchema } from '@resourcery/core';
import { canonicalId, identifyRelative, quote } from '@resourcery/core/internal';

import { forEachValue, readFlag, readSize, type Operator } from './column-conditions';
import { ALL, node, not, oneOf, or, some, type Filter } from './filter';
import { isIdLike } from './operands';
import { branchesOf, QueryError } from './query-context';

type RelationshipOperator = Operator<RelationshipSchema>;

function hasAny(relationship: RelationshipSchema): Filter {
  return or(branchesOf(relationship).map((target) => some(relationship, target, ALL)));
}

/** A bare id may belong to any target type. An instance or an identifier also gives the type. */
function identify(relationship: RelationshipSchema, value: unknown): { type?: string; id: string } {
  if (isIdLike(value)) return { id: String(value) };

  try {
    return identifyRelative(relationship, value);
  } catch {
    throw new QueryError(`The value for ${quote(relationship.name)} must be an id.`);
  }
}

const pointsAtAny: RelationshipOperator = (relationship, values) => {
  const branches = branchesOf(relationship);
  const idsByBranch = new Map(branches.map((target) => [target, [] as string[]]));

  for (const value of values.filter((item) => item !== null)) {
    const { type, id } = identify(relationship, value);
    let fits = false;

    for (const [target, ids] of idsByBranch) {
      const canonical = canonicalId(target.id, id);
      if (canonical === undefined) continue;
      if (type !== undefined && !target.family.some((schema) => schema.type === type)) continue;

      ids.push(canonical);
      fits = true;
    }

    if (!fits) {
      throw new QueryError(`${quote(id)} is not an id that ${quote(relationship.name)} can hold.`);
    }
  }

  return or([
    ...[...idsByBranch].map(([target, ids]) => some(relationship, target, oneOf(target.id, ids))),
    ...(values.includes(null) ? [not(hasAny(relationship))] : []),
  ]);
};

function toMany(operator: RelationshipOperator): RelationshipOperator {
  return (relationship, values) => {
    if (relationship.kind === 'to-many') return operator(relationship, values);

    throw new QueryError(`${quote(relationship.name)} is neither an array nor a to-many.`);
  };
}

function hasSize(relationship: RelationshipSchema, value: unknown): Filter {
  const branches = branchesOf(relationship).map((target) => ({ target, filter: ALL }));

  return node({ kind: 'size', relationship, branches, size: readSize(relationship.name, value) });
}

function exists(relationship: RelationshipSchema, value: unknown): Filter {
  return readFlag(relationship.name, value) ? hasAny(relationship) : not(hasAny(relationship));
}

/** The operators on a relationship itself. The negative ones are derived from these. */
export const RELATIONSHIP_OPERATORS = new Map<string, RelationshipOperator>([
  ['eq', pointsAtAny],
  ['in', pointsAtAny],
  ['all', toMany(forEachValue((relationship, value) => pointsAtAny(relationship, [value])))],
  ['size', toMany(forEachValue(hasSize))],
  ['exists', forEachValue(exists)],
]);
