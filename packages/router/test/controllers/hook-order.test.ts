import { Post, User } from '../support/blog';
import { many, one } from '../support/serve';
import { post, serveBlogWith } from './support';

const AROUND = [
  'List',
  'Read',
  'Create',
  'Update',
  'Delete',
  'ReadRelationship',
  'ChangeRelationship',
];
const HOOKS = [...AROUND.flatMap((name) => [`before${name}`, `after${name}`]), 'afterCommit'];

const CREATE = 'beforeCreate afterCreate afterCommit';
const UPDATE = 'beforeUpdate afterUpdate afterCommit';
const DELETE = 'beforeDelete afterDelete afterCommit';
const RELINK =
  'beforeUpdate beforeChangeRelationship afterChangeRelationship afterUpdate afterCommit';

const fresh = post(undefined, { title: 'New' });

/** The hooks of posts by their names, and those of users in brackets. */
async function hooksOf(send) {
  const calls = [];
  const recording = (label) =>
    Object.fromEntries(HOOKS.map((name) => [name, async () => void calls.push(label(name))]));

  const { client } = await serveBlogWith([
    [Post, recording((name) => name), { upsert: true, bulkDelete: true }],
    [User, recording((name) => `(${name})`)],
  ]);

  expect((await send(client)).status).toBeLessThan(300);

  return calls.join(' ');
}

test.each([
  ['GET /posts?include=author', undefined, 'beforeList afterList'],
  ['GET /posts/1?include=author', undefined, 'beforeRead afterRead'],
  ['GET /comments?include=post.author', undefined, ''],
  [
    'GET /users/1/posts',
    undefined,
    '(beforeReadRelationship) beforeList afterList (afterReadRelationship)',
  ],
  [
    'GET /users/1/relationships/posts',
    undefined,
    '(beforeReadRelationship) beforeList afterList (afterReadRelationship)',
  ],
  [
    'GET /posts/1/author',
    undefined,
    'beforeReadRelationship (beforeRead) (afterRead) afterReadRelationship',
  ],
  ['POST /posts', fresh, CREATE],
  ['PUT /posts/9', post(9, { title: 'New' }), CREATE],
  ['PATCH /posts/1', post(1, { title: 'New' }), UPDATE],
  ['PATCH /comments/1/post', post(1, { title: 'New' }), UPDATE],
  ['DELETE /posts/4', undefined, DELETE],
  ['DELETE /posts?filter[id]=3,4', undefined, `beforeDelete afterDelete ${DELETE}`],
  ['PATCH /posts/1', post(1, {}, { author: one('users', 2) }), RELINK],
  ['PATCH /posts/1/relationships/author', one('users', 2), RELINK],
  ['POST /posts/3/relationships/tags', many('tags', 'news'), RELINK],
  ['DELETE /posts/1/relationships/tags', many('tags', 'news'), RELINK],
  [
    'POST /users/1/posts',
    fresh,
    'beforeCreate (beforeChangeRelationship) (afterChangeRelationship) afterCreate afterCommit',
  ],
])('%s runs its hooks in order', async (line, body, expected) => {
  const [method, url] = line.split(' ');

  expect(await hooksOf((client) => client.request(method, url, body))).toBe(expected);
});

test('atomic operations run the same hooks, and afterCommit once', async () => {
  const operations = [
    { op: 'add', ...fresh },
    { op: 'update', ...post(1, { title: 'New' }) },
    { op: 'remove', ref: { type: 'posts', id: '4' } },
  ];

  expect(await hooksOf((client) => client.operations(operations))).toBe(
    `beforeCreate afterCreate beforeUpdate afterUpdate ${DELETE}`,
  );
});
