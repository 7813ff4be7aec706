import { Attribute, IdAttribute, Resource } from '@resourcery/core';

import { assertSame } from '../api';
import type { Feature } from '../feature';

@Resource('handles')
class Handle {
  @IdAttribute({ type: 'integer' }) id!: number;
  @Attribute({ type: 'string', unique: true }) name!: string | null;
}

const named = (name: string | null): { attributes: { name: string | null } } => ({
  attributes: { name },
});

export const UNIQUENESS: Feature = {
  name: 'uniqueness',
  classes: [Handle],
  cases: {
    async 'a taken value is refused until it is given up, and nulls do not count'(api) {
      for (const name of ['ann', 'bob', null, null]) await api.create('handles', named(name));

      await api.create('handles', named('ann'), 409);
      await api.update('handles', '2', named('ann'), 409);
      await api.update('handles', '1', named('ann'));
      await api.expectIds({ '/handles?filter[name]=ann': [1], '/handles': [1, 2, 3, 4] });

      await api.delete('/handles/1');
      await api.update('handles', '2', named('ann'));
      await api.create('handles', named('bob'));
    },

    async 'the refusal points at the attribute'(api) {
      await api.create('handles', named('ann'));

      const data = { type: 'handles', ...named('ann') };
      const { body } = await api.send('POST', '/handles', { data }, 409);

      assertSame(body.errors?.[0]?.source, { pointer: '/data/attributes/name' }, 'The refusal');
    },

    async 'of writers that race for a value, one wins'(api) {
      const data = { type: 'handles', ...named('ann') };
      const responses = await Promise.all(
        [1, 2, 3].map(() => api.client.post('/handles', { data })),
      );

      assertSame(responses.map(({ status }) => status).sort(), [201, 409, 409], 'The race');
    },
  },
};
