import { IdAttribute, ModelError, Resource } from '@resourcery/core';
import { createRouter } from '@resourcery/router';

import { Comment, Post, Tag, User } from '../support/blog';
import { serve } from '../support/serve';
import { controllerOf } from './support';

@Resource('shapes')
class Shape {
  @IdAttribute({ type: 'integer' }) id;
}

@Resource('circles')
class Circle extends Shape {}

const start = (...controllers) =>
  createRouter({ resources: [User, Post, Comment, Tag, Shape, Circle], controllers });

const noop = () => undefined;

test.each(
  [
    [{ upsrt: true }, 'unknown option "upsrt"'],
    [{ path: 'a/b' }, 'cannot be served at "a/b"'],
    [{ path: '' }, 'cannot be served at ""'],
    [{ path: '..' }, 'cannot be served at ".."'],
    [{ path: 'operations' }, 'cannot be served at "operations"'],
    [{ path: 'users' }, 'both served at "users"'],
    [{ operations: ['patch'] }, 'unknown operation "patch"'],
    [{ operations: ['read', 'create'], upsert: true }, 'upsert, which needs'],
    [{ operations: ['read'], bulkDelete: true }, 'bulkDelete, which needs'],
    [{ pagination: 'pages' }, 'unknown pagination "pages"'],
    [{ pagination: 'cursor' }, 'has a list method', { list: noop }],
    [{ pageSize: 0 }, 'pageSize that is not from 1'],
    [{ pageSize: 1001 }, 'pageSize that is not from 1'],
    [{ defaultSort: 'titel' }, 'no field "titel"'],
    [{ defaultInclude: ['writer'] }, 'no relationship "writer"'],
    [{ actions: ['publish'] }, 'no method of that name'],
    [{ actions: ['author'] }, 'whose URL is taken', { author: noop }],
    [{ actions: ['beforeDelete'] }, 'lists the hook "beforeDelete"', { beforeDelete: noop }],
    [{}, '"beforCreate", which is not a hook. Name it "beforeCreate"', { beforCreate: noop }],
    [{}, 'Name it "beforeUpdate"', { beforeUdpate: noop }],
    [{}, 'Name it "beforeDelete"', { beforedelete: noop }],
    [{}, 'Name it "afterCreate"', { afterCreated: noop }],
    [{}, 'Name it "afterCommit"', { afterCommet: noop }],
    [{}, 'Name it "scope"', { scopes: noop }],
    [{}, 'Name it "fields"', { field: noop }],
    [{ parameters: ['search'] }, 'reserves names of only a to z'],
    [{ stored: false, operations: ['list'] }, '"list" needs a method'],
    [{ stored: false }, 'update and delete need read too', { update: noop }],
    [{ stored: false }, 'points at Post, which is not stored', { read: noop }],
  ].map(([options, message, methods]) => [options, message, methods]),
)('the options %j stop the router with: %s', async (options, message, methods) => {
  const started = start(controllerOf(Post, options, methods));

  await expect(started).rejects.toThrow(ModelError);
  await expect(started).rejects.toThrow(message);
});

test('a controller may have methods of its own beside its hooks', async () => {
  const methods = { score: noop, created: noop, beforeSave: noop, fields: noop, field: noop };
  const router = await start(controllerOf(Post, {}, methods));

  expect(router.url(Post)).toBe('/posts');

  await router.close();
});

test('a controller among the resources is told where it belongs', async () => {
  await expect(createRouter({ resources: [Shape, controllerOf(Shape)] })).rejects.toThrow(
    'AnyController is a controller. List it in controllers, not in resources.',
  );
});

test('a resource may be served at /docs, unless the docs page is', async () => {
  const options = { resources: [Shape], controllers: [controllerOf(Shape, { path: 'docs' })] };
  const { client } = await serve(options);

  expect((await client.get('/docs')).body.data).toEqual([]);
  await expect(createRouter({ ...options, docs: true })).rejects.toThrow(
    'cannot be served at "docs"',
  );
});

test('a class without @Controller is refused', async () => {
  await expect(start(class Plain {})).rejects.toThrow('Plain is not a controller');
});

test('a controller of a class that is not served is refused', async () => {
  await expect(start(controllerOf(class Draft {}))).rejects.toThrow(
    'Draft, which is not in resources',
  );
});

test('two controllers of one resource are refused', async () => {
  await expect(start(controllerOf(Post), controllerOf(Post))).rejects.toThrow('both control Post');
});

test('a hierarchy cannot be partly stored', async () => {
  await expect(start(controllerOf(Circle, { stored: false }))).rejects.toThrow(
    'must agree on stored',
  );
});

test('the mistakes of all controllers are reported together', async () => {
  const started = start(
    controllerOf(Post, { pageSize: 0 }),
    controllerOf(User, { path: 'operations' }),
  );

  await expect(started).rejects.toMatchObject({
    problems: [expect.stringContaining('User'), expect.stringContaining('Post')],
  });
});
