import JsonApi from 'devour-client';

import { CREATED, FIRST, serveFor } from './server';

let api, stored;

async function start(toMany, options) {
  const server = await serveFor({ toMany }, options);

  stored = server.stored;
  api = new JsonApi({ apiUrl: server.origin, logger: false });

  api.define('author', { name: '', blogPosts: { jsonApi: 'hasMany', type: 'blogPosts' } });
  api.define('tag', { name: '' });
  api.define(
    'blogPost',
    {
      title: '',
      viewCount: 0,
      createdAt: '',
      author: { jsonApi: 'hasOne', type: 'authors' },
      tags: { jsonApi: 'hasMany', type: 'tags' },
    },
    { collectionPath: 'blog-posts' },
  );
}

const titles = async (params) =>
  (await api.findAll('blogPost', params)).data.map(({ title }) => title);

async function fetchThenUpdate(params) {
  const { data } = await api.find('blogPost', 1, params);

  await api.update('blogPost', { ...data, title: 'Changed' });
}

describe("with linkage: 'always'", () => {
  beforeEach(() => start({ linkage: 'always' }));

  test('lists, sorts and filters', async () => {
    expect(await titles()).toEqual(['First', 'Second', 'Third']);
    expect(await titles({ sort: 'viewCount', filter: { viewCount: { lt: 30 } } })).toEqual([
      'Second',
      'Third',
    ]);
    expect(await titles({ filter: { id: [1, 3] } })).toEqual(['First', 'Third']);
  });

  test('pages', async () => {
    const { data, meta } = await api.findAll('blogPost', { page: { number: 2, size: 2 } });

    expect([data.map(({ title }) => title), meta.count]).toEqual([['Third'], 3]);
  });

  test('includes', async () => {
    const { data } = await api.find('blogPost', 1, { include: ['author', 'tags'] });

    expect([data.author.name, ...data.tags.map(({ name }) => name)]).toEqual([
      'Ann',
      'news',
      'tips',
    ]);
  });

  test('creates, with numbers for ids', async () => {
    const { data } = await api.create('blogPost', {
      title: 'Fourth',
      author: { id: 2 },
      tags: [{ id: 2 }],
    });

    expect(await stored(data.id)).toEqual({
      title: 'Fourth',
      viewCount: 0,
      createdAt: CREATED,
      author: 'Bob',
      tags: ['tips'],
    });
  });

  test.each([{}, { include: 'author,tags' }])(
    'updates what it fetched with %j, and loses nothing',
    async (params) => {
      await fetchThenUpdate(params);

      expect(await stored(1)).toEqual({ ...FIRST, title: 'Changed' });
    },
  );

  test('relinks', async () => {
    await api.update('blogPost', { id: 1, author: { id: 2 }, tags: [{ id: 2 }] });

    expect(await stored(1)).toEqual({ ...FIRST, author: 'Bob', tags: ['tips'] });
  });

  test('deletes', async () => {
    await api.destroy('blogPost', 2);

    expect(await titles()).toEqual(['First', 'Third']);
  });
});

describe('with a to-many that has only links, which it sends back as empty', () => {
  test('replace: false refuses the update', async () => {
    await start({ replace: false });

    await expect(fetchThenUpdate()).rejects.toMatchObject({ tags: { title: 'Forbidden' } });
    expect(await stored(1)).toEqual(FIRST);
  });

  test("replace: false with the tolerance 'read-only' saves the rest", async () => {
    await start({ replace: false }, { tolerate: ['read-only'] });
    await fetchThenUpdate();

    expect(await stored(1)).toEqual({ ...FIRST, title: 'Changed' });
  });

  test('with neither setting it is cleared, as the request says', async () => {
    await start({});
    await fetchThenUpdate();

    expect((await stored(1)).tags).toEqual([]);
  });
});
