import type { AttributeSchema, IdSchema, RelationshipSchema, Schema } from '@resourcery/core';

/** The JSON form of a value that can be compared. An id is always its string. */
export type Scalar = string | number | boolean;

/** What a condition or a sort reads from a row. */
export type Column = AttributeSchema | IdSchema;

/** The ways to compare a column with a value. */
export type Comparison = 'eq' | 'lt' | 'lte' | 'gt' | 'gte';

/** The related rows of one target type that pass a filter. */
export interface Branch {
  /** Includes its subclasses. A polymorphic relationship has one branch for each class. */
  readonly target: Schema;
  readonly filter: Filter;
}

/**
 * A condition on a row. Unlike in SQL, it is always true or false: a test of a null column is
 * false, except for `null` itself, and `not` is the exact complement.
 */
export type Filter =
  /** `and` of nothing is true, and `or` of nothing is false. */
  | { readonly kind: 'and' | 'or'; readonly filters: readonly Filter[] }
  | { readonly kind: 'not'; readonly filter: Filter }
  | { readonly kind: 'null'; readonly column: Column }
  /** Equality of text is exact. Decimals compare by value. */
  | {
      readonly kind: 'compare';
      readonly column: Column;
      readonly comparison: Comparison;
      readonly value: Scalar;
    }
  | { readonly kind: 'in'; readonly column: Column; readonly values: readonly Scalar[] }
  /** `%` is any text, `_` any one character, and a backslash escapes the next character. */
  | {
      readonly kind: 'like';
      readonly column: Column;
      readonly pattern: string;
      readonly foldsCase: boolean;
    }
  /** The text contains a match of a regular expression, which RE2 has accepted. */
  | { readonly kind: 'match'; readonly column: Column; readonly pattern: string }
  /** An array holds the value. */
  | { readonly kind: 'holds'; readonly column: AttributeSchema; readonly value: Scalar }
  /** An array has this many items. */
  | { readonly kind: 'length'; readonly column: AttributeSchema; readonly length: number }
  /** One of the application's own operators, which the store knows by name. */
  | {
      readonly kind: 'custom';
      readonly column: Column;
      readonly operator: string;
      readonly value: Scalar;
    }
  /** The row's concrete type is one of these. */
  | { readonly kind: 'type'; readonly types: readonly string[] }
  /** The row has a relative in the branch. */
  | ({ readonly kind: 'some'; readonly relationship: RelationshipSchema } & Branch)
  /** The row has exactly this many relatives in all the branches together. */
  | {
      readonly kind: 'size';
      readonly relationship: RelationshipSchema;
      readonly branches: readonly Branch[];
      readonly size: number;
    }
  /** The row is a relative, through the relationship, of a resource that has one of these ids. */
  | {
      readonly kind: 'related';
      readonly relationship: RelationshipSchema;
      readonly parentIds: readonly string[];
    };

/** Freezes one node of the tree. */
export function node(filter: Filter): Filter {
  return Object.freeze(filter);
}

/** The filter that every row passes. */
export const ALL = node({ kind: 'and', filters: Object.freeze([]) });

/** The filter that no row passes. */
export const NONE = node({ kind: 'or', filters: Object.freeze([]) });

function combine(kind: 'and' | 'or', all: readonly Filter[]): Filter {
  const [neutral, decisive] = kind === 'and' ? [ALL, NONE] : [NONE, ALL];
  if (all.includes(decisive)) return decisive;

  const filters = all.filter((filter) => filter !== neutral);

  return filters.length > 1
    ? node({ kind, filters: Object.freeze(filters) })
    : (filters[0] ?? neutral);
}

/** All of the filters hold. */
export function and(filters: readonly Filter[]): Filter {
  return combine('and', filters);
}

/** One of the filters holds. */
export function or(filters: readonly Filter[]): Filter {
  return combine('or', filters);
}

/** The filter does not hold. */
export function not(filter: Filter): Filter {
  if (filter === ALL || filter === NONE) return filter === ALL ? NONE : ALL;

  return filter.kind === 'not' ? filter.filter : node({ kind: 'not', filter });
}

/** The column has one of the values. */
export function oneOf(column: Column, values: readonly Scalar[]): Filter {
  const [value] = values;
  if (value === undefined) return NONE;

  return values.length === 1
    ? node({ kind: 'compare', column, comparison: 'eq', value })
    : node({ kind: 'in', column, values: Object.freeze([...values]) });
}

/** The row has a relative of the target's type that passes the filter. */
export function some(relationship: RelationshipSchema, target: Schema, filter: Filter): Filter {
  return filter === NONE ? NONE : node({ kind: 'some', relationship, target, filter });
}

/** The row is a relative of one of the parents. */
export function relatedTo(relationship: RelationshipSchema, parentIds: readonly string[]): Filter {
  return node({ kind: 'related', relationship, parentIds });
}
