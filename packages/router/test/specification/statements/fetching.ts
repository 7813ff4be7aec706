import { Controller } from '@resourcery/router';

import { Post, serveBlog } from '../../support/blog';
import { faultsOf, idsOf, includedOf, many, one } from '../../support/serve';

/** Reading, as `[statement ids, title, test]`. */
export const FETCHING = [
  [
    'primary-data logical-collection fetch-response-code fetch-primary-data-collection',
    'sends a collection as an array, whatever its size',
    async ({ client }) => {
      for (const [user, ids] of [
        [1, ['1', '2']],
        [2, ['3']],
        [9, []],
      ]) {
        const response = await client.get(`/posts?filter[author]=${user}`);

        expect([response.status, idsOf(response)]).toEqual([200, ids]);
      }
    },
  ],
  [
    'fetch-primary-data-single fetch-responses-404',
    'sends one resource, null for an empty to-one, and 404 for what is absent',
    async ({ client }) => {
      expect(await client.get('/posts/1/author')).toMatchObject({
        status: 200,
        body: one('users', 1),
      });
      expect(await client.get('/posts/4/author')).toMatchObject({
        status: 200,
        body: { data: null },
      });
      expect((await client.get('/posts/99')).status).toBe(404);
    },
  ],
  [
    'fetch-url-support fetch-relationships resource-link-response resource-related-resource-link',
    'serves every link that it gives',
    async ({ client }) => {
      const { links, data, included } = (await client.get('/posts?include=tags')).body;

      expect((await client.get(links.self)).body.data).toEqual(data);

      for (const { type, id, links, relationships } of [...data, ...included]) {
        expect((await client.get(links.self)).body.data).toMatchObject({ type, id });

        for (const url of Object.values(relationships).flatMap((one) => Object.values(one.links))) {
          expect([url, (await client.get(url)).status]).toEqual([url, 200]);
        }
      }
    },
  ],
  [
    'fetch-responses-http-semantics fetch-relationships-http-semantics',
    'answers HEAD and conditional reads',
    async ({ client }) => {
      for (const url of ['/posts/1', '/posts/1/relationships/tags']) {
        const { headers, text } = await client.get(url);

        expect(headers['content-length']).toBe(String(Buffer.byteLength(text)));
        expect(await client.request('HEAD', url)).toMatchObject({ headers, text: '' });
        expect((await client.get(url, { 'if-none-match': headers.etag })).status).toBe(304);
      }
    },
  ],
  [
    'fetch-relationships-response-200 fetch-relationships-response-200-primary-data fetch-relationships-response-exists-empty',
    "sends linkage alone at a relationship's URL, even when it is empty",
    async ({ client }) => {
      for (const [url, { data }] of [
        ['/posts/1/relationships/author', one('users', 1)],
        ['/posts/4/relationships/author', one('users', null)],
        ['/posts/1/relationships/comments', many('comments', 1, 2)],
        ['/posts/4/relationships/comments', many('comments')],
      ]) {
        const { status, body } = await client.get(url);

        expect([status, body.data]).toEqual([200, data]);
      }
    },
  ],
  [
    'fetch-relationships-response-404',
    'has no relationship for a missing parent or an unknown name',
    async ({ client }) => {
      expect((await client.get('/posts/99/relationships/author')).status).toBe(404);
      expect((await client.get('/posts/1/relationships/editor')).status).toBe(404);
    },
  ],
  [
    'inclusion-unrequested inclusion-include-parameter-value 1.1:included-is-always-present',
    'includes what the paths name and no more, even if that is nothing',
    async ({ client }) => {
      expect(includedOf(await client.get('/comments/3?include=post.author,post.tags'))).toEqual([
        'posts/2',
        'tags/news',
        'users/1',
      ]);

      for (const url of [
        '/posts/4?include=author',
        '/posts/1?include=',
        '/posts/4/author?include=posts',
        '/posts/4/relationships/tags?include=tags',
      ]) {
        expect((await client.get(url)).body.included).toEqual([]);
      }
    },
  ],
  [
    'inclusion-bad-request 1.1:include-not-supported',
    'refuses an include that it cannot follow, or where it has no place',
    async ({ client }) => {
      const batch = [{ op: 'update', ...one('posts', 1) }];

      for (const response of [
        await client.get('/posts?include=editor'),
        await client.get('/posts?include=author.name'),
        await client.operations(batch, '/operations?include=author'),
        await client.delete('/posts/99?include=author'),
      ]) {
        expect(faultsOf(response)).toEqual([400, 'include']);
      }
    },
  ],
  [
    'sparse-fieldsets-parameter-value sparse-fieldsets-additional-fields',
    'sends only the fields that are asked for',
    async ({ client }) => {
      const url = '/posts/1?include=author&fields[posts]=title,author&fields[users]=';
      const { data, included } = (await client.get(url)).body;
      const fieldsOf = (resource) =>
        Object.keys({ ...resource.attributes, ...resource.relationships });

      expect([data, ...included].map(fieldsOf)).toEqual([['title', 'author'], []]);
    },
  ],
  [
    'sorting-parameter-value sorting-multiple-fields sorting-order sorting-specified-order',
    'sorts by each field in its direction',
    async ({ client }) => {
      expect(idsOf(await client.get('/posts?sort=views,title'))).toEqual(['4', '2', '3', '1']);
      expect(idsOf(await client.get('/posts?sort=-views,-title'))).toEqual(['1', '3', '2', '4']);
    },
  ],
  [
    'sorting-not-supported',
    'refuses a sort that it cannot do',
    async ({ client }) => {
      for (const url of [
        '/posts?sort=colour',
        '/posts?sort=comments.text',
        '/posts/1?sort=title',
      ]) {
        expect(faultsOf(await client.get(url))).toEqual([400, 'sort']);
      }
    },
  ],
  [
    'pagination-links-object pagination-keys pagination-unavailable-link pagination-order',
    'links pages in the order of the sort, and not past either end',
    async ({ client }) => {
      const { links } = (await client.get('/posts?sort=-title&page[size]=1&page[number]=2')).body;
      const pages = await Promise.all(
        ['first', 'prev', 'next', 'last'].map((key) => client.get(links[key])),
      );

      expect(pages.flatMap(idsOf)).toEqual(['3', '3', '4', '1']);
      expect([pages[0].body.links.prev ?? null, pages[3].body.links.next ?? null]).toEqual([
        null,
        null,
      ]);
    },
  ],
  [
    '1.1:relationship-pagination',
    "pages a relationship's linkage, not its resources",
    async ({ client }) => {
      const { links } = (await client.get('/posts/1/relationships/comments?page[size]=1')).body;

      expect((await client.get(links.next)).body.data).toEqual(many('comments', 2).data);
    },
  ],
  [
    '1.1:profile-in-content-type',
    'names the profile that it has applied',
    async ({ client }) => {
      expect((await client.get('/posts?page[after]=')).headers['content-type']).toMatch(
        /; profile="https:.*\/cursor-pagination\/"$/,
      );
    },
  ],
  [
    'query-parameters-non-alpha query-parameters-bad-request',
    'has no parameter of its own in lower case alone, and refuses unknown ones',
    async ({ client }) => {
      @Controller(Post, { parameters: ['search'] })
      class Posts {}

      await expect(serveBlog({ controllers: [Posts] })).rejects.toThrow('"search"');

      for (const name of ['search', 'searchTerm', 'atomic:x']) {
        expect(faultsOf(await client.get(`/posts?${name}=1`))).toEqual([400, name]);
      }
    },
  ],
  [
    '1.1:query-string-is-form-encoded 1.1:brackets-may-be-encoded',
    'reads and writes query strings as forms do',
    async ({ client }) => {
      const bare = await client.get('/comments?filter[text]=Comment+2');
      const encoded = await client.get('/comments?filter%5Btext%5D=Comment%202');

      expect([idsOf(bare), idsOf(encoded)]).toEqual([['2'], ['2']]);
      expect(bare.body.links.self).toMatch(/\?filter%5Btext%5D=Comment(\+|%20)2$/);
    },
  ],
];
