import assert from 'node:assert/strict';

import { Attribute, IdAttribute, Resource, ToOne } from '@resourcery/core';

import { assertSame, type Api } from '../api';
import { one } from '../documents';
import type { Feature } from '../feature';

@Resource('tickets')
class Ticket {
  @IdAttribute({ type: 'integer' }) id!: number;
  @Attribute({ type: 'string' }) note!: string | null;
  @ToOne(() => Ticket) previous!: Ticket | null;
}

@Resource('readings')
class Reading {
  @IdAttribute({ type: 'bigint', client: 'allowed' }) id!: bigint;
  @Attribute({ type: 'string' }) note!: string | null;
  @ToOne(() => Reading) previous!: Reading | null;
}

@Resource('visits')
class Visit {
  @IdAttribute({ type: 'uuid' }) id!: string;
  @Attribute({ type: 'string' }) note!: string | null;
  @ToOne(() => Visit) previous!: Visit | null;
}

@Resource('terms')
class Term {
  @IdAttribute({ type: 'string', client: 'required' }) id!: string;
  @Attribute({ type: 'string' }) note!: string | null;
  @ToOne(() => Term) previous!: Term | null;
}

/** Creates, reads, updates and deletes a resource by its id, and returns that id. */
async function runLifecycle(api: Api, type: string, chosen: string[] = []): Promise<string> {
  const id = String((await api.create(type, { id: chosen[0] })).id);
  const next = await api.create(type, {
    id: chosen[1],
    relationships: { previous: one(type, id) },
  });
  const encoded = encodeURIComponent(id);

  await api.update(type, id, { attributes: { note: 'changed' } });

  assertSame((await api.read(`/${type}/${encoded}`)).attributes, { note: 'changed' }, 'An update');

  await api.expectIds({
    [`/${type}?filter[id][]=${encoded}`]: [id],
    [`/${type}?filter[note]=changed`]: [id],
    [`/${type}?filter[previous][]=${encoded}`]: [String(next.id)],
    [`/${type}/${encodeURIComponent(String(next.id))}/previous`]: [id],
  });

  await api.delete(`/${type}/${encoded}`);
  await api.send('GET', `/${type}/${encoded}`, undefined, 404);
  await api.expectIds({ [`/${type}`]: [String(next.id)] });

  return id;
}

export const IDS: Feature = {
  name: 'ids',
  classes: [Ticket, Reading, Visit, Term],
  cases: {
    async 'integers count from 1, and sort as numbers'(api) {
      assert.equal(await runLifecycle(api, 'tickets'), '1');

      for (let id = 3; id <= 11; id++) await api.create('tickets');

      await api.expectIds({ '/tickets?filter[id][gt]=8': [9, 10, 11] });
      await api.send('GET', `/tickets/${Number.MAX_SAFE_INTEGER}`, undefined, 404);
    },

    async 'bigints keep all 64 bits'(api) {
      assert.equal(await runLifecycle(api, 'readings'), '1');

      await api.delete('/readings/2');

      // As floating-point numbers, these two are equal.
      const ids = ['9007199254740993', '9007199254740992'];

      assert.equal(await runLifecycle(api, 'readings', ids), ids[0]);
    },

    async 'UUIDs are generated, and a malformed one is not found'(api) {
      assert.match(await runLifecycle(api, 'visits'), /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/);

      await api.send('GET', '/visits/nonsense', undefined, 404);
      await api.create('visits', { relationships: { previous: one('visits', 'nonsense') } }, 404);

      assert.equal((await api.list('/visits')).data.length, 1);
    },

    async 'strings may hold any character, and are compared exactly'(api) {
      const id = `a b/c,'"%_\\é😀`;

      assert.equal(await runLifecycle(api, 'terms', [id, 'other']), id);

      for (const similar of ['Other', 'öther', 'other ']) {
        await api.send('GET', `/terms/${encodeURIComponent(similar)}`, undefined, 404);
        await api.create('terms', { id: similar });
      }
    },
  },
};
