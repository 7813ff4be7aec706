// Decides which filter kinds and value types may reach a store.
//
// The public unions `Filter`, `TypeName`, `ValueType['kind']` and `StoreFailure` never grow, since
// stores switch over them exhaustively. A new filter kind goes in a union of its own, and a new
// value type keeps an existing `kind` and sets `format`. Each is 'opt-in' in the tables below.

import type { Schema, ValueType } from '@resourcery/core';
import { placeOf, type VALUE_TYPES } from '@resourcery/core/internal';

import type { Filter } from '../query/filter';
import type { Connection } from './store';

type Capabilities = Pick<Connection, 'supports' | 'unsupported'>;

type Support =
  /** The router's own reads use it, so `unsupported` keeps it only out of clients' filters. */
  | 'required'
  /** It reaches every store that does not list it in `unsupported`. */
  | 'opt-out'
  /** It reaches only the stores that list it in `supports`. */
  | 'opt-in';

const FILTER_SUPPORT: Readonly<Record<Filter['kind'], Support>> = {
  and: 'required',
  or: 'required',
  not: 'required',
  compare: 'required',
  in: 'required',
  type: 'required',
  some: 'required',
  related: 'required',
  null: 'opt-out',
  like: 'opt-out',
  match: 'opt-out',
  holds: 'opt-out',
  length: 'opt-out',
  size: 'opt-out',
  custom: 'opt-out',
};

const TYPE_SUPPORT: Readonly<Partial<Record<string, Support>>> = {
  string: 'required',
  integer: 'required',
  number: 'required',
  boolean: 'required',
  datetime: 'required',
  date: 'required',
  uuid: 'required',
  bigint: 'required',
  decimal: 'required',
  json: 'required',
  enum: 'required',
  array: 'required',
  object: 'required',
  unknown: 'required',
} satisfies Record<keyof typeof VALUE_TYPES | ValueType['kind'], 'required' | 'opt-in'>;

function nestedFilters(filter: Filter): readonly Filter[] {
  if ('filters' in filter) return filter.filters;
  if ('branches' in filter) return filter.branches.map((branch) => branch.filter);

  return 'filter' in filter ? [filter.filter] : [];
}

function canRun(store: Capabilities, kind: Filter['kind'], isFromClient: boolean): boolean {
  const support = FILTER_SUPPORT[kind];

  if (store.unsupported?.includes(kind)) return support === 'required' && !isFromClient;
  if (support === 'required' || support === 'opt-out') return true;

  return store.supports?.includes(`filter:${kind}`) ?? false;
}

/** Why a store cannot be given a filter, or `undefined` if it can. */
export function unsupportedFilterReason(
  store: Capabilities,
  filter: Filter,
  isFromClient = false,
): string | undefined {
  if (!canRun(store, filter.kind, isFromClient)) {
    return `This server's store cannot run a filter of the kind "${filter.kind}".`;
  }

  for (const nested of nestedFilters(filter)) {
    const reason = unsupportedFilterReason(store, nested, isFromClient);
    if (reason) return reason;
  }

  return undefined;
}

/** Reports each stored id or attribute whose type, or whose items' type, the store does not support. */
export function* checkSupportedTypes(
  { supports }: Capabilities,
  schemas: readonly Schema[],
): Iterable<string> {
  for (const { id, attributes } of schemas) {
    for (const member of [id, ...attributes.filter(({ computed }) => !computed)]) {
      for (let type: ValueType | undefined = member.type; type; type = type.element) {
        const name = type.format ?? type.kind;

        if (TYPE_SUPPORT[name] !== 'required' && !supports?.includes(`type:${name}`)) {
          yield `${placeOf(member)} has the type "${name}", which the store does not support. Use another type, or a store that lists "type:${name}" in supports.`;
        }
      }
    }
  }
}
