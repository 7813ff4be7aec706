import { assertSame } from '../api';
import type { Feature } from '../feature';
import { LIBRARY } from './library';

const SORTS = ['id', 'pages', '-pages', '-pages,-id', 'author.agent.name,-pages', '-author.name'];

export const PAGING: Feature = {
  name: 'paging',
  ...LIBRARY,
  cases: {
    async 'by number and by offset, with a count'(api) {
      const pages = [['5', '2', '4'], ['6', '1', '3'], ['7']];

      assertSame(await api.walk('/books?sort=pages&page[size]=3'), pages, 'Walking by number');
      assertSame(await api.walk('/books?sort=pages&page[limit]=3'), pages, 'Walking by offset');

      await api.expectIds({
        '/books?page[offset]=5': [6, 7],
        '/books?page[number]=9': [],
        '/authors/1/books?page[offset]=1&page[limit]=1': [2],
      });

      const { meta } = await api.list('/topics/1/books?filter[pages][gte]=100&page[size]=2');

      assertSame(meta, { count: 3, totalPages: 2 }, 'Counting related resources');
    },

    async 'by cursor, both ways, over nulls and ties'(api) {
      for (const sort of SORTS) {
        const url = `/books?sort=${sort}`;
        const all = (await api.walk(url)).flat();
        const forward = await api.walk(`${url}&page[size]=1&page[after]=`);
        const backward = await api.walk(`${url}&page[size]=2&page[before]=`, 'prev');

        assertSame(all.length, 7, `Counting the rows of ${url}`);
        assertSame(forward.flat(), all, `Walking ${url} forward`);
        assertSame(backward.reverse().flat(), all, `Walking ${url} backward`);
      }
    },

    async 'between two cursors, whose own rows are gone'(api) {
      const url = '/books?sort=pages';
      const { data } = await api.list(`${url}&page[after]=`);
      const cursors = data.map(({ meta }) => (meta?.page as { cursor: string }).cursor);

      await api.delete('/books/2');
      await api.delete('/books/7');

      await api.expectIds({
        [`${url}&page[after]=${cursors[1]}&page[before]=${cursors[6]}`]: [4, 6, 1, 3],
        [`${url}&page[after]=${cursors[1]}&page[before]=${cursors[3]}`]: [4],
        [`${url}&page[before]=${cursors[1]}`]: [5],
      });
    },
  },
};
