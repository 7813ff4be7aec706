import {
  collectIdentifiers,
  IdAttribute,
  Schema,
  ToOne,
  unchecked,
  type IncludePath,
} from '@resourcery/core';

import { blog, Comment, make, Post } from '../support/blog';
import { keys, refusal } from '../support/outcomes';
import { serialize } from '../support/serialize';

const posts = new Schema(Post);
const comments = new Schema(Comment);

test('a path back to the primary resource includes its siblings, but not itself', () => {
  const { included } = serialize(comments, blog().post.comments[0]!, {
    include: ['post.comments'],
  });

  expect(keys(included)).toEqual(['comments/2', 'posts/1']);
});

test('a parent that two primary resources share appears once, even as two instances', () => {
  const list = [blog().post.comments[0]!, blog().post.comments[1]!];

  expect(keys(serialize(comments, list, { include: ['post'] }).included)).toEqual(['posts/1']);
});

test.each<IncludePath<Post>[]>([
  ['editor', 'author.website'],
  ['author.website', 'editor'],
])('a person reached by %s and %s appears once, with the website', (...include) => {
  const { post, ada } = blog();
  post.editor = ada;

  const { included } = serialize(posts, post, { include, baseUrl: '' });

  expect(keys(included)).toEqual(['users/1', 'websites/1']);
  expect(included?.[0]?.relationships?.website?.data).toEqual({ type: 'websites', id: '1' });
});

test('types that share an id are told apart', () => {
  expect(keys(serialize(posts, blog().post, { include: ['author.website'] }).included)).toEqual([
    'users/1',
    'websites/1',
  ]);
});

test('an included to-one that is empty has null for its data', () => {
  const { data, included } = serialize(posts, blog().post, { include: ['editor.website'] });

  expect(data.relationships?.editor).toEqual({ data: null });
  expect(included).toEqual([]);
});

test('a path goes on through resources that are already in the document', () => {
  const include = [unchecked('comments.post.comments.post.author.posts.author.website')];

  expect(keys(serialize(posts, blog().post, { include }).included)).toEqual([
    'comments/1',
    'comments/2',
    'users/1',
    'websites/1',
  ]);
});

test('linkage leads to every included resource, though links leave other to-manys without', () => {
  const { data, included = [] } = serialize(posts, blog().post, {
    include: ['comments.author'],
    baseUrl: '',
  });
  const linked = [data, ...included].flatMap((resource) =>
    collectIdentifiers({ data: resource }).slice(1),
  );

  expect(keys(included)).toEqual(['comments/1', 'comments/2', 'users/1', 'users/2']);
  expect(keys(linked)).toEqual(expect.arrayContaining(keys(included)));
  expect(included.at(-1)?.relationships?.posts).not.toHaveProperty('data');
});

test.each(['nope', 'title', 'author.nope', 'author.', 'constructor'])(
  '"%s" cannot be included, even with no data',
  async (path) => {
    expect(
      await refusal(() => posts.serializer.serialize([], { include: [unchecked(path)] })),
    ).toMatchObject([{ status: '400', source: { parameter: 'include' } }]);
  },
);

test.each(['secret', 'anything.secret'])('includable: false keeps "%s" out', async (path) => {
  class Node {
    @IdAttribute() id!: number;
    @ToOne(() => Node, { includable: false }) secret?: Node | null;
    @ToOne() anything?: object;
  }

  const node = make(Node, {
    id: 1,
    anything: make(Node, { id: 2, secret: make(Node, { id: 3 }) }),
  });

  expect(
    await refusal(() =>
      new Schema(Node).serializer.stringify(node, { include: [unchecked(path)] }),
    ),
  ).toMatchObject([{ status: '400', detail: '"secret" of Node is not includable.' }]);
});
