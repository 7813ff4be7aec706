import { format } from 'node:util';

import { Controller } from '@resourcery/router';
import { sqlStore } from '@resourcery/sql';

import { describeEachDatabase, runSql } from '../../../testing/test/support/databases';
import { newPost } from '../faults/support';
import { Post, serveBlog } from '../support/blog';

const SECRET = 'hunter2';

let logged;

beforeEach(() => {
  logged = [];
  jest.spyOn(console, 'error').mockImplementation((...parts) => logged.push(format(...parts)));
});

afterEach(() => jest.restoreAllMocks());

/** A blog in which reading one post runs `fail`. */
function failing(fail, options = {}) {
  @Controller(Post)
  class Failing {
    beforeRead() {
      return fail();
    }
  }

  return serveBlog({ controllers: [Failing], ...options });
}

describe('onRequest', () => {
  test('hears the pattern, status, duration and queries, and nothing that the client wrote', async () => {
    const { client, requests } = await serveBlog({ prefix: '/api' });

    requests.length = 0;

    await client.get(`/api/posts/1?include=author,comments`, { authorization: SECRET });
    await client.get(`/api/tags/${SECRET}/relationships/posts`);
    await client.post('/api/posts', `{${SECRET}`);
    await client.get(`/api/${SECRET}`);

    expect(requests).toEqual(
      [
        { method: 'GET', route: '/api/posts/:id', status: 200, queries: 3 },
        { method: 'GET', route: '/api/tags/:id/relationships/posts', status: 404, queries: 1 },
        { method: 'POST', route: '/api/posts', status: 400, queries: 0 },
        { method: 'GET', route: undefined, status: 404, queries: 0 },
      ].map((report) => ({ ...report, duration: expect.any(Number) })),
    );
  });

  test.each([
    [
      'throws',
      () => {
        throw new Error('No disk');
      },
    ],
    ['rejects', () => Promise.reject(new Error('No disk'))],
  ])('changes no response if it %s', async (_name, onRequest) => {
    const { client } = await serveBlog({ onRequest });

    expect((await client.get('/posts')).status).toBe(200);
    expect(logged.at(-1)).toContain('onRequest or onError failed: Error: No disk');
  });
});

describe('onError', () => {
  test('gets the error itself and the id that the client sees, and no 4xx', async () => {
    const error = new TypeError('Broken', { cause: new RangeError('Deeper') });
    const { client, errors } = await failing(() => Promise.reject(error));
    const { body, text } = await client.get('/posts/1');

    await client.get('/users/99');

    expect(errors).toMatchObject([{ id: body.errors[0].id, method: 'GET', route: '/posts/:id' }]);
    expect(errors[0].error).toBe(error);
    expect(errors[0].summary).toMatch(
      /^TypeError: Broken\n {4}at .*\nCaused by RangeError: Deeper\n/s,
    );
    expect(text).not.toContain('Broken');
  });

  const circular = new Error('Round');
  circular.cause = circular;

  test.each([
    ['null', null, 'null'],
    ['text', 'Oh no', 'Oh no'],
    ['an object with no prototype', Object.create(null), 'Error: '],
    ['its own cause', circular, 'Error: Round'],
    ['several lines', new Error('a\n    at forged\u001b[0m'), 'Error: a\\x0a    at forged\\x1b[0m'],
  ])('gets a summary of what is %s', async (_name, thrown, firstLine) => {
    const { client, errors } = await failing(() => Promise.reject(thrown));

    expect((await client.get('/posts/1')).status).toBe(500);
    expect(errors[0].summary.split('\n')[0]).toBe(firstLine);
    expect(errors[0].summary).not.toMatch(/^ +at forged/m);
  });
});

describe('the default log', () => {
  test('has no excerpt of JSON that a hook failed to parse', async () => {
    const { client } = await failing(() => JSON.parse(`{"a":${SECRET}}`), { onError: undefined });

    await client.get('/posts/1');

    expect(logged).toEqual([expect.stringContaining('SyntaxError: (withheld')]);
    expect(logged[0]).not.toContain(SECRET);
  });
});

describeEachDatabase('the default log', (database) => {
  test('names a broken table, and has no body, header or query string', async () => {
    const url = await database.createUrl();
    const store = sqlStore({ url, createTables: true });
    const { client } = await serveBlog({ store, onError: undefined });

    await runSql(url, 'alter table posts rename column views to hits');

    const { body } = await client.post('/posts?fields[posts]=title', newPost(SECRET), {
      cookie: SECRET,
    });

    expect(logged).toEqual([
      expect.stringContaining(`Error ${body.errors[0].id} in POST /posts: `),
    ]);
    expect(logged[0]).toContain('views');
    expect(logged[0]).not.toMatch(/hunter2|fields\[/);
  });

  test("has none of the row values in a driver's error", async () => {
    const url = await database.createUrl();
    const insert = () => runSql(url, `insert into users (name) values ('${SECRET}')`);
    const store = sqlStore({ url, createTables: true });
    const { client } = await failing(insert, { store, onError: undefined });

    await insert();
    await client.get('/posts/1');

    expect(logged).toEqual([
      expect.stringMatching(/\[(?:23505|ER_DUP_ENTRY|SQLITE_CONSTRAINT_UNIQUE)\]/),
    ]);
    expect(logged[0]).not.toContain(SECRET);
  });
});
