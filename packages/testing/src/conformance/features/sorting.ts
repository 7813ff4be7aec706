import type { Feature } from '../feature';
import { LIBRARY } from './library';

export const SORTING: Feature = {
  name: 'sorting',
  ...LIBRARY,
  cases: {
    'null is the greatest value, and the id breaks ties': (api) =>
      api.expectIds({
        '/books?sort=title': [2, 4, 6, 5, 3, 1, 7],
        '/books?sort=-id': [7, 6, 5, 4, 3, 2, 1],
        '/books?sort=pages': [5, 2, 4, 6, 1, 3, 7],
        '/books?sort=-pages': [3, 7, 1, 2, 4, 6, 5],
        '/books?sort=pages,-title': [5, 6, 4, 2, 1, 7, 3],
        '/topics/1/books?sort=-pages': [7, 1, 2, 4],
      }),

    'a key crosses to-ones, and keeps the rows that lack them': (api) =>
      api.expectIds({
        '/books?sort=author.name': [4, 5, 6, 1, 2, 3, 7],
        '/books?sort=-author.id': [7, 6, 4, 5, 1, 2, 3],
        '/books?sort=author.agent.name,title': [4, 5, 2, 3, 1, 6, 7],
        '/books?sort=-author.agent.name,-author.name': [7, 6, 1, 2, 3, 4, 5],
        '/books?sort=-author.name&filter[author.name][ne]=cho': [6, 4, 5],
      }),
  },
};
