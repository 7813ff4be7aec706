import assert from 'node:assert/strict';

import type { Api } from '../api';
import { addition, many, one } from '../documents';
import type { Feature } from '../feature';
import { LIBRARY } from './library';

async function cost(api: Api, url: string): Promise<number> {
  await api.list(url);

  return api.statements();
}

export const STATEMENTS: Feature = {
  name: 'statements',
  ...LIBRARY,
  cases: {
    async 'an include costs one for each edge, however many rows there are'(api) {
      const relationships = { author: one('authors', 4), topics: many('topics', 3) };
      const book = addition('books', { attributes: { title: 'hay' }, relationships });

      await api.operations(Array.from({ length: 10 }, () => book));

      const edges = {
        'include=books': 1,
        'include=agent,books.topics': 3,
        'include=books.topics&includeLimit[books]=1&includeSort[books.topics]=-name': 2,
      };

      for (const size of [1, 25]) {
        const url = `/authors?page[size]=${size}`;
        const plain = await cost(api, url);

        assert.ok(plain > 0, 'The session does not count its statements.');

        for (const [query, expected] of Object.entries(edges)) {
          const extra = (await cost(api, `${url}&${query}`)) - plain;

          assert.equal(extra, expected, `${query} cost ${extra} statements, not ${expected}.`);
        }
      }
    },

    async 'a filter or sort across relationships costs no more'(api) {
      const url = '/books?filter[topics.books.author.name]=ann&sort=author.agent.name';

      await api.expectIds({ [url]: [4, 5, 1, 2, 7] });

      assert.equal(await cost(api, url), await cost(api, '/books'));
    },
  },
};
