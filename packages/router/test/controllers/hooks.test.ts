import { ConflictError, JsonApiError } from '@resourcery/core';

import { Post, Tag, User } from '../support/blog';
import { faultsOf, idsOf, many, one } from '../support/serve';
import { post, serveBlogWith } from './support';

const withHooks = (methods) => serveBlogWith([[Post, methods]]);

describe('a hook on a read', () => {
  test('can narrow and reorder a list, and the count follows', async () => {
    const { client } = await withHooks({
      async beforeList({ query }) {
        query.where({ views: { lt: 30 } });
        query.orderBy('-title');
      },
    });
    const response = await client.get('/posts?filter[author][exists]=true');

    expect(idsOf(response)).toEqual(['3', '2']);
    expect(response.body.meta.count).toBe(2);
    expect(idsOf(await client.get('/users/1/posts'))).toEqual(['2']);
  });

  test('sees the page and its instances, and can add to the meta', async () => {
    const { client } = await withHooks({
      afterList({ query, resources }, { meta }) {
        meta.seen = [
          query.offset,
          query.limit,
          resources.map((one) => one instanceof Post && one.title),
        ];
      },
    });

    expect((await client.get('/posts?page[size]=2&page[number]=2')).body.meta).toEqual({
      count: 4,
      totalPages: 2,
      seen: [2, 2, ['Third', 'Fourth']],
    });
  });

  test('can make one resource a 404', async () => {
    const { client } = await withHooks({ beforeRead: ({ query }) => query.where({ views: 10 }) });

    expect((await client.get('/posts/1')).status).toBe(404);
    expect((await client.get('/posts/2')).status).toBe(200);
    expect((await client.get('/comments/1/post')).body.data).toBeNull();
  });

  test('can change what is shown without changing what is stored', async () => {
    const { client } = await withHooks({ afterRead: ({ resource }) => (resource.title = 'Shown') });

    expect((await client.get('/posts/1')).body.data.attributes.title).toBe('Shown');
    expect((await client.get('/posts')).body.data[0].attributes.title).toBe('First');
  });

  test('can narrow a relationship, and sees its members', async () => {
    const { client } = await withHooks({
      beforeReadRelationship({ relationship, query }) {
        query.where(relationship === 'comments' ? { text: 'Comment 2' } : { name: 'Bob' });
      },
      afterReadRelationship({ resource, related }, { meta }) {
        meta.seen = [resource.title, related.map(({ id }) => id)];
      },
    });

    expect((await client.get('/posts/1/comments')).body.meta.seen).toEqual(['First', [2]]);
    expect((await client.get('/posts/1/relationships/author')).body.data).toBeNull();
    expect((await client.get('/posts/3/author')).body.meta.seen).toEqual(['Third', [2]]);
  });

  test('that writes a wrong filter is a fault of the server', async () => {
    const { client, errors } = await withHooks({
      beforeList: ({ query }) => query.where({ titel: 'x' }),
    });

    expect((await client.get('/posts')).status).toBe(500);
    expect(errors[0].error.message).toContain('no field "titel"');
  });
});

describe('a hook on a write', () => {
  test('can change the input of a create, and supply what is required', async () => {
    const { client } = await withHooks({
      async beforeCreate({ input }, { transaction }) {
        input.title ??= `By ${input.author.name}`;
        input.tags = [await transaction.get(Tag, 'news')];
      },
      afterCreate: ({ resource }, { meta }) => (meta.id = resource.id),
    });
    const { body } = await client.post('/posts', post(undefined, {}, { author: one('users', 2) }));

    expect(body).toMatchObject({ data: { attributes: { title: 'By Bob' } }, meta: { id: 5 } });
    expect(idsOf(await client.get('/posts/5/tags'))).toEqual(['news']);
  });

  test('that supplies nothing leaves a required field required', async () => {
    const { client } = await withHooks({ beforeCreate: () => undefined });

    expect(faultsOf(await client.post('/posts', post(undefined, {})))).toEqual([
      422,
      '/data/attributes/title',
    ]);
  });

  test('sees the old state before an update and the new one after, and can change both', async () => {
    const { client } = await withHooks({
      beforeUpdate({ resource, input }) {
        input.title = `${resource.title}, then ${input.title}`;
        delete input.views;
      },
      afterUpdate: ({ resource }) => (resource.views += resource.title.length),
    });

    await client.patch('/posts/1', post(1, { title: 'New', views: 0 }));

    expect((await client.get('/posts/1')).body.data.attributes).toEqual({
      title: 'First, then New',
      views: 45,
    });
  });

  test('sees each kind of change to a relationship, and can alter its members', async () => {
    const seen = [];
    const { client } = await withHooks({
      beforeChangeRelationship(event) {
        event.related = event.related.filter(({ id }) => id !== 'a b/c');
      },
      afterChangeRelationship({ relationship, change, related }) {
        seen.push([relationship, change, ...related.map(({ id }) => id)].join(' '));
      },
    });
    const both = many('tags', 'news', 'a b/c');

    await client.post('/posts/3/relationships/tags', both);
    await client.patch('/posts/4', post(4, {}, { tags: both, author: one('users', null) }));
    await client.delete('/posts/1/relationships/tags', both);

    expect(seen).toEqual([
      'tags add news',
      'author replace',
      'tags replace news',
      'tags remove news',
    ]);
    expect(idsOf(await client.get('/tags/news/posts'))).toEqual(['2', '3', '4']);
    expect(idsOf(await client.get('/posts/1/tags'))).toEqual(['a b/c']);
  });

  test('that adds meta turns a 204 into a 200', async () => {
    const { client } = await withHooks({
      afterDelete: ({ resource }, { meta }) => (meta.gone = resource.title),
    });

    expect(await client.delete('/posts/4')).toMatchObject({
      status: 200,
      body: { meta: { gone: 'Fourth' } },
    });
  });

  test('does not run for input that is refused', async () => {
    const beforeUpdate = jest.fn();
    const { client } = await withHooks({ beforeUpdate });

    expect((await client.patch('/posts/1', post(1, { views: 'many' }))).status).toBe(422);
    expect(beforeUpdate).not.toHaveBeenCalled();
  });
});

describe('what a hook throws', () => {
  const throwing = (error) =>
    serveBlogWith([[User, { beforeDelete: () => Promise.reject(error) }]]);

  test('is the response, if it is a JsonApiError', async () => {
    const error = new JsonApiError({
      status: 429,
      code: 'slow-down',
      headers: { 'Retry-After': '5' },
    });
    const { client, errors } = await throwing(error);

    expect(await client.delete('/users/2')).toMatchObject({
      status: 429,
      headers: { 'retry-after': '5' },
      body: { errors: [{ code: 'slow-down' }] },
    });
    expect(errors).toEqual([]);
  });

  test('is pointed at its atomic operation', async () => {
    const { client } = await throwing(new ConflictError('Not now.'));
    const response = await client.operations([{ op: 'remove', ref: { type: 'users', id: '2' } }]);

    expect(faultsOf(response)).toEqual([409, '/atomic:operations/0']);
  });

  test('is otherwise a 500 that only onError learns the cause of', async () => {
    const error = new Error('The password is hunter2.');
    const { client, errors } = await throwing(error);
    const { status, text, body } = await client.delete('/users/2');

    expect(status).toBe(500);
    expect(text).not.toContain('hunter2');
    expect(errors).toMatchObject([{ error, id: body.errors[0].id }]);
  });
});
