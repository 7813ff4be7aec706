import { ConflictError } from '@resourcery/core';
import { CONTEXT, Controller } from '@resourcery/router';
import { memoryStore } from '@resourcery/store';
import { ContainerInstance, Inject } from 'typedi';

import { Comment, Post, serveBlog, Tag, User } from '../support/blog';
import { many } from '../support/serve';
import { post, serveBlogWith } from './support';

/** A memory store that records the calls to its sessions. */
function recordingStore() {
  const store = memoryStore();
  const calls = [];

  const record = (session) =>
    new Proxy(session, {
      get(_, method) {
        if (typeof session[method] !== 'function') return session[method];

        return (...given) => {
          calls.push({ method, given });

          return session[method](...given);
        };
      },
    });

  async function open(schemas) {
    const connection = await store.open(schemas);

    return {
      layout: connection.layout,
      begin: async (options) => record(await connection.begin(options)),
      close: () => connection.close(),
    };
  }

  return { store: { open }, calls };
}

test('a list reads its page before its count', async () => {
  const { store, calls } = recordingStore();
  const { client } = await serveBlog({ store });

  calls.length = 0;
  await client.get('/posts');

  expect(calls.map(({ method }) => method)).toEqual(['find', 'count', 'commit']);
});

test('a store gets the instance of a deleted resource that has a controller', async () => {
  const { store, calls } = recordingStore();
  const { client } = await serveBlogWith([[Post, {}]], { store });

  await client.delete('/posts/4');

  expect(calls.find(({ method }) => method === 'delete').given[2]).toBeInstanceOf(Post);
});

test('a change of a relationship asks each rule once', async () => {
  const fields = jest.fn(() => true);
  const { client } = await serveBlogWith([[Comment, { fields }]]);

  expect((await client.post('/posts/4/relationships/tags', many('tags', 'news'))).status).toBe(204);
  expect(fields.mock.calls.map(([action]) => action)).toEqual(['read']);
});

test('a PUT that creates is repeated if a conflict shows only in its response', async () => {
  let conflicts = 0;

  const { client } = await serveBlogWith([[Tag, {}, { upsert: true }]], {
    meta() {
      if (conflicts-- > 0) throw new ConflictError({ code: 'write-conflict' });

      return {};
    },
  });

  conflicts = 1;

  expect((await client.put('/tags/new', { data: { type: 'tags', id: 'new' } })).status).toBe(201);
});

test('a wrong filter from scopeAfterUpdate names the method', async () => {
  const { client, errors } = await serveBlogWith([
    [
      Post,
      { scope: () => true, mayBecome: () => ({ nope: 1 }) },
      { scopeAfterUpdate: 'mayBecome' },
    ],
  ]);

  await client.patch('/posts/1', post(1, { title: 'Changed' }));

  expect(errors[0].error.message).toContain('a wrong filter for "mayBecome"');
});

test('a per-request controller can switch off the operations that its parent class replaces', async () => {
  class Ignores {
    update() {}
    delete() {}
  }

  @Controller(User)
  class Stores extends Ignores {
    @Inject(CONTEXT) context;

    update = undefined;
    delete = undefined;
  }

  const { client } = await serveBlog({
    controllers: [Stores],
    container: new ContainerInstance('calls'),
  });

  await client.patch('/users/1', { data: { type: 'users', id: '1', attributes: { name: 'Al' } } });
  await client.delete('/users/2');

  expect((await client.get('/users')).body.data.map(({ attributes }) => attributes.name)).toEqual([
    'Al',
  ]);
});
