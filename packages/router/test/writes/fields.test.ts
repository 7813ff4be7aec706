import { Attribute, IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';

import { describeEachStore } from '../../../testing/test/support/databases';
import { faultsOf, many, one } from '../support/serve';
import { add, codesOf, serveWrites } from './support/requests';

@Resource('articles')
class Article {
  @IdAttribute({ type: 'integer', backing: 'key' }) get id() {
    return this.key;
  }

  @Attribute({ type: 'string', required: true }) title;
  @Attribute({ type: 'integer' }) words = 0;
  @Attribute({ type: 'string', unique: true }) slug = null;
  @Attribute({ type: 'string', immutable: true }) language = 'en';
  @Attribute({ type: 'datetime', readOnly: true }) createdAt = new Date('2024-04-08T08:00:05Z');
  @Attribute({ type: 'string', writeOnly: true }) secret = null;
  @Attribute({ type: 'string', writeOnly: true, immutable: true }) seed = null;
  @Attribute({ type: 'string', hidden: true }) note = 'internal';
  @ToOne(() => Author, { immutable: true }) author = null;
  @ToMany(() => Author, { readOnly: true }) judges = [];
  @ToMany(() => Author, { replace: false }) readers = [];

  @Attribute({ type: 'boolean' }) get isLocked() {
    return this.secret !== null;
  }
}

@Resource('authors')
class Author {
  @IdAttribute({ type: 'uuid' }) id;
}

describeEachStore('a client that writes fields', (backend) => {
  let api;
  let id, ann, bob;

  beforeAll(async () => {
    api = await serveWrites({ resources: [Article, Author], store: await backend.createStore() });
    [ann, bob] = [await api.create('authors'), await api.create('authors')];
  });

  beforeEach(async () => {
    id = await api.create('articles', {
      title: 'Old',
      language: 'fr',
      seed: 'abc',
      author: one('authors', ann),
      readers: many('authors', ann),
    });
  });

  it('can send back all that it read, beside a change', async () => {
    const { data } = (await api.client.get(`/articles/${id}?include=judges,readers`)).body;
    const attributes = { ...data.attributes, title: 'New' };
    const response = await api.client.patch(`/articles/${id}`, { data: { ...data, attributes } });

    expect(response.status).toBe(200);
    expect(await api.attributesOf('articles', id)).toEqual(attributes);
  });

  it('can send back a locked value in another spelling', async () => {
    const response = await api.patch('articles', id, {
      createdAt: '2024-04-08T10:00:05+02:00',
      author: one('authors', ann.toUpperCase()),
    });

    expect(response.status).toBe(200);
  });

  it.each([
    ['attributes/createdAt', () => '2000-01-01T00:00:00Z'],
    ['attributes/language', () => 'de'],
    ['attributes/isLocked', () => true],
    ['attributes/seed', () => 'abc'],
    ['relationships/author', () => one('authors', bob)],
    ['relationships/judges', () => many('authors', bob)],
    ['relationships/readers', () => many('authors')],
  ])('cannot change %s', async (path, value) => {
    const fields = { title: 'New', [path.split('/')[1]]: value() };

    expect(faultsOf(await api.patch('articles', id, fields))).toEqual([403, `/data/${path}`]);
    expect((await api.attributesOf('articles', id)).title).toBe('Old');
  });

  it('cannot set a read-only field on create, but may send null for it', async () => {
    const create = (createdAt) => api.post('articles', { title: 'New', createdAt });

    expect(codesOf(await create('2000-01-01T00:00:00Z'))).toEqual([403, 'read-only']);
    expect((await create(null)).body.data.attributes.createdAt).toBe('2024-04-08T08:00:05.000Z');
  });

  it("meets the same locks at a relationship's URL", async () => {
    const send = async (method, name, body) =>
      (await api.client.request(method, `/articles/${id}/relationships/${name}`, body)).status;

    expect(await send('PATCH', 'author', one('authors', bob))).toBe(403);
    expect(await send('POST', 'judges', many('authors', bob))).toBe(403);
    expect(await send('PATCH', 'readers', many('authors', bob))).toBe(403);
    expect(await send('POST', 'readers', many('authors', bob))).toBe(204);
    expect(await send('DELETE', 'readers', many('authors', ann))).toBe(204);
    expect(await api.linked('articles', id, 'readers')).toEqual([bob]);
  });

  it('stores a write-only value and never gets it back', async () => {
    const responses = [
      await api.patch('articles', id, { secret: 'swordfish' }),
      await api.client.get(`/articles/${id}`),
      await api.post('articles', { title: 'New', secret: 'swordfish' }),
      await api.client.operations([add('articles', { title: 'New', secret: 'swordfish' })]),
    ];

    for (const { text } of responses) {
      expect(text).toContain('"isLocked":true');
      expect(text).not.toMatch(/secret|swordfish|internal/);
    }
  });

  it('hears of every invalid, missing and unknown field at once', async () => {
    const response = await api.post('articles', { words: 1.5, note: 'mine', author: ann });

    expect(faultsOf(response)).toEqual([
      422,
      ...['words', 'note', 'author', 'title'].map((name) => `/data/attributes/${name}`),
    ]);
    expect(codesOf(response)).toEqual([
      422,
      'invalid-value',
      'unknown-field',
      'unknown-field',
      'required',
    ]);
  });

  it('can take a unique value only once it is free', async () => {
    const other = await api.create('articles', { title: 'Other', slug: 'taken' });

    expect(faultsOf(await api.patch('articles', id, { slug: 'taken' }))).toEqual([
      409,
      '/data/attributes/slug',
    ]);

    await api.patch('articles', other, { slug: null });

    expect((await api.patch('articles', id, { slug: 'taken' })).status).toBe(200);
  });

  it('gets the fields and includes that it asks for', async () => {
    const url = `/articles/${id}?include=author&fields[articles]=title,author`;
    const { body } = await api.client.patch(url, { data: { type: 'articles', id } });

    expect(body.data.attributes).toEqual({ title: 'Old' });
    expect(body.included.map((author) => author.id)).toEqual([ann]);
  });

  it('writes nothing when its query is wrong', async () => {
    const data = { type: 'articles', id, attributes: { title: 'New' } };

    expect(faultsOf(await api.client.patch(`/articles/${id}?include=x`, { data }))).toEqual([
      400,
      'include',
    ]);
    expect((await api.attributesOf('articles', id)).title).toBe('Old');
  });
});
