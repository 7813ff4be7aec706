import { ConflictError } from '@resourcery/core';

import { describeEachStore } from '../../../testing/test/support/databases';
import { Comment, Post, Tag, User } from '../support/blog';
import { idsOf, many } from '../support/serve';
import { post, serveBlogWith } from './support';

const WRITES = {
  Create: ['POST', '/posts', post(undefined, { title: 'New' })],
  Update: ['PATCH', '/posts/1', post(1, { title: 'New' })],
  Delete: ['DELETE', '/posts/4'],
  ChangeRelationship: ['DELETE', '/posts/1/relationships/tags', many('tags', 'news')],
  List: ['GET', '/posts'],
  Read: ['GET', '/posts/1'],
  ReadRelationship: ['GET', '/posts/1/comments'],
};

const HOOKS = Object.entries(WRITES).flatMap(([name, request]) => [
  [`before${name}`, request],
  [`after${name}`, request],
]);

const tag = (id) => Object.assign(new Tag(), { id });

describeEachStore("a hook's transaction", (backend) => {
  let hooks;
  let client;
  let errors;

  beforeAll(async () => {
    const methods = Object.fromEntries(
      [...HOOKS.map(([name]) => name), 'afterCommit'].map((name) => [
        name,
        (...given) => hooks[name]?.(...given),
      ]),
    );

    ({ client, errors } = await serveBlogWith([[Post, methods]], {
      store: await backend.createStore(),
    }));
  });

  beforeEach(() => {
    hooks = {};
    errors.length = 0;
  });

  /** Runs something in a hook, and gives its result or throws its error. */
  async function inHook(work) {
    let result;

    hooks.afterUpdate = async (_, { transaction }) => (result = await work(transaction));
    await client.patch('/posts/1', post(1, {}));
    hooks = {};

    if (errors.length > 0) throw errors.pop().error;

    return result;
  }

  test.each(HOOKS)('is undone, with the request, when %s throws', async (name, request) => {
    const everything = () => client.get('/tags?include=posts.author.posts');
    const before = [await everything(), await client.get('/posts')];
    const afterCommit = jest.fn();

    hooks = {
      afterCommit,
      async [name](_, { transaction }) {
        await transaction.save(tag('doomed'));

        throw new ConflictError('No.');
      },
    };

    expect((await client.request(...request)).status).toBe(409);
    hooks = {};

    expect([await everything(), await client.get('/posts')]).toEqual(before);
    expect(afterCommit).not.toHaveBeenCalled();
  });

  test('finds, counts and gets, and the same row is the same object', async () => {
    await inHook(async (transaction) => {
      const found = await transaction.find(Post, {
        where: { 'author.name': { in: ['Ann', 'Bob'] } },
        sort: '-views',
        offset: 1,
        limit: 1,
        lock: true,
      });

      expect(found.map(({ title }) => title)).toEqual(['Third']);
      expect(await transaction.get(Post, 3)).toBe(found[0]);
      expect(await transaction.get(Post, 99)).toBeUndefined();
      expect(await transaction.get(Post, 'three')).toBeUndefined();
      expect(await transaction.count(Post, { views: 10 })).toBe(2);
    });
  });

  test('loads relationships, which never pass for empty before that', async () => {
    await inHook(async (transaction) => {
      const ann = await transaction.get(User, 1);

      expect(() => ann.posts).toThrow('is not loaded');
      await transaction.load(ann, 'posts.comments');
      expect(ann.posts.map(({ comments }) => comments.length)).toEqual([2, 1]);
    });
  });

  test.each([
    [
      'no relationship "coments"',
      async (transaction) => transaction.load(await transaction.get(User, 1), 'posts.coments'),
    ],
    ['was not read or saved in this transaction', (transaction) => transaction.delete(tag('news'))],
    ['must be a whole number', (transaction) => transaction.find(Post, { limit: -1 })],
    ['is missing', (transaction) => transaction.find(Post, { where: { title: undefined } })],
  ])('refuses a mistake with: %s', async (message, work) => {
    await expect(inHook(work)).rejects.toThrow(message);
  });

  test('saves, links, unlinks and deletes, without running hooks', async () => {
    const beforeCreate = (hooks.beforeCreate = jest.fn());

    await inHook(async (transaction) => {
      const added = await transaction.save(Object.assign(new Post(), { title: 'Added' }));
      const news = await transaction.get(Tag, 'news');

      await transaction.link(news, 'posts', [added]);
      await transaction.unlink(news, 'posts', [await transaction.get(Post, 2)]);
      await transaction.delete(await transaction.get(Comment, 3));
    });

    const { body } = await client.get('/tags/news/posts');

    expect(body.data.map(({ attributes }) => attributes.title)).toEqual(['First', 'Added']);
    expect(idsOf(await client.get('/comments'))).toEqual(['1', '2']);
    expect(beforeCreate).not.toHaveBeenCalled();
  });

  test("sees the request's own write", async () => {
    hooks.afterUpdate = async (_, { transaction, meta }) =>
      (meta.count = await transaction.count(Post, { views: 77 }));

    expect((await client.patch('/posts/2', post(2, { views: 77 }))).body.meta.count).toBe(1);
  });

  test('can write during a read, and loses no count when reads overlap', async () => {
    hooks.afterRead = async ({ resource }, { transaction }) => {
      const locked = await transaction.get(Post, resource.id, { lock: true });

      locked.views++;
      await transaction.save(locked);
    };

    await Promise.all(Array.from({ length: 5 }, () => client.get('/posts/3')));
    hooks = {};

    expect(errors).toEqual([]);
    expect((await client.get('/posts/3')).body.data.attributes.views).toBe(25);
  });

  test('is committed, and visible to others, by the time of afterCommit', async () => {
    let title;

    hooks.afterCommit = async () =>
      (title = (await client.get('/posts/4')).body.data.attributes.title);
    await client.patch('/posts/4', post(4, { title: 'Committed' }));

    expect(title).toBe('Committed');
  });
});
