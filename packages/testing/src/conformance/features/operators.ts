import { Attribute, IdAttribute, Resource } from '@resourcery/core';

import { addition } from '../documents';
import type { Check, Feature } from '../feature';

@Resource('words')
class Word {
  @IdAttribute({ type: 'integer' }) id!: number;
  @Attribute({ type: 'string', filterable: { match: true } }) text!: string | null;
  @Attribute({ type: 'integer' }) uses!: number | null;
}

const WORDS = new Map<number, { text: string | null; uses: number | null }>([
  [1, { text: 'Émile', uses: 1 }],
  [2, { text: 'émile', uses: 2 }],
  [3, { text: 'emile', uses: 3 }],
  [4, { text: 'emile ', uses: 3 }],
  [5, { text: '50%_off', uses: 10 }],
  [6, { text: `it's a\\b`, uses: -1 }],
  [7, { text: '', uses: 0 }],
  [8, { text: null, uses: null }],
  [9, { text: '[Ж*]😀?', uses: null }],
]);

type Expectation = readonly [name: string, op: string, val: unknown, ids: readonly number[]];

function allBut(...ids: readonly number[]): number[] {
  return [...WORDS.keys()].filter((id) => !ids.includes(id));
}

function urlFor(filter: object): string {
  return `/words?filter=${encodeURIComponent(JSON.stringify(filter))}`;
}

/** Checks each condition, and that `not` gives every other row, those with nulls among them. */
function matching(...expectations: Expectation[]): Check {
  return async (api) => {
    for (const [name, op, val, ids] of expectations) {
      await api.expectIds({
        [urlFor({ name, op, val })]: ids,
        [urlFor({ not: { name, op, val } })]: allBut(...ids),
      });
    }
  };
}

export const OPERATORS: Feature = {
  name: 'operators',
  classes: [Word],
  seed: (api) =>
    api.operations([...WORDS.values()].map((attributes) => addition('words', { attributes }))),
  cases: {
    'eq, ne, in, nin and exists are exact': matching(
      ['text', 'eq', 'émile', [2]],
      ['text', 'eq', 'emile', [3]],
      ['text', 'eq', '', [7]],
      ['text', 'eq', null, [8]],
      ['text', 'ne', 'emile', allBut(3)],
      ['text', 'in', ['emile', `it's a\\b`], [3, 6]],
      ['uses', 'in', [1, null], [1, 8, 9]],
      ['uses', 'in', [], []],
      ['uses', 'nin', [1, 3], allBut(1, 3, 4)],
      ['uses', 'exists', true, allBut(8, 9)],
    ),

    'lt, lte, gt, gte and between never match null': matching(
      ['uses', 'lt', 2, [1, 6, 7]],
      ['uses', 'lte', 2, [1, 2, 6, 7]],
      ['uses', 'gt', 3, [5]],
      ['uses', 'gte', 3, [3, 4, 5]],
      ['uses', 'between', [0, 2], [1, 2, 7]],
    ),

    'contains, startswith and endswith mind case, and have no wildcards': matching(
      ['text', 'contains', 'émi', [2]],
      ['text', 'contains', 'MIL', []],
      ['text', 'contains', '%', [5]],
      ['text', 'contains', '_', [5]],
      ['text', 'contains', '\\', [6]],
      ['text', 'contains', '*', [9]],
      ['text', 'contains', '', allBut(8)],
      ['text', 'startswith', 'e', [3, 4]],
      ['text', 'startswith', '[', [9]],
      ['text', 'endswith', 'ile', [1, 2, 3]],
      ['text', 'endswith', '?', [9]],
    ),

    'the i forms fold case beyond ASCII, and accents count': matching(
      ['text', 'iexact', 'ÉMILE', [1, 2]],
      ['text', 'iexact', 'EMILE', [3]],
      ['text', 'icontains', 'ж', [9]],
      ['text', 'icontains', '%_O', [5]],
      ['text', 'istartswith', 'é', [1, 2]],
      ['text', 'iendswith', 'A\\B', [6]],
      ['text', 'ilike', 'É_IL%', [1, 2]],
      ['text', 'notilike', 'E%', allBut(3, 4)],
    ),

    'like has two wildcards and an escape': matching(
      ['text', 'like', '_mile', [1, 2, 3]],
      ['text', 'like', 'É%', [1]],
      ['text', 'like', '%\\%\\_%', [5]],
      ['text', 'like', '%\\\\_', [6]],
      ['text', 'like', '[Ж*]_?', [9]],
      ['text', 'notlike', '%mile%', allBut(1, 2, 3, 4)],
    ),

    'match takes a regular expression': matching(
      ['text', 'match', '^[eé]mile$', [2, 3]],
      ['text', 'match', '\\d{2}%|^it', [5, 6]],
      ['text', 'match', 'MILE', []],
    ),

    'and, or and not combine': (api) =>
      api.expectIds({
        '/words?filter[uses]=3&filter[text][endswith]=e': [3],
        [urlFor({ or: [{ name: 'uses', val: 10 }, { not: { name: 'uses', op: 'gt', val: 0 } }] })]:
          [5, 6, 7, 8, 9],
        [urlFor({
          not: {
            or: [
              { name: 'text', op: 'contains', val: 'mile' },
              { name: 'uses', op: 'lt', val: 5 },
            ],
          },
        })]: [5, 8, 9],
        [urlFor({ or: [] })]: [],
      }),
  },
};
