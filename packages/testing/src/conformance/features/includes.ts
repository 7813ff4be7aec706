import type { Feature } from '../feature';
import { LIBRARY } from './library';

export const INCLUDES: Feature = {
  name: 'includes',
  ...LIBRARY,
  cases: {
    async 'every parent gets its own members, shared or not'(api) {
      await api.expectLinkage('/authors?include=books', 'books', [[1, 2, 3], [4, 5], [6], []]);
      await api.expectLinkage('/topics?include=books', 'books', [[1, 2, 4, 7], [1, 4, 5], []]);

      await api.expectIncluded('/books/5?include=author.agent,topics.books', [
        'authors/2',
        'agents/2',
        'topics/2',
        'books/1',
        'books/4',
      ]);
    },

    async 'members are filtered and sorted'(api) {
      await api.expectLinkage(
        '/authors?include=books&includeFilter[books][topics.name]=art&includeSort[books]=title',
        'books',
        [[2, 1], [4], [], []],
      );

      await api.expectLinkage('/topics?include=books&includeSort[books]=author.name', 'books', [
        [4, 1, 2, 7],
        [4, 5, 1],
        [],
      ]);
    },

    async 'a limit holds for each parent, after the filter and the sort'(api) {
      const limited = 'include=books&includeLimit[books]=1&includeSort[books]=-pages';

      await api.expectLinkage(`/authors?${limited}`, 'books', [[3], [4], [6], []]);
      await api.expectLinkage(`/topics?${limited}`, 'books', [[7], [1], []]);

      await api.expectLinkage(`/topics?${limited}&includeFilter[books][pages][lt]=300`, 'books', [
        [2],
        [4],
        [],
      ]);
    },
  },
};
