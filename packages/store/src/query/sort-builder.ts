import type { Schema } from '@resourcery/core';
import { quote, VALUE_TYPES } from '@resourcery/core/internal';

import { isScalar } from './column-conditions';
import { ALL } from './filter';
import { totalOrder, type SortKey } from './query';
import {
  branchesOf,
  findMember,
  QueryError,
  requireAllowedBySubclasses,
  storedMember,
  type QueryContext,
} from './query-context';

const MAX_SORT_KEYS = 12;
const MAX_PATH_LENGTH = 6;

function sortValueOf(schema: Schema, name: string, context: QueryContext): SortKey['by'] {
  // A custom sort key replaces the property of its name, so a computed one can be sorted.
  const customName =
    name === 'id' ? undefined : (findMember(schema, name, context)?.property ?? name);
  const type = customName && context.sortKeyType?.(schema, customName);

  if (customName && type) {
    return { kind: 'custom', schema, name: customName, type: VALUE_TYPES[type] };
  }

  const member = storedMember(schema, name, context);
  if (member.kind === 'id') return member;

  if (member.kind !== 'attribute') {
    throw new QueryError(
      `${quote(name)} is a relationship. Sort by one of its fields, such as "${name}.id".`,
    );
  }

  if (!(context.isTrusted ? isScalar(member.type) : member.sortable)) {
    const hint =
      member.masked && isScalar(member.type)
        ? ' Its transform masks it, so it needs sortable: true.'
        : '';

    throw new QueryError(`${quote(name)} cannot be sorted.${hint}`);
  }

  if (!context.isTrusted) requireAllowedBySubclasses(member, 'be sorted', (own) => own.sortable);

  return member;
}

function parseSortKey(start: Schema, text: string, context: QueryContext): SortKey {
  const descending = text.startsWith('-');
  const names = text.slice(descending ? 1 : 0).split('.');
  const last = names.pop() ?? '';

  if (names.length > MAX_PATH_LENGTH) {
    throw new QueryError(`A sort key may cross at most ${MAX_PATH_LENGTH} relationships.`);
  }

  let schema = start;

  const path = names.map((name) => {
    const relationship = storedMember(schema, name, context);

    if (relationship.kind !== 'to-one') {
      throw new QueryError(
        `A sort can cross only to-one relationships, and ${quote(name)} is not one.`,
      );
    }

    const [target, ...others] = branchesOf(relationship);

    if (!target || others.length > 0) {
      throw new QueryError(`A sort cannot cross ${quote(name)}, which holds unrelated types.`);
    }

    schema = target;

    return { relationship, target, filter: ALL };
  });

  return Object.freeze({ path, by: sortValueOf(schema, last, context), descending });
}

/** Turns keys such as `-milliseconds` and `album.title` into a total order. */
export function sortFromText(
  schema: Schema,
  text: string,
  context: QueryContext,
): readonly SortKey[] {
  const keys = text === '' ? [] : text.split(',');
  if (keys.length > MAX_SORT_KEYS) {
    throw new QueryError(`A sort may have at most ${MAX_SORT_KEYS} keys.`);
  }

  return totalOrder(
    schema,
    keys.map((key) => parseSortKey(schema, key, context)),
  );
}
