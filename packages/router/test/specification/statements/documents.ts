import { createRouter } from '@resourcery/router';
import { defineResource, ModelError } from '@resourcery/core';

import { faultsOf, includedOf, many, one } from '../../support/serve';

const JSON_API = 'application/vnd.api+json';

const isObject = (value) => Object.prototype.toString.call(value) === '[object Object]';
const extraKeys = (object, allowed) => Object.keys(object).filter((key) => !allowed.includes(key));
const keyOf = ({ type, id }) => `${type}/${id}`;

const COMPOUND = '/posts?include=author.posts,comments.post,tags';

async function serveClass(definition) {
  class Thing {}

  defineResource(Thing, {
    type: 'things',
    id: { property: 'key', type: 'integer' },
    ...definition,
  });

  return createRouter({ resources: [Thing] });
}

/** Negotiation and the structure of documents, as `[statement ids, title, test]`. None writes. */
export const DOCUMENTS = [
  [
    'response-content-type',
    'labels data and errors with the bare media type',
    async ({ client }) => {
      for (const url of ['/posts', '/posts/99']) {
        expect((await client.get(url)).headers['content-type']).toBe(JSON_API);
      }
    },
  ],
  [
    'response-unsupported-media-type',
    'refuses a body with a foreign parameter or extension, but not with a profile',
    async ({ client }) => {
      const patch = async (parameter) => {
        const headers = { 'content-type': `${JSON_API}; ${parameter}` };

        return (await client.patch('/posts/1', one('posts', 1), headers)).status;
      };

      expect(await patch('version=1')).toBe(415);
      expect(await patch('ext="https://example.com/e"')).toBe(415);
      expect(await patch('profile="https://example.com/p"')).toBe(200);
    },
  ],
  [
    'response-not-acceptable',
    'refuses an Accept only if it has no usable form of the media type',
    async ({ client }) => {
      const get = async (accept) => (await client.get('/posts', { accept })).status;

      expect(await get(`${JSON_API}; version=1`)).toBe(406);
      expect(await get(`${JSON_API}; ext="https://example.com/e"`)).toBe(406);
      expect(
        await get(`${JSON_API}; version=1, ${JSON_API}; profile="https://example.com/p"`),
      ).toBe(200);
    },
  ],
  [
    'additional-members resource-optional-top-level',
    'invents no members',
    async ({ client }) => {
      const { body } = await client.get(COMPOUND);

      expect(extraKeys(body, ['jsonapi', 'data', 'included', 'links', 'meta'])).toEqual([]);

      for (const resource of [...body.data, ...body.included]) {
        expect(extraKeys(resource, ['type', 'id', 'attributes', 'relationships', 'links'])).toEqual(
          [],
        );

        for (const relationship of Object.values(resource.relationships)) {
          expect(extraKeys(relationship, ['data', 'links'])).toEqual([]);
        }
      }
    },
  ],
  [
    'ignore-additional-members member-name-at-members-no-process member-name-at-members-ignore-for-definitions 1.1:jsonapi-member-does-not-negotiate',
    'ignores unknown members, @-members and what the jsonapi object lists',
    async ({ client }) => {
      const noise = { extra: 1, '@context': 1 };
      const data = {
        ...noise,
        type: 'posts',
        id: '1',
        attributes: { '@title': 1 },
        relationships: {
          '@tags': 1,
          author: { ...noise, data: { ...noise, type: 'users', id: '1' } },
        },
      };

      const jsonapi = { ext: ['https://example.com/e'] };
      const response = await client.patch('/posts/1', { ...noise, jsonapi, data });

      expect(response.body.data).toEqual((await client.get('/posts/1')).body.data);
    },
  ],
  [
    'json-object required-top-level data-errors data-included error-object-key 1.1:error-object-has-a-member',
    'sends either data or a list of errors, and wants an object with data',
    async ({ client }) => {
      const failure = (await client.get('/posts/99?include=author')).body;

      expect(Object.keys(failure)).toEqual(['jsonapi', 'errors']);
      expect(failure.errors).toEqual([expect.objectContaining({ status: '404' })]);
      expect((await client.get('/posts/1')).body).not.toHaveProperty('errors');

      for (const body of [[], {}, { included: [] }, { ...one('posts', 1), errors: [] }]) {
        expect((await client.patch('/posts/1', body)).status).toBe(400);
      }
    },
  ],
  [
    'resource-required-top-level resource-id-type resource-id-type-types resource-unique',
    'identifies each resource by strings that lead back to it alone',
    async ({ client }) => {
      const { data, included } = (await client.get(COMPOUND)).body;

      for (const { type, id, attributes } of [...data, ...included]) {
        const found = (await client.get(`/${type}/${encodeURIComponent(id)}`)).body.data;

        expect([typeof type, typeof id]).toEqual(['string', 'string']);
        expect([keyOf(found), found.attributes]).toEqual([`${type}/${id}`, attributes]);
      }
    },
  ],
  [
    'resource-type-constraints member-name-character member-name-allowed-characters-only member-name-globally-allowed member-name-reserved-characters',
    'does not start with an illegal type or member name',
    async () => {
      const reserved = [...'+,.[]!"#$%&\'()*/:;<=>?@\\^`{|}~\u007f\u001f'].map(
        (mark) => `a${mark}b`,
      );
      const withName = (name) => serveClass({ attributes: { value: { type: 'string', name } } });

      for (const name of ['', '-a', 'a_', ' a', ...reserved]) {
        await expect(serveClass({ type: name })).rejects.toThrow();
        await expect(withName(name)).rejects.toThrow(ModelError);
      }

      await (await withName('é-b_c D9')).close();
    },
  ],
  [
    'resource-fields',
    'does not start with fields whose names clash',
    async () => {
      for (const name of ['id', 'type', 'other']) {
        const attributes = { value: { type: 'string', name }, other: { type: 'string' } };

        await expect(serveClass({ attributes })).rejects.toThrow(ModelError);
      }
    },
  ],
  [
    'resource-attributes-key resource-relationships-key meta-objects top-level-links json-api-type',
    'sends objects, and wants them, where objects belong',
    async ({ client }) => {
      const { data, meta, links, jsonapi } = (await client.get('/posts')).body;
      const members = [
        meta,
        links,
        jsonapi,
        data[0].attributes,
        data[0].relationships,
        data[0].links,
      ];

      expect(members.map(isObject)).not.toContain(false);

      for (const name of ['attributes', 'relationships', 'meta']) {
        const response = await client.patch('/posts/1', {
          data: { type: 'posts', id: '1', [name]: [] },
        });

        expect(faultsOf(response)).toEqual([400, `/data/${name}`]);
      }
    },
  ],
  [
    'resource-relationships-object top-level-links-members',
    'gives each relationship its links, as strings',
    async ({ client }) => {
      const { relationships } = (await client.get('/posts/4')).body.data;

      for (const name of ['author', 'comments', 'tags']) {
        expect(relationships[name].links).toEqual({
          self: `/posts/4/relationships/${name}`,
          related: `/posts/4/${name}`,
        });
      }
    },
  ],
  [
    'resource-linkage resource-identifier-required-members',
    'writes linkage in its four forms, and wants whole identifiers',
    async ({ client }) => {
      const { data } = (await client.get('/posts?include=comments')).body;

      expect(data[0].relationships).toMatchObject({
        author: one('users', 1),
        comments: many('comments', 1, 2),
      });
      expect(data[3].relationships).toMatchObject({
        author: { data: null },
        comments: { data: [] },
      });

      for (const half of [{ type: 'users' }, { id: '1' }]) {
        expect((await client.patch('/posts/1/relationships/author', { data: half })).status).toBe(
          400,
        );
      }
    },
  ],
  [
    'compound-documents-top-level-included compound-documents-full-linkage compound-documents-duplicates',
    'includes each resource once, with a chain of linkage from the primary data',
    async ({ client }) => {
      const response = await client.get('/comments/1?include=post.author.posts,post.comments');
      const { data, included } = response.body;
      const reached = new Set([data]);

      for (const { relationships } of reached) {
        const linked = Object.values(relationships)
          .flatMap(({ data }) => data ?? [])
          .map(keyOf);

        for (const resource of included) {
          if (linked.includes(keyOf(resource))) reached.add(resource);
        }
      }

      expect(includedOf(response)).toEqual(['comments/2', 'posts/1', 'posts/2', 'users/1']);
      expect(reached.size).toBe(5);
    },
  ],
  [
    'member-name-case',
    'tells names apart by case',
    async ({ client }) => {
      const data = { type: 'posts', id: '1', attributes: { Title: 'Other' } };

      expect((await client.patch('/posts/1', { data })).status).toBe(422);
      expect((await client.get('/posts?include=Author')).status).toBe(400);
    },
  ],
];
