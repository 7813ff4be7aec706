import { JSONAPISource } from '@orbit/jsonapi';
import { RecordSchema } from '@orbit/records';

import { CREATED, FIRST, serveFor } from './server';

const uuid = (number) => `00000000-0000-4000-8000-00000000000${number}`;
const [post, author, tag] = ['blogPost', 'author', 'tag'].map((type) => (number) => ({
  type,
  id: uuid(number),
}));

const schema = new RecordSchema({
  models: {
    author: {
      attributes: { name: { type: 'string' } },
      relationships: { blogPosts: { kind: 'hasMany', type: 'blogPost', inverse: 'author' } },
    },
    tag: { attributes: { name: { type: 'string' } } },
    blogPost: {
      attributes: {
        title: { type: 'string' },
        viewCount: { type: 'number' },
        createdAt: { type: 'datetime' },
      },
      relationships: {
        author: { kind: 'hasOne', type: 'author', inverse: 'blogPosts' },
        tags: { kind: 'hasMany', type: 'tag' },
      },
    },
  },
});

let source, stored;

beforeEach(async () => {
  const server = await serveFor({
    types: { post: 'blogPost', author: 'author', tag: 'tag' },
    id: { type: 'uuid', client: 'allowed' },
    ids: uuid,
  });

  source = new JSONAPISource({ schema, host: server.origin });
  stored = server.stored;
});

const titles = async (refine = (all) => all, options = undefined) =>
  (await source.query((q) => refine(q.findRecords('blogPost')), options)).map(
    ({ attributes }) => attributes.title,
  );

test('lists, sorts and filters', async () => {
  expect(await titles()).toEqual(['First', 'Second', 'Third']);
  expect(await titles((all) => all.sort('viewCount'))).toEqual(['Second', 'Third', 'First']);
  expect(await titles((all) => all.filter({ attribute: 'viewCount', value: 20 }))).toEqual([
    'Third',
  ]);
  expect(await titles((all) => all.filter({ relation: 'author', record: author(1) }))).toEqual([
    'First',
    'Second',
  ]);
});

test('pages', async () => {
  expect(await titles((all) => all.page({ offset: 1, limit: 1 }))).toEqual(['Second']);
});

test('includes', async () => {
  const { details } = await source.query((q) => q.findRecord(post(1)), {
    include: ['author', 'tags'],
    fullResponse: true,
  });

  expect(details[0].document.included.map(({ attributes }) => attributes.name).sort()).toEqual([
    'Ann',
    'news',
    'tips',
  ]);
});

test('creates, under an id of its own', async () => {
  const id = schema.generateId();

  await source.update((t) =>
    t.addRecord({
      type: 'blogPost',
      id,
      attributes: { title: 'Fourth' },
      relationships: { author: { data: author(2) }, tags: { data: [tag(2)] } },
    }),
  );

  expect(await stored(id)).toEqual({
    title: 'Fourth',
    viewCount: 0,
    createdAt: CREATED,
    author: 'Bob',
    tags: ['tips'],
  });
});

test.each([{}, { include: ['author', 'tags'] }])(
  'updates what it fetched with %j, and loses nothing',
  async (options) => {
    const record = await source.query((q) => q.findRecord(post(1)), options);

    await source.update((t) =>
      t.updateRecord({ ...record, attributes: { ...record.attributes, title: 'Changed' } }),
    );

    expect(await stored(uuid(1))).toEqual({ ...FIRST, title: 'Changed' });
  },
);

test('relinks', async () => {
  await source.update((t) => [
    t.replaceRelatedRecord(post(1), 'author', author(2)),
    t.removeFromRelatedRecords(post(1), 'tags', tag(1)),
    t.addToRelatedRecords(post(2), 'tags', tag(1)),
    t.replaceRelatedRecords(post(3), 'tags', [tag(2)]),
  ]);

  expect(await stored(uuid(1))).toEqual({ ...FIRST, author: 'Bob', tags: ['tips'] });
  expect([(await stored(uuid(2))).tags, (await stored(uuid(3))).tags]).toEqual([
    ['news'],
    ['tips'],
  ]);
});

test('deletes', async () => {
  await source.update((t) => t.removeRecord(post(2)));

  expect(await titles()).toEqual(['First', 'Third']);
});
