import { assertSame } from '../api';
import type { Feature } from '../feature';
import { LIBRARY } from './library';

export const PATHS: Feature = {
  name: 'paths',
  ...LIBRARY,
  cases: {
    'a filter crosses to-ones, and a row without the relative does not match': (api) =>
      api.expectIds({
        '/books?filter[author]=2,3': [4, 5, 6],
        '/books?filter[author][ne]=1': [4, 5, 6, 7],
        '/books?filter[author][exists]=false': [7],
        '/books?filter[author.name]=ann': [4, 5],
        '/books?filter[author.name][ne]=cho': [4, 5, 6],
        '/books?filter[author.agent.name]=zed': [1, 2, 3],
        '/books?filter[author.agent][exists]=false': [6],
        '/books?filter[author][has][name][gte]=bob': [1, 2, 3, 6],
        '/books?filter={"not":{"name":"author.agent.name","val":"zed"}}': [4, 5, 6, 7],
      }),

    'across a to-many it means some member': (api) =>
      api.expectIds({
        '/authors?filter[books]=2,6': [1, 3],
        '/authors?filter[books.pages][exists]=false': [1],
        '/authors?filter[books.topics.name]=law': [1, 2],
        '/topics?filter[books.author.agent.name]=yan': [1, 2],
        '/authors?filter[books.title]=fog&filter[books.pages]=100': [1],
        '/authors?filter={"name":"books","op":"any","val":[{"name":"title","val":"fog"},{"name":"pages","val":100}]}':
          [],
        '/authors?filter={"not":{"name":"books.pages","op":"gt","val":100}}': [2, 3, 4],
      }),

    'all, size and exists apply to a to-many': (api) =>
      api.expectIds({
        '/books?filter[topics][all]=1,2': [1, 4],
        '/books?filter[topics][size]=0': [3, 6],
        '/books?filter[topics][nin]=1': [3, 5, 6],
        '/authors?filter[books][size]=2': [2],
        '/authors?filter[books][exists]=false': [4],
        '/topics?filter[books][exists]=true': [1, 2],
      }),

    async 'a parent with several matching members is listed and counted once'(api) {
      const url = '/authors?filter[books.pages][gt]=0&page[size]=2';

      assertSame(await api.walk(url), [['1', '2'], ['3']], `Walking ${url}`);
      assertSame((await api.list(url)).meta?.count, 3, 'The count');
    },
  },
};
