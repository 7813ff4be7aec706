import { Attribute, IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';
import { Controller } from '@resourcery/router';

import { listen } from '../frameworks/sockets';
import { many, one, serve } from '../support/serve';

export const CREATED = '2024-04-08T08:00:05.000Z';

const PLURAL = { post: 'blogPosts', author: 'authors', tag: 'tags' };

/**
 * Serves authors Ann (1) and Bob (2), tags 1 and 2, and the posts First, Second (both Ann's) and
 * Third (Bob's). First has both tags. `settings` holds what a client needs of the models.
 */
export async function serveFor(settings = {}, options = {}) {
  const { types = PLURAL, id = { type: 'integer' }, toMany = {}, ids = String } = settings;

  @Resource(types.author)
  class Author {
    @IdAttribute(id) id;
    @Attribute({ type: 'string' }) name;
    @ToMany(() => BlogPost, { inverse: 'author', ...toMany }) blogPosts = [];
  }

  @Resource(types.tag)
  class Tag {
    @IdAttribute(id) id;
    @Attribute({ type: 'string' }) name;
  }

  @Resource(types.post)
  class BlogPost {
    @IdAttribute(id) id;
    @Attribute({ type: 'string', required: true }) title;
    @Attribute({ type: 'integer' }) viewCount = 0;
    @Attribute({ type: 'datetime', readOnly: true }) createdAt = new Date(CREATED);
    @ToOne(() => Author, { inverse: 'blogPosts' }) author = null;
    @ToMany(() => Tag, toMany) tags = [];
  }

  const controllers = [
    [Author, 'authors'],
    [Tag, 'tags'],
    [BlogPost, 'blog-posts'],
  ].map(([model, path]) => {
    @Controller(model, { path })
    class AtPath {}

    return AtPath;
  });

  const { router, client } = await serve({
    resources: [Author, Tag, BlogPost],
    controllers,
    ...options,
  });
  const views = options.naming ? 'view-count' : 'viewCount';
  const identified = (data, index) => (id.client ? { ...data, id: ids(index + 1) } : data);
  const named = (type, ...names) =>
    names.map((name) => ({ type, attributes: { name } })).map(identified);

  const posts = [
    ['First', 30, 1, 1, 2],
    ['Second', 10, 1],
    ['Third', 20, 2],
  ].map(([title, count, author, ...tags]) => ({
    type: types.post,
    attributes: { title, [views]: count },
    relationships: {
      author: one(types.author, ids(author)),
      tags: many(types.tag, ...tags.map(ids)),
    },
  }));

  const seeded = await client.operations(
    [
      ...named(types.author, 'Ann', 'Bob'),
      ...named(types.tag, 'news', 'tips'),
      ...posts.map(identified),
    ].map((data) => ({ op: 'add', data })),
  );

  if (seeded.status !== 200) throw new Error(seeded.text);

  /** What the server holds of a post, read without the client under test. */
  async function stored(postId) {
    const { body } = await client.get(`/blog-posts/${postId}?include=author,tags`);
    if (!body.data) return undefined;

    const namesOf = (type) =>
      body.included.filter((one) => one.type === type).map((one) => one.attributes.name);

    return {
      ...body.data.attributes,
      author: namesOf(types.author)[0] ?? null,
      tags: namesOf(types.tag).sort(),
    };
  }

  return { origin: await listen(router.listener), client, stored };
}

/** The first post, as `stored` gives it before any change. */
export const FIRST = {
  title: 'First',
  viewCount: 30,
  createdAt: CREATED,
  author: 'Ann',
  tags: ['news', 'tips'],
};
