import { many, one } from '../documents';
import type { Feature } from '../feature';
import { LIBRARY } from './library';

export const ONE_TO_MANY: Feature = {
  name: 'one-to-many',
  ...LIBRARY,
  cases: {
    async 'a change of the to-one shows in the to-many'(api) {
      await api.update('books', '1', { relationships: { author: one('authors', 2) } });
      await api.relate('PATCH', '/books/2/relationships/author', one('authors', null));
      await api.relate('PATCH', '/books/3/relationships/author', one('authors', 404), 404);

      await api.expectIds({
        '/authors/1/books': [3],
        '/authors/2/relationships/books': [1, 4, 5],
        '/books/1/author': [2],
        '/books/2/author': [],
      });
    },

    async 'members are added, removed and replaced, and leave their former owner'(api) {
      const url = '/authors/4/relationships/books';

      await api.relate('POST', url, many('books', 1, 7));
      await api.relate('DELETE', url, many('books', 7, 2));
      await api.expectLinkage('/books', 'author', [[4], [1], [1], [2], [2], [3], []]);

      await api.relate('PATCH', url, many('books', 5, 6));
      await api.relate('PATCH', '/authors/1/relationships/books', many('books'));
      await api.expectLinkage('/books', 'author', [[], [], [], [2], [4], [4], []]);
    },

    async 'a resource is created with members, or as a member'(api) {
      const data = { type: 'books', attributes: { title: 'hay' } };

      await api.create('authors', {
        attributes: { name: 'eve' },
        relationships: { books: many('books', 6, 7) },
      });

      await api.send('POST', '/authors/5/books', { data }, 201);
      await api.expectIds({ '/authors/5/books': [6, 7, 8], '/authors/3/books': [] });
    },
  },
};
