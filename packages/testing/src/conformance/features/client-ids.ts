import assert from 'node:assert/strict';

import { Attribute, IdAttribute, Resource } from '@resourcery/core';
import { Controller } from '@resourcery/router';

import { assertSame } from '../api';
import type { Feature } from '../feature';

@Resource('seats')
class Seat {
  @IdAttribute({ type: 'integer', client: 'allowed' }) id!: number;
  @Attribute({ type: 'string' }) guest!: string | null;
}

@Controller(Seat, { upsert: true })
class SeatController {}

export const CLIENT_IDS: Feature = {
  name: 'client ids',
  classes: [Seat],
  controllers: [SeatController],
  cases: {
    async 'a chosen id is kept, and never collides with a generated one'(api) {
      const ids = [];

      for (const id of ['2', undefined, undefined, '50', '0', '-1', undefined]) {
        const created = await api.create('seats', { id });

        assert.equal(created.id, id ?? created.id);
        ids.push(Number(created.id));
      }

      await api.expectIds({ '/seats': ids.sort((left, right) => left - right) });
    },

    async 'a taken id is refused, and its resource is left alone'(api) {
      await api.create('seats', { id: '7', attributes: { guest: 'ann' } });
      await api.create('seats', { id: '7', attributes: { guest: 'bob' } }, 409);

      assertSame((await api.read('/seats/7')).attributes, { guest: 'ann' }, 'The first resource');
    },

    async 'an upsert creates, then replaces'(api) {
      const data = { type: 'seats', id: '7' };

      await api.send('PUT', '/seats/7', { data: { ...data, attributes: { guest: 'ann' } } }, 201);
      await api.send('PUT', '/seats/7', { data }, 200);

      assertSame((await api.read('/seats/7')).attributes, { guest: null }, 'The replacement');
    },
  },
};
