import { many } from '../documents';
import type { Feature } from '../feature';
import { LIBRARY } from './library';

export const MANY_TO_MANY: Feature = {
  name: 'many-to-many',
  ...LIBRARY,
  cases: {
    async 'either side adds and removes, and repeating a change is harmless'(api) {
      for (let round = 0; round < 2; round++) {
        await api.relate('POST', '/books/2/relationships/topics', many('topics', 1, 3));
        await api.relate('POST', '/topics/3/relationships/books', many('books', 6));
        await api.relate('DELETE', '/books/1/relationships/topics', many('topics', 1));
        await api.relate('DELETE', '/topics/2/relationships/books', many('books', 4));
      }

      await api.expectLinkage('/topics?include=books', 'books', [
        [2, 4, 7],
        [1, 5],
        [2, 6],
      ]);
    },

    async "replacing one resource's members leaves the others' alone"(api) {
      await api.update('books', '1', { relationships: { topics: many('topics', 2, 3) } });
      await api.relate('PATCH', '/books/4/relationships/topics', many('topics'));
      await api.relate('PATCH', '/books/2/relationships/topics', many('topics', 3, 404), 404);

      await api.expectLinkage('/topics?include=books', 'books', [[2, 7], [1, 5], [1]]);
    },

    async 'deleting either end removes its pairs, and only those'(api) {
      await api.delete('/books/2');
      await api.delete('/topics/2');

      await api.expectIds({
        '/topics/1/books': [1, 4, 7],
        '/books?filter[topics][size]=1': [1, 4, 7],
        '/topics?filter[books][size]=3': [1],
      });
    },
  },
};
