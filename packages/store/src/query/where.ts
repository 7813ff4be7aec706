import type { Schema } from '@resourcery/core';
import { isPlainObject, quote } from '@resourcery/core/internal';

import { and, not, or, type Filter } from './filter';
import { FilterBuilder, takesNestedFilter } from './filter-builder';
import { QueryError, type QueryContext } from './query-context';

/**
 * A filter as an application writes it. Keys are properties or dotted paths of them, and all must
 * hold: `{ author: 1, age: { lt: 20 }, deletedAt: null, or: [{ … }, { … }] }`.
 */
export interface Where {
  readonly and?: readonly Where[];
  readonly or?: readonly Where[];
  readonly not?: Where;
  readonly [path: string]: unknown;
}

function build(builder: FilterBuilder, schema: Schema, where: unknown): Filter {
  if (!isPlainObject(where)) {
    throw new QueryError(`A filter on ${schema.type} must be a plain object.`);
  }

  return and(Object.entries(where).map(([key, value]) => entry(builder, schema, key, value)));
}

function entry(builder: FilterBuilder, schema: Schema, key: string, value: unknown): Filter {
  if (key === 'not') return not(build(builder, schema, value));

  if (key === 'and' || key === 'or') {
    if (!Array.isArray(value)) throw new QueryError(`"${key}" takes a list of filters.`);

    return (key === 'and' ? and : or)(value.map((item) => build(builder, schema, item)));
  }

  if (!isPlainObject(value) || 'id' in value) return builder.condition(schema, key, 'eq', value);

  const conditions = Object.entries(value);
  if (conditions.length === 0) throw new QueryError(`The condition on ${quote(key)} is empty.`);

  return and(
    conditions.map(([operator, operand]) =>
      takesNestedFilter(operator)
        ? builder.relatives(schema, key, (target) => build(builder, target, operand))
        : builder.condition(schema, key, operator, operand),
    ),
  );
}

/** Turns an application's filter into the tree. An undefined value is refused, never dropped. */
export function filterFromWhere(schema: Schema, where: Where, context: QueryContext): Filter {
  return build(new FilterBuilder(context), schema, where);
}
