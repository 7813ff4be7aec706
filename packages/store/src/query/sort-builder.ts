import type { Schema } from '@resourcery/core';
import { quote, VALUE_TYPES } from '@resourcery/core/internal';

import { isScalar } from './column-conditions';
import { ALL } from './filter';
import { totalOrder, type SortKey } from './query';
import {
  branchesOf,
  findMember,
  QueryError,
  requireOfSubclasses,
  storedMember,
  type Vocabulary,
} from './vocabulary';

const MOST_KEYS = 12;
const LONGEST_PATH = 6;

function valueAt(schema: Schema, name: string, vocabulary: Vocabulary): SortKey['by'] {
  // A key that is named for a property stands in for it, which lets a computed one be sorted.
  const own = name === 'id' ? undefined : (findMember(schema, name, vocabulary)?.property ?? name);
  const type = own && vocabulary.sortKeyType?.(schema, own);
  if (own && type) return { kind: 'custom', schema, name: own, type: VALUE_TYPES[type] };

  const member = storedMember(schema, name, vocabulary);
  if (member.kind === 'id') return member;

  if (member.kind !== 'attribute') {
    throw new QueryError(
      `${quote(name)} is a relationship. Sort by one of its fields, such as "${name}.id".`,
    );
  }

  if (!(vocabulary.isTrusted ? isScalar(member.type) : member.sortable)) {
    const hint =
      member.masked && isScalar(member.type)
        ? ' Its transform masks it, so it needs sortable: true.'
        : '';

    throw new QueryError(`${quote(name)} cannot be sorted.${hint}`);
  }

  if (!vocabulary.isTrusted) requireOfSubclasses(member, 'be sorted', (own) => own.sortable);

  return member;
}

function keyFrom(start: Schema, text: string, vocabulary: Vocabulary): SortKey {
  const descending = text.startsWith('-');
  const names = text.slice(descending ? 1 : 0).split('.');
  const last = names.pop() ?? '';

  if (names.length > LONGEST_PATH) {
    throw new QueryError(`A sort key may cross at most ${LONGEST_PATH} relationships.`);
  }

  let schema = start;

  const path = names.map((name) => {
    const relationship = storedMember(schema, name, vocabulary);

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

  return Object.freeze({ path, by: valueAt(schema, last, vocabulary), descending });
}

/** Turns keys such as `-milliseconds` and `album.title` into a total order. */
export function sortFromText(
  schema: Schema,
  text: string,
  vocabulary: Vocabulary,
): readonly SortKey[] {
  const keys = text === '' ? [] : text.split(',');
  if (keys.length > MOST_KEYS) throw new QueryError(`A sort may have at most ${MOST_KEYS} keys.`);

  return totalOrder(
    schema,
    keys.map((key) => keyFrom(schema, key, vocabulary)),
  );
}
