import { Attribute, IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';

import { many, one, serve } from './serve';

@Resource('users')
export class User {
  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: 'string', required: true, unique: true }) name;
  @ToMany(() => Post, { inverse: 'author' }) posts = [];
}

@Resource('posts')
export class Post {
  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: 'string', required: true }) title;
  @Attribute({ type: 'integer' }) views = 0;
  @ToOne(() => User, { inverse: 'posts' }) author = null;
  @ToMany(() => Comment, { inverse: 'post' }) comments = [];
  @ToMany(() => Tag, { inverse: 'posts' }) tags = [];
}

@Resource('comments')
export class Comment {
  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: 'string' }) text;
  @ToOne(() => Post, { inverse: 'comments', required: true }) post;
}

@Resource('tags')
export class Tag {
  @IdAttribute({ type: 'string', client: 'required' }) id;
  @ToMany(() => Post, { inverse: 'tags' }) posts = [];
}

/**
 * Serves a small blog. Ann (1) wrote posts 1 and 2, Bob (2) wrote 3, and 4 has no author.
 * Comments 1 and 2 are on post 1, and 3 is on post 2. Post 1 has the tags "news" and "a b/c".
 */
export async function serveBlog(options = {}) {
  const served = await serve({ resources: [User, Post, Comment, Tag], ...options });

  const resources = [
    ...['Ann', 'Bob'].map((name) => ({ type: 'users', attributes: { name } })),
    ...['news', 'a b/c'].map((id) => ({ type: 'tags', id })),
    ...[
      ['First', 30, 1, 'news', 'a b/c'],
      ['Second', 10, 1, 'news'],
      ['Third', 20, 2],
      ['Fourth', 10, null],
    ].map(([title, views, author, ...tags]) => ({
      type: 'posts',
      attributes: { title, views },
      relationships: { author: one('users', author), tags: many('tags', ...tags) },
    })),
    ...[1, 1, 2].map((post, index) => ({
      type: 'comments',
      attributes: { text: `Comment ${index + 1}` },
      relationships: { post: one('posts', post) },
    })),
  ];

  const url = served.router.url('users').replace(/users$/, 'operations');
  const seeded = await served.client.operations(
    resources.map((data) => ({ op: 'add', data })),
    url,
  );

  if (seeded.status !== 200) throw served.errors[0]?.error ?? new Error(seeded.text);

  return served;
}
