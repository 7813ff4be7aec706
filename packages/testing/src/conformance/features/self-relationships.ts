import { Attribute, IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';

import { addition, many, one } from '../documents';
import type { Feature } from '../feature';

@Resource('workers')
class Worker {
  @IdAttribute({ type: 'integer' }) id!: number;
  @Attribute({ type: 'string' }) name!: string | null;
  @ToOne(() => Worker, { inverse: 'reports' }) manager!: Worker | null;
  @ToMany(() => Worker, { inverse: 'manager' }) reports!: Worker[];
  @ToMany(() => Worker, { inverse: 'followers' }) follows!: Worker[];
  @ToMany(() => Worker, { inverse: 'follows' }) followers!: Worker[];
}

@Resource('villagers')
class Villager {
  @IdAttribute({ type: 'integer' }) id!: number;
  @ToOne(() => Villager, { inverse: 'spouse' }) spouse!: Villager | null;
  @ToMany(() => Villager, { inverse: 'friends' }) friends!: Villager[];
}

export const SELF_RELATIONSHIPS: Feature = {
  name: 'self relationships',
  classes: [Worker],

  seed: (api) =>
    api.operations(
      Object.entries({ cho: null, ann: 1, bob: 2, dee: 1 }).map(([name, manager]) =>
        addition('workers', {
          attributes: { name },
          relationships: { manager: one('workers', manager) },
        }),
      ),
    ),

  cases: {
    async 'a tree is crossed in both directions, and a row may point at itself'(api) {
      await api.expectIds({
        '/workers?filter[manager.manager.name]=cho': [3],
        '/workers?filter[reports.name]=bob': [2],
        '/workers?filter[reports][size]=2': [1],
        '/workers?sort=manager.name,-name': [3, 4, 2, 1],
      });

      await api.expectIncluded('/workers/2?include=manager.reports', ['workers/1', 'workers/4']);

      await api.relate('PATCH', '/workers/1/relationships/manager', one('workers', 1));
      await api.expectIds({ '/workers/1/reports': [1, 2, 4] });
      await api.delete('/workers/1');
      await api.expectLinkage('/workers', 'manager', [[], [2], []]);
    },

    async 'a many-to-many keeps its direction'(api) {
      await api.relate('POST', '/workers/1/relationships/follows', many('workers', 2, 3));
      await api.relate('POST', '/workers/1/relationships/followers', many('workers', 4));

      await api.expectLinkage('/workers?include=followers', 'followers', [[4], [1], [1], []]);
      await api.expectIds({ '/workers?filter[follows.follows.name]=bob': [4] });

      await api.delete('/workers/1');
      await api.expectIds({ '/workers/4/follows': [], '/workers/2/followers': [] });
    },
  },
};

export const SYMMETRIC_RELATIONSHIPS: Feature = {
  name: 'symmetric relationships',
  classes: [Villager],
  seed: (api) => api.operations([1, 2, 3].map(() => addition('villagers'))),
  cases: {
    async 'a to-one that is its own inverse holds both ways'(api) {
      await api.relate('PATCH', '/villagers/1/relationships/spouse', one('villagers', 2));
      await api.expectLinkage('/villagers', 'spouse', [[2], [1], []]);

      await api.relate('PATCH', '/villagers/3/relationships/spouse', one('villagers', 2));
      await api.expectLinkage('/villagers', 'spouse', [[], [3], [2]]);
    },

    async 'a to-many that is its own inverse holds both ways'(api) {
      await api.relate('POST', '/villagers/1/relationships/friends', many('villagers', 2, 3));
      await api.expectLinkage('/villagers?include=friends', 'friends', [[2, 3], [1], [1]]);

      await api.relate('DELETE', '/villagers/2/relationships/friends', many('villagers', 1));
      await api.expectLinkage('/villagers?include=friends', 'friends', [[3], [], [1]]);
    },
  },
};
