import { Attribute, IdAttribute, Resource, ToOne } from '@resourcery/core';

import { addition, one } from '../documents';
import type { Feature } from '../feature';

@Resource('pilots')
class Pilot {
  @IdAttribute({ type: 'integer' }) id!: number;
  @Attribute({ type: 'string' }) name!: string | null;
  @ToOne(() => Locker, { inverse: 'pilot' }) locker!: Locker | null;
}

@Resource('lockers')
class Locker {
  @IdAttribute({ type: 'integer' }) id!: number;
  @Attribute({ type: 'integer' }) floor!: number | null;
  @ToOne(() => Pilot, { inverse: 'locker' }) pilot!: Pilot | null;
}

export const ONE_TO_ONE: Feature = {
  name: 'one-to-one',
  classes: [Pilot, Locker],

  seed: (api) =>
    api.operations([
      addition('pilots', { attributes: { name: 'bob' } }),
      addition('lockers', { attributes: { floor: 9 }, relationships: { pilot: one('pilots', 1) } }),
      addition('lockers', { attributes: { floor: 3 } }),
      addition('pilots', {
        attributes: { name: 'ann' },
        relationships: { locker: one('lockers', 2) },
      }),
      addition('pilots', { attributes: { name: 'cho' } }),
    ]),

  cases: {
    async 'either side is read, included, filtered and sorted'(api) {
      await api.expectLinkage('/pilots', 'locker', [[1], [2], []]);
      await api.expectIncluded('/pilots?include=locker', ['lockers/1', 'lockers/2']);
      await api.expectIncluded('/lockers?include=pilot', ['pilots/1', 'pilots/2']);

      await api.expectIds({
        '/pilots?filter[locker.floor]=3': [2],
        '/pilots?filter[locker][exists]=false': [3],
        '/lockers?filter[pilot.name]=bob': [1],
        '/pilots?sort=locker.floor': [2, 1, 3],
        '/lockers?sort=pilot.name': [2, 1],
      });
    },

    async 'taking a partner frees both former partners'(api) {
      await api.relate('PATCH', '/pilots/1/relationships/locker', one('lockers', 2));
      await api.expectLinkage('/pilots', 'locker', [[2], [], []]);
      await api.expectLinkage('/lockers', 'pilot', [[], [1]]);

      await api.relate('PATCH', '/lockers/1/relationships/pilot', one('pilots', 1));
      await api.expectLinkage('/lockers', 'pilot', [[1], []]);

      await api.delete('/pilots/1');
      await api.expectLinkage('/lockers', 'pilot', [[], []]);
    },
  },
};
