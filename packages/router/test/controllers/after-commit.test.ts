import { memoryStore } from '@resourcery/store';

import { Post, User } from '../support/blog';
import { post, serveBlogWith } from './support';

const OPERATIONS = [
  { op: 'add', ...post(undefined, { title: 'New' }) },
  { op: 'update', data: { type: 'users', id: '2', attributes: { name: 'Rob' } } },
  { op: 'update', ...post(1, { title: 'Changed' }) },
  { op: 'remove', ref: { type: 'posts', id: '4' } },
];

const told = ({ mock }) =>
  mock.calls.map(([changes]) =>
    changes.map(
      ({ action, resource }) => `${action} ${resource.id} ${resource.title ?? resource.name}`,
    ),
  );

test('each controller hears once of its own writes', async () => {
  const [posts, users] = [jest.fn(), jest.fn()];
  const { client } = await serveBlogWith([
    [Post, { afterCommit: posts }],
    [User, { afterCommit: users }],
  ]);

  await client.operations(OPERATIONS);
  await client.get('/posts');

  expect(told(posts)).toEqual([['create 5 New', 'update 1 Changed', 'delete 4 Fourth']]);
  expect(told(users)).toEqual([['update 2 Rob']]);
});

test('it does not run when a later operation fails', async () => {
  const afterCommit = jest.fn();
  const { client } = await serveBlogWith([[Post, { afterCommit }]]);
  const response = await client.operations([
    ...OPERATIONS,
    { op: 'remove', ref: { type: 'posts', id: '99' } },
  ]);

  expect(response.status).toBe(404);
  expect(afterCommit).not.toHaveBeenCalled();
});

test('it does not run when the commit itself fails', async () => {
  const afterCommit = jest.fn();
  let isFailing = false;

  async function open(schemas) {
    const connection = await memoryStore().open(schemas);

    async function begin(options) {
      const session = await connection.begin(options);

      if (isFailing) {
        session.commit = () =>
          session.rollback().then(() => Promise.reject(new Error('Disk full.')));
      }

      return session;
    }

    return { layout: connection.layout, begin, close: () => connection.close() };
  }

  const { client } = await serveBlogWith([[Post, { afterCommit }]], { store: { open } });

  isFailing = true;

  expect((await client.delete('/posts/4')).status).toBe(500);
  expect(afterCommit).not.toHaveBeenCalled();
});

test('its failure goes to onError, and spoils neither the write nor the other controllers', async () => {
  const error = new Error('The mail server is down.');
  const users = jest.fn();
  const { client, errors } = await serveBlogWith([
    [Post, { afterCommit: () => Promise.reject(error) }],
    [User, { afterCommit: users }],
  ]);

  expect((await client.operations(OPERATIONS)).status).toBe(200);
  expect((await client.get('/posts/5')).status).toBe(200);
  expect(errors).toMatchObject([{ error, route: '/operations' }]);
  expect(users).toHaveBeenCalledTimes(1);
});

test('it cannot use the transaction, and is told so', async () => {
  const { client, errors } = await serveBlogWith([
    [Post, { afterCommit: (_, { transaction }) => transaction.count(Post) }],
  ]);

  expect((await client.delete('/posts/4')).status).toBe(204);
  expect(errors[0].error.message).toContain('The transaction has ended');
});
