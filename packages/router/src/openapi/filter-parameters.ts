import type { FieldSchema, Schema, ValueType } from '@resourcery/core';
import { findDisallowingSubclass } from '@resourcery/store/internal';

import type { Components } from './components';
import { query, valueShape, type Part } from './json-schema';

const RANGE = ['gte', 'lte'];

/**
 * The operators that get a parameter of their own, for each kind of value that can be compared.
 * All of them would make hundreds. The `filter` parameter reaches the rest.
 */
const OPERATORS: Partial<Record<ValueType['kind'], readonly string[]>> = {
  string: ['icontains'],
  integer: RANGE,
  number: RANGE,
  bigint: RANGE,
  decimal: RANGE,
  date: RANGE,
  datetime: RANGE,
  boolean: [],
  uuid: [],
  enum: [],
};

const EXPRESSION = [
  'Any condition, as JSON: `[{"name":"id","op":"in","val":["1","2"]}]`.',
  'Conditions nest in `{"and":[…]}`, `{"or":[…]}` and `{"not":…}`, and a dotted name crosses relationships.',
  'One condition can also be written `filter[name][op]=value`. Operators: eq, ne, lt, lte, gt, gte, in, nin,',
  'between, exists, iexact, contains, icontains, startswith, istartswith, endswith, iendswith, like, ilike,',
  'notlike, notilike, match, all, size, any, has.',
].join(' ');

function byIds(name: string): Part {
  return query(`filter[${name}]`, 'Ids, joined by commas.');
}

function filtersOn(field: FieldSchema): Part[] {
  if (field.computed || findDisallowingSubclass(field, ({ computed }) => !computed)) return [];
  if (field.kind !== 'attribute') return [byIds(field.name)];

  const isFilterable = field.filterable && !findDisallowingSubclass(field, (own) => own.filterable);
  const operators = isFilterable ? OPERATORS[field.type.kind] : undefined;
  if (!operators) return [];

  return ['', ...operators.map((operator) => `[${operator}]`)].map((suffix) =>
    query(`filter[${field.name}]${suffix}`, undefined, valueShape(field.type)),
  );
}

/** The filters of a collection. One of unrelated types has those that all its types share. */
export function filterParameters(components: Components, schemas: readonly Schema[]): Part[] {
  const [first = [], ...others] = schemas.map(({ fields }) => fields.flatMap(filtersOn));

  const shared = first.filter((filter) =>
    others.every((filters) =>
      filters.some((other) => JSON.stringify(other) === JSON.stringify(filter)),
    ),
  );

  const expression = components.shared('parameters', 'Filter', () => query('filter', EXPRESSION));

  return [byIds('id'), ...shared, expression];
}
