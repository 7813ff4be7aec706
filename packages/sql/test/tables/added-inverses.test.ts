import { defineResource } from '@resourcery/core';
import { mapping } from '@resourcery/sql';

import { idsOf, many, one, serve } from '../../../router/test/support/serve';
import { describeEachDatabase, runSql } from '../../../testing/test/support/databases';

const id = { property: 'id', type: 'integer' } as const;

/** Users who star resources of a type, which may be their own. `back` is the other side, if any. */
function models(type, { kind = 'toMany', back = undefined, backKind = kind, inverse = true } = {}) {
  class User {}
  const Other = type === 'users' ? User : class Other {};
  const forward = { starred: { target: () => Other } };
  const backward = back && {
    [back]: { target: () => User, inverse: inverse ? 'starred' : undefined },
  };

  if (Other === User) {
    defineResource(User, { type, id, [kind]: { ...forward, ...backward } });
  } else {
    defineResource(User, { type: 'users', id, [kind]: forward });
    defineResource(Other, { type, id, [backKind]: backward });
  }

  return [...new Set([User, Other])];
}

describeEachDatabase('a relationship that gains an inverse', ({ createUrl, createStore }) => {
  async function start(url, resources, options = {}) {
    const warnings = [];
    const store = await createStore({ url, ...options });
    const { client } = await serve({ resources, store, onWarning: (one) => warnings.push(one) });

    return { client, warnings };
  }

  /** A database in which user 3 has starred resource 2. */
  async function seeded(type, resources, linkage = many(type, 2), options = {}) {
    const url = await createUrl();
    const { client } = await start(url, resources, options);

    for (const each of new Set([type, 'users'])) {
      for (let count = 0; count < 3; count++) {
        await client.post(`/${each}`, { data: { type: each } });
      }
    }

    expect((await client.patch('/users/3/relationships/starred', linkage)).status).toBe(204);

    return url;
  }

  it.each([
    ['issues', 'starredBy'],
    ['videos', 'starredBy'],
    ['users', 'fans'],
    ['users', 'starredBy'],
  ])('keeps its join table, with %s.%s', async (type, back) => {
    const url = await seeded(type, models(type));

    for (const createTables of [false, true]) {
      const { client, warnings } = await start(url, models(type, { back }), { createTables });

      expect(idsOf(await client.get('/users/3/starred'))).toEqual(['2']);
      expect(idsOf(await client.get(`/${type}/2/${back}`))).toEqual(['3']);
      expect(warnings).toEqual([]);

      await client.post(`/${type}/1/relationships/${back}`, many('users', 2));
    }

    const rows = await runSql(url, 'select owner_id, member_id from users_starred order by 1');

    expect(rows.map((row) => `${row.owner_id}>${row.member_id}`)).toEqual(['2>1', '3>2']);
  });

  it('keeps a mapped join table', async () => {
    const joins = { starred: { table: 'stars', column: 'user_id', targetColumn: 'issue_id' } };
    const mapped = ([User]) => ({ mappings: [mapping(User, { joins })] });
    const [before, after] = [models('issues'), models('issues', { back: 'starredBy' })];
    const url = await seeded('issues', before, undefined, mapped(before));
    const { client } = await start(url, after, mapped(after));

    expect(idsOf(await client.get('/issues/2/starredBy'))).toEqual(['3']);
  });

  it.each(['issues', 'videos'])('keeps the foreign key of a one-to-one with %s', async (type) => {
    const url = await seeded(type, models(type, { kind: 'toOne' }), one(type, 2));
    const { client } = await start(url, models(type, { kind: 'toOne', back: 'fan' }));

    expect((await client.get(`/${type}/2/fan`)).body.data.id).toBe('3');
  });

  it.each([
    ['issues', 'toMany', 'users_starred'],
    ['videos', 'toMany', 'videos_fan'],
    ['issues', 'toOne', 'users_starred'],
  ])('warns of links that it leaves behind, with %s and a %s', async (type, backKind, table) => {
    const url = await seeded(type, models(type, { back: 'fan', backKind, inverse: false }));
    const { warnings } = await start(url, models(type, { back: 'fan', backKind }));

    expect(warnings).toEqual([
      { code: 'unused-join-table', message: expect.stringContaining(`table "${table}" are not`) },
    ]);
  });
});
