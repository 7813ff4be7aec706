import { buildSync } from 'esbuild';

import { CREATED, FIRST, serveFor } from './server';

/** kitsu's CommonJS entry does not load, so its ES module is converted. Its dependencies stay as they are. */
function loadKitsu() {
  const [{ text }] = buildSync({
    stdin: { contents: "export { default } from 'kitsu';", resolveDir: __dirname },
    bundle: true,
    write: false,
    platform: 'node',
    format: 'cjs',
    external: ['axios'],
  }).outputFiles;

  const loaded = { exports: {} };

  new Function('module', 'require', text)(loaded, require);

  return loaded.exports.default;
}

const Kitsu = loadKitsu();

let api, stored;

async function start(options) {
  const server = await serveFor({}, options);

  api = new Kitsu({ baseURL: server.origin });
  stored = server.stored;
}

const titles = async (params) =>
  (await api.get('blogPosts', { params })).data.map(({ title }) => title);

beforeEach(() => start({ tolerate: ['unknown-fields'] }));

test('lists, sorts and filters', async () => {
  expect(await titles()).toEqual(['First', 'Second', 'Third']);
  expect(await titles({ sort: 'viewCount', filter: { viewCount: { lt: 30 } } })).toEqual([
    'Second',
    'Third',
  ]);
  expect(await titles({ filter: { id: [1, 3] } })).toEqual(['First', 'Third']);
});

test('pages', async () => {
  const { data, meta } = await api.get('blogPosts', { params: { page: { limit: 2, offset: 2 } } });

  expect([data.map(({ title }) => title), meta.count]).toEqual([['Third'], 3]);
});

test('includes', async () => {
  const { data } = await api.get('blogPosts/1', { params: { include: ['author', 'tags'] } });

  expect(data.author.data.name).toBe('Ann');
  expect(data.tags.data.map(({ name }) => name)).toEqual(['news', 'tips']);
});

test('creates', async () => {
  const { data } = await api.post('blogPosts', {
    title: 'Fourth',
    author: { data: { type: 'authors', id: '2' } },
    tags: { data: [{ type: 'tags', id: '2' }] },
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
    const { data } = await api.get('blogPosts/1', { params });

    await api.patch('blogPosts', { ...data, title: 'Changed' });

    expect(await stored(1)).toEqual({ ...FIRST, title: 'Changed' });
  },
);

test('without the tolerance, such an update is refused whole', async () => {
  await start();

  const { data } = await api.get('blogPosts/1');

  await expect(api.patch('blogPosts', { ...data, title: 'Changed' })).rejects.toMatchObject({
    errors: [{ status: '422', source: { pointer: '/data/attributes/tags' } }],
  });
  expect(await stored(1)).toEqual(FIRST);
});

test('relinks', async () => {
  await api.patch('blogPosts', {
    id: '1',
    author: { data: { type: 'authors', id: '2' } },
    tags: { data: [] },
  });
  await api.request({
    method: 'POST',
    url: 'blog-posts/1/relationships/tags',
    type: 'tags',
    body: [{ id: '2' }],
  });

  expect(await stored(1)).toEqual({ ...FIRST, author: 'Bob', tags: ['tips'] });
});

test('deletes', async () => {
  await api.delete('blogPosts', 2);

  expect(await titles()).toEqual(['First', 'Third']);
});
