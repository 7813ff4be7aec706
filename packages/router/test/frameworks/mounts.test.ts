import { Controller } from '@resourcery/router';

import { Comment, Post, serveBlog, Tag, User } from '../support/blog';
import { APPLICATIONS } from './applications';
import { listen, send } from './sockets';

const JSON_API = 'application/vnd.api+json';
const ATOMIC = `${JSON_API}; ext="https://jsonapi.org/ext/atomic"`;
const LIMIT = 4096;

const controllers = [User, Post, Comment, Tag].map((model) => {
  @Controller(model)
  class Open {
    scope() {
      return true;
    }
  }

  return Open;
});

const newPost = (title) => ({ data: { type: 'posts', attributes: { title } } });

describe.each(
  Object.keys(APPLICATIONS).flatMap((name) => [
    [name, 'without', false],
    [name, 'with', true],
  ]),
)('in %s, %s a body parser in front', (name, _, parses) => {
  const { options, build } = APPLICATIONS[name];
  let origin, errors;

  const call = (path, request) => send(origin + path, request);
  const post = (path, body, headers) => call(path, { method: 'POST', body, headers });
  const postCount = async () => (await call('/api/posts')).body.meta.count;

  beforeAll(async () => {
    let isSeeded = false;

    const served = await serveBlog({
      ...options,
      controllers,
      authenticate: (request) => (isSeeded ? options.authenticate(request) : { id: 'seed' }),
      meta: (_meta, { user }) => ({ caller: user.id }),
      limits: { body: LIMIT },
      docs: true,
    });

    isSeeded = true;
    errors = served.errors;
    origin = await listen(await build(served.router, parses));
  });

  afterEach(() => expect(errors).toEqual([]));

  test('links carry the prefix, and lead somewhere', async () => {
    const first = await call('/api/posts?page[size]=1&include=tags');
    const { links, data, included } = first.body;

    expect(first.headers['content-type']).toBe(JSON_API);
    expect(included.map((tag) => tag.links.self)).toContain('/api/tags/a%20b%2Fc');

    expect((await call('/api/tags/a%20b%2Fc')).body.data.id).toBe('a b/c');
    expect((await call(links.next)).body.data[0].id).toBe('2');
    expect((await call(data[0].relationships.author.links.related)).body.data.id).toBe('1');
    expect((await call('/api/posts/')).status).toBe(200);
  });

  test('a resource can be created, updated, relinked and deleted', async () => {
    const created = await post('/api/posts', newPost('Grüße 🎉'));
    const { location } = created.headers;
    const { id } = created.body.data;

    expect([created.status, location]).toEqual([201, `/api/posts/${id}`]);

    const data = { type: 'posts', id, attributes: { views: 7 } };
    const updated = await call(location, { method: 'PATCH', body: { data } });

    expect(updated.body.data.attributes).toEqual({ title: 'Grüße 🎉', views: 7 });

    const tags = `${location}/relationships/tags`;
    const body = { data: [{ type: 'tags', id: 'news' }] };

    expect((await post(tags, body)).status).toBe(204);
    expect((await call(tags)).body.data).toEqual(body.data);
    expect((await call(tags, { method: 'DELETE', body })).status).toBe(204);
    expect((await call(tags)).body.data).toEqual([]);

    const headers = { 'content-type': JSON_API };

    expect((await call(location, { method: 'DELETE', headers })).status).toBe(204);
    expect((await call(location)).status).toBe(404);
  });

  test("the application's own routes, parsers and headers keep working", async () => {
    const echoed = await post('/api/echo', { a: 1 }, { 'content-type': 'application/json' });
    const { headers } = await call('/api/posts/1');

    expect(echoed.body).toEqual({ a: 1 });
    expect((await call('/api/health')).body).toEqual({ isUp: true });
    expect((await call('/posts')).status).toBe(404);
    expect((await call('/api/posts/1/nothing')).status).toBe(404);
    expect(headers).toMatchObject({ 'x-application': 'own', vary: 'Origin, Accept' });
  });

  test("authenticate reaches the framework's own request", async () => {
    const refused = await call('/api/posts', { headers: { 'x-caller': 'nobody' } });

    expect((await call('/api/posts')).body.meta.caller).toBe('ann');
    expect([refused.status, refused.headers['www-authenticate']]).toEqual([401, 'Bearer']);
  });

  test("HEAD has GET's headers and no body", async () => {
    const { headers } = await call('/api/posts/1');
    const head = await call('/api/posts/1', { method: 'HEAD' });

    expect([head.status, head.text]).toEqual([200, '']);

    for (const header of ['etag', 'content-type', 'content-length']) {
      expect(head.headers[header]).toBe(headers[header]);
    }

    expect((await call('/api/posts/99', { method: 'HEAD' })).status).toBe(404);
  });

  test('an unchanged resource is 304', async () => {
    const { etag } = (await call('/api/posts/1')).headers;
    const again = await call('/api/posts/1', { headers: { 'if-none-match': etag } });

    expect([again.status, again.text, again.headers.etag]).toEqual([304, '', etag]);
  });

  test('errors are JSON:API documents', async () => {
    const responses = [
      await call('/api/posts?sort=nothing'),
      await post('/api/posts', ''),
      await call('/api/posts/99'),
      await call('/api/posts', { method: 'PUT', body: newPost('Put') }),
      await post('/api/posts', 'title', { 'content-type': 'text/plain' }),
      await post('/api/posts', newPost(5)),
    ];

    expect(responses.map(({ status }) => status)).toEqual([400, 400, 404, 405, 415, 422]);

    for (const { status, headers, body } of responses) {
      expect([headers['content-type'], body.errors[0].status]).toEqual([JSON_API, String(status)]);
    }
  });

  test('OPTIONS lists the methods', async () => {
    const { status, headers } = await call('/api/posts', { method: 'OPTIONS' });

    expect([status, headers.allow]).toEqual([204, 'GET, HEAD, POST, OPTIONS']);
  });

  test('atomic operations are stored together or not at all', async () => {
    const add = (...titles) =>
      post(
        '/api/operations',
        { 'atomic:operations': titles.map((title) => ({ op: 'add', ...newPost(title) })) },
        { 'content-type': ATOMIC },
      );

    const before = await postCount();

    expect((await add('Good', null)).status).toBe(422);
    expect((await add('Good', 'Better')).headers['content-type']).toBe(ATOMIC);
    expect(await postCount()).toBe(before + 2);
  });

  test('a body may start with a byte-order mark', async () => {
    const { body } = await post('/api/posts', `\ufeff${JSON.stringify(newPost('Zoë'))}`);

    expect(body.data.attributes.title).toBe('Zoë');
  });

  test('a body may come in chunks that split a character', async () => {
    const bytes = Buffer.from(JSON.stringify(newPost('é')));
    const middle = bytes.indexOf(0xa9);
    const { body } = await post('/api/posts', [bytes.subarray(0, middle), bytes.subarray(middle)]);

    expect(body.data.attributes.title).toBe('é');
  });

  test('a number too large to read is refused, not stored as null', async () => {
    const text = '{"data":{"type":"posts","id":"1","attributes":{"views":1e999}}}';
    const { status } = await call('/api/posts/1', { method: 'PATCH', body: text });

    expect([400, 422]).toContain(status);
    expect((await call('/api/posts/1')).body.data.attributes.views).toBe(30);
  });

  test('a body may reach the limit but not pass it, with or without a length', async () => {
    const ofSize = (size) =>
      JSON.stringify(newPost('x'.repeat(size - JSON.stringify(newPost('')).length)));

    const before = await postCount();

    for (const body of [
      ofSize(LIMIT + 1),
      [ofSize(LIMIT + 1)],
      [ofSize(LIMIT * 20)],
      ...(parses ? [] : [[ofSize(1e6)]]),
    ]) {
      const refused = await post('/api/posts', body);

      expect([refused.status, refused.body.errors[0].meta]).toEqual([413, { limit: 'body' }]);
    }

    expect((await post('/api/posts', ofSize(LIMIT))).status).toBe(201);
    expect(await postCount()).toBe(before + 1);
  });

  test('the description and its page are served under the prefix', async () => {
    expect((await call('/api/openapi.json')).body.servers).toEqual([{ url: '/api' }]);
    expect((await call('/api/docs')).headers['content-type']).toBe('text/html; charset=utf-8');
    expect((await call('/api/docs/viewer.js')).status).toBe(200);
  });
});
