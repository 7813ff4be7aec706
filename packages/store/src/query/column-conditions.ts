import type { AttributeSchema, ValueType } from '@resourcery/core';
import { quote, VALUE_TYPES } from '@resourcery/core/internal';

import {
  and,
  node,
  NONE,
  not,
  oneOf,
  or,
  type Column,
  type Comparison,
  type Filter,
} from './filter';
import { hasSubMillisecondDigits, readScalar, readValue } from './operands';
import { escapeLike, regexMatcher } from './text-matching';
import { QueryError } from './query-context';

/** Builds the filter for one operator on a member, from all the operand's values. */
export type Operator<Member> = (member: Member, values: readonly unknown[]) => Filter;

const MAX_PATTERN_LENGTH = 1000;

/** Whether values of a type can be compared, and so ordered. */
export function isScalar({ kind }: ValueType): boolean {
  return kind !== 'json' && kind !== 'object' && kind !== 'array';
}

function scalarOf(column: Column, value: unknown): ReturnType<typeof readValue> {
  if (isScalar(column.type)) return readValue(column, value);

  const operators = column.type.kind === 'array' ? 'all, size and exists' : 'exists';

  throw new QueryError(`${quote(column.name)} cannot be compared. It takes only ${operators}.`);
}

function textOf(column: Column, value: unknown): string {
  if (column.type.kind !== 'string') {
    throw new QueryError(`${quote(column.name)} is not a string, so it cannot be matched as text.`);
  }

  const text = readScalar(VALUE_TYPES.string, column.name, value) as string;

  if (text.length > MAX_PATTERN_LENGTH) {
    throw new QueryError(`Text to match may have at most ${MAX_PATTERN_LENGTH} characters.`);
  }

  return text;
}

function arrayOf(column: Column): [AttributeSchema, ValueType] {
  const { element } = column.type;

  if (column.kind === 'id' || !element) {
    throw new QueryError(`${quote(column.name)} is neither an array nor a to-many.`);
  }

  return [column, element];
}

/** Reads the operand of `exists`. */
export function readFlag(name: string, value: unknown): boolean {
  return readScalar(VALUE_TYPES.boolean, name, value) as boolean;
}

/** Reads the operand of `size`. */
export function readSize(name: string, value: unknown): number {
  const size = readScalar(VALUE_TYPES.integer, name, value) as number;
  if (size < 0) throw new QueryError(`The size of ${quote(name)} cannot be negative.`);

  return size;
}

/** An operator of one value. Given several, all must hold. */
export function forEachValue<Member>(
  build: (member: Member, value: unknown) => Filter,
): Operator<Member> {
  return (member, values) => and(values.map((value) => build(member, value)));
}

function compare(column: Column, comparison: Comparison, value: unknown): Filter {
  const scalar = scalarOf(column, value);

  if (!hasSubMillisecondDigits(column.type, value)) {
    return node({ kind: 'compare', column, comparison, value: scalar });
  }

  // Compare with the next whole millisecond, so that a column with microseconds matches as the
  // value that responses show.
  const isBefore = comparison === 'lt' || comparison === 'lte';
  const next = new Date(Date.parse(scalar as string) + 1);

  if (next.getUTCFullYear() > 9999) return isBefore ? not(node({ kind: 'null', column })) : NONE;

  return compare(column, isBefore ? 'lt' : 'gte', next.toISOString());
}

function like(toPattern: (text: string) => string, foldsCase: boolean): Operator<Column> {
  return forEachValue((column, value) =>
    node({ kind: 'like', column, pattern: toPattern(textOf(column, value)), foldsCase }),
  );
}

function rawPattern(text: string): string {
  if (text.replace(/\\./gs, '').endsWith('\\')) {
    throw new QueryError('A pattern cannot end in a backslash. Write two for a literal one.');
  }

  return text;
}

const anyOf: Operator<Column> = (column, values) => {
  const given = values.filter((value) => value !== null);

  const scalars = given
    .map((value) => scalarOf(column, value))
    .filter((_, index) => !hasSubMillisecondDigits(column.type, given[index]));

  return or([
    oneOf(column, scalars),
    ...(values.includes(null) ? [node({ kind: 'null', column })] : []),
  ]);
};

const OPERATORS: Readonly<Record<string, Operator<Column>>> = {
  eq: anyOf,
  in: anyOf,
  lt: forEachValue((column, value) => compare(column, 'lt', value)),
  lte: forEachValue((column, value) => compare(column, 'lte', value)),
  gt: forEachValue((column, value) => compare(column, 'gt', value)),
  gte: forEachValue((column, value) => compare(column, 'gte', value)),

  iexact: like(escapeLike, true),
  contains: like((text) => `%${escapeLike(text)}%`, false),
  icontains: like((text) => `%${escapeLike(text)}%`, true),
  startswith: like((text) => `${escapeLike(text)}%`, false),
  istartswith: like((text) => `${escapeLike(text)}%`, true),
  endswith: like((text) => `%${escapeLike(text)}`, false),
  iendswith: like((text) => `%${escapeLike(text)}`, true),
  like: like(rawPattern, false),
  ilike: like(rawPattern, true),

  between(column, values) {
    if (values.length !== 2) {
      throw new QueryError('between takes two values: the least and the greatest.');
    }

    return and([compare(column, 'gte', values[0]), compare(column, 'lte', values[1])]);
  },

  exists: forEachValue((column, value) => {
    const isNull = node({ kind: 'null', column });

    return readFlag(column.name, value) ? not(isNull) : isNull;
  }),

  match: forEachValue((column, value) => {
    if (column.kind === 'id' || !column.matchable) {
      throw new QueryError(`${quote(column.name)} does not allow regular expressions.`);
    }

    const pattern = textOf(column, value);
    regexMatcher(pattern);

    return node({ kind: 'match', column, pattern });
  }),

  all(given, values) {
    const [column, element] = arrayOf(given);
    if (!isScalar(element)) {
      throw new QueryError(`The items of ${quote(column.name)} cannot be compared.`);
    }

    return and(
      values.map((value) => {
        const item = readScalar(element, column.name, value);

        return hasSubMillisecondDigits(element, value)
          ? NONE
          : node({ kind: 'holds', column, value: item });
      }),
    );
  },

  size: forEachValue((column, value) =>
    node({ kind: 'length', column: arrayOf(column)[0], length: readSize(column.name, value) }),
  ),
};

/** The operators on an id or attribute. The negative ones are derived from these. */
export const COLUMN_OPERATORS = new Map(Object.entries(OPERATORS));

/** One of the application's own operators. */
export function customOperator(operator: string): Operator<Column> {
  return forEachValue((column, value) =>
    node({ kind: 'custom', column, operator, value: scalarOf(column, value) }),
  );
}
