import { IdAttribute, Resource, Schema, ToMany } from '@resourcery/core';

import { blog, make, Post } from '../support/blog';
import { serialize } from '../support/serialize';

@Resource('folders')
class Folder {
  @IdAttribute() id!: string;
  @ToMany(() => Folder, { linkage: 'always', name: 'sub folders' }) children: Folder[] = [];
}

const posts = new Schema(Post);
const folders = new Schema(Folder);

test.each([
  ['https://api.example/v1/', 'https://api.example/v1'],
  ['/v1', '/v1'],
  ['', ''],
])('with the baseUrl "%s", a to-many has links instead of linkage', (baseUrl, base) => {
  const { data } = serialize(posts, blog().post, { baseUrl });
  const links = (name: string) => ({
    self: `${base}/posts/1/relationships/${name}`,
    related: `${base}/posts/1/${name}`,
  });

  expect(data.links).toEqual({ self: `${base}/posts/1` });
  expect(data.relationships).toEqual({
    author: { links: links('author'), data: { type: 'users', id: '1' } },
    editor: { links: links('editor'), data: null },
    comments: { links: links('comments') },
  });
});

test("linkage: 'always' keeps linkage beside the links, which encode ids and names", () => {
  const { data } = serialize(folders, make(Folder, { id: 'a b/"c"' }), { baseUrl: '' });
  const url = '/folders/a%20b%2F%22c%22';

  expect(data).toEqual({
    type: 'folders',
    id: 'a b/"c"',
    links: { self: url },
    relationships: {
      'sub folders': {
        data: [],
        links: { self: `${url}/relationships/sub%20folders`, related: `${url}/sub%20folders` },
      },
    },
  });
});

test('a document takes links and meta', () => {
  const options = { links: { next: '/posts?page=2', prev: null }, meta: { count: 0 } };

  expect(serialize(posts, [], options)).toEqual({ data: [], ...options });
});

test('resources and relationships take links and meta, beside their own links', () => {
  const { data, included } = serialize(posts, blog().post, {
    baseUrl: '',
    include: ['author'],
    resource: (instance) =>
      instance instanceof Post ? { links: { describedby: '/docs' } } : { meta: { cached: true } },
    relationship: (instance, name) =>
      name === 'comments'
        ? { meta: { count: (instance as Post).comments.length }, links: { next: '/more' } }
        : undefined,
  });

  expect(data.links).toEqual({ self: '/posts/1', describedby: '/docs' });
  expect(included?.[0]?.meta).toEqual({ cached: true });
  expect(data.relationships?.author).not.toHaveProperty('meta');
  expect(data.relationships?.comments).toEqual({
    meta: { count: 2 },
    links: { self: '/posts/1/relationships/comments', related: '/posts/1/comments', next: '/more' },
  });
});

test('a lone resource or relationship takes meta as its own', () => {
  const { post } = blog();
  const meta = { seen: true };

  expect(posts.serializer.resource(post, { meta }).meta).toEqual(meta);
  expect(posts.serializer.relationship(post, 'editor', { meta })).toEqual({ data: null, meta });
});
