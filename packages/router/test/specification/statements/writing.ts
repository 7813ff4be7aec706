import { Attribute, IdAttribute, Resource, ToMany } from '@resourcery/core';

import { faultsOf, idsOf, many, one } from '../../support/serve';
import { add, resource, resultsOf, serveWrites, update } from '../../writes/support/requests';

const post = (fields) => ({ data: resource('posts', fields) });
const tag = (id) => ({ data: resource('tags', { id }) });

/**
 * Changing resources, as `[statement ids, title, test]`. Each test gets a blog of its own, in which
 * comments cannot be updated, and changes to Bob (user 2) are altered or given meta by hooks.
 */
export const WRITING = [
  [
    'crud-atomic update-resource-404-related create-responses-404-related',
    'stores no part of a write that fails',
    async ({ client }) => {
      const url = '/posts?include=tags,comments';
      const { text } = await client.get(url);
      const fields = { title: 'New', author: one('users', 2), tags: many('tags', 'news', 'none') };

      expect((await client.post('/posts', post(fields))).status).toBe(404);
      expect((await client.patch('/posts/3', post({ id: 3, ...fields }))).status).toBe(404);
      expect(
        (
          await client.patch('/users/2', {
            data: resource('users', { id: 2, name: 'Ann', posts: many('posts') }),
          })
        ).status,
      ).toBe(409);
      expect((await client.get(url)).text).toBe(text);
    },
  ],
  [
    'create-single-resource create-type-member create-relationships-member update-patch-resource update-patch-resource-members update-resource-relationship-value patch-to-one-data-member patch-post-delete-to-many-data-member',
    'refuses a document that lacks what its request needs',
    async ({ client }) => {
      const relationships = { author: { links: { related: '/users/1' } } };

      for (const [method, url, body, pointer] of [
        ['POST', '/posts', { data: [post().data] }, '/data'],
        ['POST', '/posts', { data: {} }, '/data'],
        [
          'POST',
          '/posts',
          { data: { type: 'posts', relationships } },
          '/data/relationships/author',
        ],
        ['PATCH', '/posts/1', many('posts', 1), '/data'],
        ['PATCH', '/posts/1', post(), '/data'],
        ['PATCH', '/posts/1', { data: { id: '1' } }, '/data'],
        [
          'PATCH',
          '/posts/1',
          { data: { type: 'posts', id: '1', relationships } },
          '/data/relationships/author',
        ],
        ['PATCH', '/posts/1/relationships/author', { meta: {} }, ''],
        ['PATCH', '/posts/1/relationships/author', many('users', 2), '/data'],
        ...['POST', 'PATCH', 'DELETE'].map((verb) => [
          verb,
          '/posts/1/relationships/tags',
          tag('news'),
          '/data',
        ]),
      ]) {
        expect(faultsOf(await client.request(method, url, body))).toEqual([400, pointer]);
      }
    },
  ],
  [
    'create-responses-201-status create-responses-201-document create-responses-201-self create-responses-204 create-http-semantics',
    'answers a creation with 201, the resource and its URL',
    async ({ client }) => {
      for (const [url, body] of [
        ['/posts', post({ title: 'New' })],
        ['/tags', tag('a new/tag')],
      ]) {
        const {
          status,
          headers,
          body: { data },
        } = await client.post(url, body);

        expect([status, data.links.self]).toEqual([201, headers.location]);
        expect((await client.get(headers.location)).body.data).toEqual(data);
      }
    },
  ],
  [
    'create-client-generated-ids-forbidden create-responses-409-exists create-responses-409-bad-type update-resource-404-status update-resource-409-no-match',
    'refuses a type or an id that does not fit',
    async ({ client }) => {
      expect((await client.post('/posts', post({ id: 9, title: 'New' }))).status).toBe(403);
      expect((await client.post('/tags', tag('news'))).status).toBe(409);
      expect((await client.post('/posts', tag('other'))).status).toBe(409);
      expect((await client.patch('/posts/99', post({ id: 99 }))).status).toBe(404);
      expect((await client.patch('/posts/1', post({ id: 2 }))).status).toBe(409);
      expect((await client.patch('/posts/1', tag('1'))).status).toBe(409);
    },
  ],
  [
    'update-interpret-resource-attributes update-interpret-resource-relationships update-resource-204-status',
    'keeps the fields that an update leaves out',
    async ({ client }) => {
      const url = '/posts/1?include=tags,comments';
      const { data } = (await client.get(url)).body;
      const { status, body } = await client.patch(url, post({ id: 1, title: 'New' }));

      expect([status, body.data]).toEqual([
        200,
        { ...data, attributes: { title: 'New', views: 30 } },
      ]);
    },
  ],
  [
    'update-resource-200-status update-resource-relationship-200-response',
    'shows what it has changed by itself in an update',
    async ({ client }) => {
      const { status, body } = await client.patch('/users/2', {
        data: resource('users', { id: 2, name: 'Rob' }),
      });

      expect([status, body.data.attributes.name]).toEqual([200, 'ROB']);
      expect(body.data).toEqual((await client.get('/users/2')).body.data);
    },
  ],
  [
    'update-resource-403-status updating-relationship-403-status',
    'answers 403 to an update that it does not support',
    async ({ client }) => {
      expect((await client.patch('/comments/1', one('comments', 1))).status).toBe(403);
      expect((await client.patch('/comments/1/relationships/post', one('posts', 2))).status).toBe(
        403,
      );
    },
  ],
  [
    'update-resource-relationship-reject-full-replacement-response',
    'refuses the whole of an update that replaces a to-many where that is off',
    async (_, backend) => {
      @Resource('parts')
      class Part {
        @IdAttribute({ type: 'integer' }) id;
        @Attribute({ type: 'string' }) name = 'Old';
        @ToMany(() => Part, { replace: false }) pieces = [];
      }

      const api = await serveWrites({ resources: [Part], store: await backend.createStore() });
      const id = await api.create('parts');

      expect(
        (await api.patch('parts', id, { name: 'New', pieces: many('parts', id) })).status,
      ).toBe(403);
      expect(await api.attributesOf('parts', id)).toEqual({ name: 'Old' });
    },
  ],
  [
    'update-resource-http-semantics update-relationship-http-semantics deleting-http-semantics',
    'honours If-Match',
    async ({ client }) => {
      const stale = { 'if-match': '"stale"' };

      expect((await client.patch('/posts/3', post({ id: 3 }), stale)).status).toBe(412);
      expect((await client.post('/posts/3/relationships/tags', many('tags'), stale)).status).toBe(
        412,
      );
      expect((await client.delete('/posts/3', undefined, stale)).status).toBe(412);
    },
  ],
  [
    'respond-patch-to-one-relationship-link patch-to-one-response updating-relationship-204-status resource-related-resource-link-change',
    'sets and clears a to-one, whose links stay the same',
    async ({ client }) => {
      const read = async () => (await client.get('/posts/3')).body.data.relationships.author;
      const { links } = await read();

      for (const linkage of [one('users', 1), one('users', null)]) {
        expect(await client.patch(links.self, linkage)).toMatchObject({ status: 204, text: '' });
        expect(await read()).toEqual({ links, ...linkage });
      }
    },
  ],
  [
    'respond-patch-post-delete-to-many-relationship-link patch-to-many-complete-replace post-to-many-add post-to-many-add-again post-to-many-response delete-to-many delete-to-many-success',
    'adds, removes and replaces members, whether they were there or not',
    async ({ client }) => {
      const url = '/tags/news/relationships/posts';

      for (const [method, sent, status, members] of [
        ['POST', [2, 3], 204, ['1', '2', '3']],
        ['DELETE', [1, 4, 99], 204, ['2', '3']],
        ['PATCH', [1, 99], 404, ['2', '3']],
        ['PATCH', [1, 3], 204, ['1', '3']],
      ]) {
        expect((await client.request(method, url, many('posts', ...sent))).status).toBe(status);
        expect(idsOf(await client.get(url))).toEqual(members);
      }
    },
  ],
  [
    'updating-relationship-200-status updating-relationship-200-response',
    'shows a relationship that it has changed otherwise than asked',
    async ({ client }) => {
      const { status, body } = await client.patch(
        '/users/2/relationships/posts',
        many('posts', 1, 2, 4),
      );

      expect([status, body.data]).toEqual([200, many('posts', 1, 2).data]);
    },
  ],
  [
    'updating-relationship-200-meta updating-relationship-200-meta-content delete-200-status delete-204-status',
    'answers 200 with meta alone if it has some, and else 204',
    async ({ client }) => {
      for (const { status, body } of [
        await client.post('/users/2/relationships/posts', many('posts', 4)),
        await client.delete('/users/2'),
      ]) {
        expect([status, body]).toEqual([
          200,
          { jsonapi: expect.anything(), meta: { told: 'Bob' } },
        ]);
      }

      expect(await client.delete('/posts/4')).toMatchObject({ status: 204, text: '' });
    },
  ],
  [
    '1.1:ext-in-content-type 1.1:extension-members-have-a-namespace 1.1:lid-identifies-a-new-resource',
    'names the extension that it has applied, and follows a lid',
    async ({ client }) => {
      const response = await client.operations([
        add('users', { lid: 'cy', name: 'Cy' }),
        update('posts', { id: 4, author: { data: { type: 'users', lid: 'cy' } } }),
      ]);
      const [user, updated] = resultsOf(response);

      expect(response.headers['content-type']).toContain('ext="https://jsonapi.org/ext/atomic"');
      expect(updated.relationships.author).toMatchObject(one('users', user.id));
    },
  ],
];
