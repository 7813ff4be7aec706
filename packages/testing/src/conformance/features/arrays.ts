import { Attribute, IdAttribute, Resource } from '@resourcery/core';

import { assertSame } from '../api';
import { addition } from '../documents';
import type { Feature } from '../feature';

@Resource('recipes')
class Recipe {
  @IdAttribute({ type: 'integer' }) id!: number;
  @Attribute({ type: ['string'] }) labels!: string[] | null;
  @Attribute({ type: ['integer'] }) scores!: number[] | null;
}

const RECIPES = [
  { labels: ['hot', 'raw', 'hot'], scores: [1, 22] },
  { labels: ['Hot', 'a,b', `"{é}'`], scores: [2] },
  { labels: [], scores: [] },
  { labels: null, scores: null },
];

export const ARRAYS: Feature = {
  name: 'arrays',
  classes: [Recipe],
  seed: (api) => api.operations(RECIPES.map((attributes) => addition('recipes', { attributes }))),
  cases: {
    async 'they keep their order, their repeats and their emptiness'(api) {
      const stored = (await api.list('/recipes')).data.map(({ attributes }) => attributes);

      assertSame(stored, RECIPES, 'GET /recipes');
    },

    'all and size look at whole items': (api) =>
      api.expectIds({
        '/recipes?filter[labels][all]=hot': [1],
        '/recipes?filter[labels][all]=raw,hot': [1],
        '/recipes?filter[labels][all]=raw,Hot': [],
        '/recipes?filter[labels][all]=ho': [],
        '/recipes?filter[labels][all][]=a,b': [2],
        [`/recipes?filter[labels][all]="{é}'`]: [2],
        '/recipes?filter[scores][all]=2': [2],
        '/recipes?filter[labels][size]=3': [1, 2],
        '/recipes?filter[labels][size]=0': [3],
        '/recipes?filter={"not":{"name":"labels","op":"size","val":3}}': [3, 4],
        '/recipes?filter={"not":{"name":"labels","op":"all","val":["hot"]}}': [2, 3, 4],
      }),
  },
};
